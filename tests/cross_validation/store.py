"""Writes R's answers to the validation cases into r_outputs.json.

Run it after changing a case or the R package:  python -m tests.cross_validation.store [PATTERN...]
Patterns are those of ``pybsgof validate --only``; the other cases keep their answers.

The large simulations, whose names begin with "null/", take minutes each. They are rerun only by a
pattern that begins so, and are written into the R package, from where `validate` reads them.
"""

import json
import math
import sys
from pathlib import Path

from pybsgof.r import bridge, recorded
from pybsgof.r.cases import CASES
from pybsgof.r.checks.base import Check
from pybsgof.r.installation import OPTIONAL_PACKAGES, PACKAGES
from pybsgof.r.validation import select, versions

PATH = Path(__file__).with_name("r_outputs.json")
LIVE = [name for name in CASES if not name.startswith(("null/", "outside/"))]


def _number(value, digits):
    return float(f"{value:.{digits}g}") if math.isfinite(value) else str(value)


def pack(answer):
    """Group R's rows by reference. A simulated value is followed by its standard error."""
    groups = {}
    for quantity, value, error, reference, established in zip(*answer.values(), strict=True):
        entry = [_number(value, 6), _number(error, 3)] if error else _number(value, 14)
        groups.setdefault(f"{'package' if established else 'own'}: {reference}", {})[quantity] = (
            entry
        )
    return groups


def unpack(groups):
    rows = []
    for label, entries in groups.items():
        kind, reference = label.split(": ", 1)
        for quantity, entry in entries.items():
            value, error = entry if isinstance(entry, list) else (entry, 0.0)
            rows.append((quantity, float(value), error, reference, kind == "package"))
    columns = ("quantity", "value", "error", "reference", "established")
    return dict(zip(columns, zip(*rows, strict=True), strict=True))


def load():
    """The versions, and each case's answer."""
    content = json.loads(PATH.read_text())
    return content["versions"], {name: unpack(item) for name, item in content["cases"].items()}


def _write(path, head, answers):
    lines = [
        f'"{name}":{json.dumps(item, separators=(",", ":"))}' for name, item in answers.items()
    ]
    cases = ",\n".join(lines)
    path.write_text(f'{{"versions":{json.dumps(head)},\n"cases":{{\n{cases}\n}}}}\n')


def _simulate(name):
    answer = Check.ask(CASES[name]())
    answer |= {key: [float(f"{v:.12g}") for v in answer[key]] for key in ("value", "error")}
    path = recorded.folder() / "simulations.json"
    answers = json.loads(path.read_text())["cases"] | {name: answer}
    _write(path, versions(), {name: answers[name] for name in CASES if name in answers})


def main(patterns):
    bridge.require(PACKAGES + OPTIONAL_PACKAGES)
    if large := [pattern for pattern in patterns if pattern.startswith("null/")]:
        for name in select(large):
            _simulate(name)
    content = json.loads(PATH.read_text())
    if patterns and not content["versions"].items() <= versions().items():
        sys.exit("The stored answers come from other versions of R's packages; store them all.")
    fresh = {name: pack(CASES[name]().ask()) for name in select(patterns or None) if name in LIVE}
    answers = json.loads(PATH.read_text())["cases"] | fresh
    _write(PATH, versions(), {name: answers[name] for name in LIVE if name in answers})


if __name__ == "__main__":
    main(sys.argv[1:])
