"""Writes R's answers to the validation cases into r_outputs.json.

Run it after changing a case or the R package:  python -m tests.cross_validation.store [PATTERN...]
Patterns are those of ``pybsgof validate --only``; the other cases keep their answers.
"""

import json
import math
import sys
from pathlib import Path

from pybsgof.r.cases import CASES
from pybsgof.r.validation import select, versions

PATH = Path(__file__).with_name("r_outputs.json")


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


def main(patterns):
    answers = {}
    if patterns:
        content = json.loads(PATH.read_text())
        if content["versions"] != versions():
            sys.exit("The stored answers come from other versions of R's packages; store them all.")
        answers = content["cases"]
    answers |= {name: pack(CASES[name]().ask()) for name in select(patterns or None)}
    lines = [f'"{name}":{json.dumps(answers[name], separators=(",", ":"))}' for name in CASES]
    cases = ",\n".join(lines)
    PATH.write_text(f'{{"versions":{json.dumps(versions())},\n"cases":{{\n{cases}\n}}}}\n')


if __name__ == "__main__":
    main(sys.argv[1:])
