"""Plants plausible bugs in the library, one at a time, and shows that R's answers catch each.

    python -m tests.cross_validation.plant [PART OF A BUG'S NAME...]

It needs no R, and changes no file: the altered function replaces the right one in memory. Each bug
runs only the case that is named with it, which must pass without it. The exit status is 1 if a
bug is not caught.
"""

import gc
import importlib
import sys
import warnings
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType

from pybsgof.r.cases import CASES, linear, regressions
from tests.cross_validation import store
from tests.cross_validation.bugs import BUGS

ANSWERS = store.load()[1]


def sources(bug):
    """The module's file, its text, and its text with the bug."""
    path = importlib.import_module(f"pybsgof.{bug.module}").__file__
    text = Path(path).read_text(encoding="utf-8")
    if text.count(bug.right) != 1:
        raise LookupError(f"{path} no longer holds this text exactly once: {bug.right}")
    return path, text, text.replace(bug.right, bug.wrong)


def _functions(code):
    for item in code.co_consts:
        if isinstance(item, CodeType):
            yield (item.co_qualname, item.co_firstlineno), item
            yield from _functions(item)


@contextmanager
def planted(bug):
    """Give each function of the module its code from the text with the bug."""
    path, _, text = sources(bug)
    codes = dict(_functions(compile(text, path, "exec")))
    right = {
        item: item.__code__
        for item in gc.get_objects()
        if type(item) is FunctionType and item.__code__.co_filename == path
    }
    try:
        for function, code in right.items():
            if "<" not in code.co_qualname:
                function.__code__ = codes[code.co_qualname, code.co_firstlineno]
        yield
    finally:
        for function, code in right.items():
            function.__code__ = code


def disagreements(name):
    """The quantities of a case that differ from R's stored or recorded answer."""
    for fitted in (linear._model, regressions._model):
        fitted.cache_clear()
    try:
        check = CASES[name]()
    finally:
        for fitted in (linear._model, regressions._model):
            fitted.cache_clear()
    table = check.judge(ANSWERS.get(name) or check.recording())
    return list(table.loc[~table["passed"], "quantity"].unique())


@cache
def passes(name):
    return not disagreements(name)


def catches(bug):
    """The quantities that disagree under the bug. An exception does not count as catching it."""
    assert passes(bug.case), f"{bug.case} disagrees even without a bug"
    with planted(bug), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return disagreements(bug.case)


def main(patterns):
    chosen = [bug for bug in BUGS if not patterns or any(part in bug.name for part in patterns)]
    missed = 0
    for bug in chosen:
        found = catches(bug)
        missed += not found
        outcome = f"caught by {bug.case}: {', '.join(found[:3])}" if found else "NOT CAUGHT"
        print(f"{bug.name}\n    {outcome}", flush=True)
    print(f"{len(chosen) - missed} of {len(chosen)} planted bugs were caught.")
    return 1 if missed or not chosen else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
