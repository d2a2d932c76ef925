"""The README and the manual: their examples run, their figures are right, and their links work."""

import ast
import contextlib
import io
import re
import shlex
from decimal import Decimal
from pathlib import Path

import matplotlib as mpl
import pytest
from click.testing import CliRunner

from pybsgof.cli.app import app
from tests.quoted import QUOTED

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "vignettes").glob("*.md"))]
FENCE = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
SHOWN = re.compile(rf"  # (about )?({NUMBER}(?:(?:, | and ){NUMBER})*)(?:$|[:,;])")


def needs_r(page):
    return re.search(r"bg\.r\.|--check-r|pybsgof validate", "".join(blocks(page)))


def blocks(page):
    return [code for _, code in FENCE.findall(page.read_text(encoding="utf-8"))]


def is_rounded_from(quoted, value, units=0.5):
    """Whether `value` is within so many `units` of the last digit of the text `quoted`."""
    unit = 10.0 ** Decimal(quoted).as_tuple().exponent
    return abs(float(quoted) - float(value)) <= units * unit * (1 + 1e-9)


def run_python(code, name, namespace):
    """Run a block. The numbers in a comment after `print(...)` must be among those printed.

    A simulated number, marked "about", may be off by 3 in its last digit.
    """
    for statement in ast.parse(code).body:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(compile(ast.Module([statement], []), name, "exec"), namespace)
        line = code.splitlines()[statement.end_lineno - 1]
        if "print(" in line and (shown := SHOWN.search(line)):
            printed = re.findall(NUMBER, output.getvalue())
            for quoted in re.findall(NUMBER, shown[2]):
                units = 3 if shown[1] else 0.5
                assert any(is_rounded_from(quoted, v, units) for v in printed), (line, printed)


def check_quoted(page, namespace):
    """Find each phrase of `QUOTED` in the page, and compare its figures with the examples'."""
    text = " ".join(page.read_text(encoding="utf-8").split())
    for phrase, expression in QUOTED.get(page.name, {}).items():
        pattern = re.escape(phrase).replace("@", r"(-?\d(?:,?\d)*(?:\.\d+)?)")
        found = re.search(pattern.replace(r"\~", r"(\d+\.\d+)"), text)
        assert found, f"{page.name} no longer says {phrase!r}; update tests/quoted.py"
        values, marks = eval(f"[{expression}]", namespace), re.findall("[@~]", phrase)
        for quoted, value, mark in zip(found.groups(), values, marks, strict=True):
            units = 0.5 if mark == "@" else 3
            assert is_rounded_from(quoted.replace(",", ""), value, units), (found[0], values)


def run_console(block):
    """Run each `$ pybsgof` line. The lines shown below it, but for `...`, must be in its output."""
    for entry in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        if program != "pybsgof":
            continue
        redirect = arguments.index(">") if ">" in arguments else len(arguments)
        result = CliRunner().invoke(app, arguments[:redirect], catch_exceptions=False)
        assert result.exit_code == (2 if "Error:" in entry else 0), f"{command}\n{result.output}"
        for name in arguments[redirect + 1 :]:
            Path(name).write_text(result.stdout, encoding="utf-8")
        printed = " ".join(result.output.split())
        for part in (part for line in shown for part in line.split("...")):
            assert " ".join(part.split()) in printed, f"{command}\n{result.output}"


@pytest.mark.filterwarnings("ignore::pybsgof.PybsgofWarning")
@pytest.mark.parametrize(
    "page",
    [pytest.param(p, marks=[pytest.mark.r] * bool(needs_r(p))) for p in PAGES if blocks(p)],
    ids=lambda page: page.name,
)
def test_examples_run(page, tmp_path, monkeypatch):
    mpl.use("Agg")
    from matplotlib import pyplot as plt

    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, code in FENCE.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            run_python(code, page.name, namespace)
        else:
            run_console(code)
        plt.close("all")
    check_quoted(page, namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(vignettes/{page.name})" not in readme] == []
