"""What a user's type checker makes of the package."""

import subprocess
import sys
from pathlib import Path

import pytest

PROGRAM = """
import pybsgof as bg

fit = bg.fit([1.0, 2.0, 4.0], "bs")
print(fit.distribution.alpha, bg.gof(fit.sample).fit.distribution.beta)
wrong: str = fit.aic
"""


@pytest.mark.slow
def test_mypy_accepts_a_fitted_parameter_and_still_finds_a_mistake(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", program]
    root = Path(__file__).parent.parent
    output = subprocess.run(command, cwd=root, capture_output=True, text=True).stdout
    (error,) = (line for line in output.splitlines() if "program.py:" in line)
    assert "program.py:6: error: Incompatible types" in error
