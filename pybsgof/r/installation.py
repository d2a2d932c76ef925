"""What is missing from an installation of R and rpy2, and the command that mends it.

rpy2's release notes say that 3.6.7 requires R 4.5, and that R 4.6 requires 3.6.7. The deciding
code is in the package rpy2-rinterface, whose version 3.6.6 belongs to that release.
"""

import importlib.util
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from pybsgof.r.errors import RUnavailableError

PACKAGES = ("VGAM", "survival", "fitdistrplus", "goftest", "evd", "actuar")
OPTIONAL_PACKAGES = ("bbmle", "boot")
"""Further references for some cases of `validate`, used where they are installed."""

_FOR_NEW_R = 'pip install "rpy2>=3.6.7"'
_FOR_OLD_R = 'pip install "rpy2>=3.6.2,<3.6.7" "rpy2-rinterface<3.6.6"'


def r_version() -> tuple[int, int] | None:
    """The major and minor version of the R that rpy2 would start, if it can be asked."""
    home = os.environ.get("R_HOME")
    program = str(Path(home, "bin", "R")) if home else "R"
    try:
        done = subprocess.run([program, "--version"], capture_output=True, text=True, timeout=30)
    except (OSError, subprocess.SubprocessError):
        return None
    found = re.search(r"R version (\d+)\.(\d+)", done.stdout + done.stderr)
    return (int(found[1]), int(found[2])) if found else None


def rpy2_advice(flags: str = "") -> str:
    """The command that installs an rpy2 that suits this R."""
    new, old = _FOR_NEW_R + flags, _FOR_OLD_R + flags
    version = r_version()
    if version is None:
        return f"With R 4.5 or later run: {new} ; with an earlier R run: {old}"
    return f"For your R {version[0]}.{version[1]} run: {new if version >= (4, 5) else old}"


def _apt(packages: Sequence[str]) -> str:
    return " ".join(f"r-cran-{name.lower()}" for name in packages)


def check_installed() -> None:
    """Raise `RUnavailableError` if R or rpy2 is absent."""
    home = os.environ.get("R_HOME")
    if home and not Path(home, "library", "base").is_dir():
        raise RUnavailableError(f"R_HOME is {home!r}, which holds no R. Run: unset R_HOME")
    if not home and shutil.which("R") is None and os.name != "nt":  # Windows has a registry.
        raise RUnavailableError(
            "R is not installed, or not on PATH. On Debian or Ubuntu run: sudo apt-get install "
            f"r-base-dev {_apt(PACKAGES)}"
        )
    if importlib.util.find_spec("rpy2") is None:
        raise RUnavailableError(f"rpy2 is not installed. {rpy2_advice()}")


def lacking(packages: Sequence[str]) -> RUnavailableError:
    """The error for R packages that are not installed."""
    quoted = ", ".join(f'"{name}"' for name in packages)
    return RUnavailableError(
        f"R lacks {', '.join(packages)}. Run: Rscript -e 'install.packages(c({quoted}))' "
        f"or, on Debian or Ubuntu: sudo apt-get install {_apt(packages)}"
    )
