"""The README and the manual: their examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import matplotlib as mpl
import pytest
from click.testing import CliRunner

from pybsgof.cli.app import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "vignettes").glob("*.md"))]
FENCE = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def needs_r(page):
    return re.search(r"bg\.r\.|--check-r|pybsgof validate", "".join(blocks(page)))


def blocks(page):
    return [code for _, code in FENCE.findall(page.read_text(encoding="utf-8"))]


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
            exec(compile(code, page.name, "exec"), namespace)
        else:
            run_console(code)
        plt.close("all")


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
