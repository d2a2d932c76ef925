"""Damaged files end in data or a DataError, and files in random styles are never misread.

For a longer run with other seeds: python -m tests.io.test_fuzz FIRST_SEED LAST_SEED
"""

import contextlib
import gzip
import random
import sys
from pathlib import Path

import numpy as np
import pytest

import pybsgof as bg
from tests.io.helpers import read, read_table, rows, workbook
from tests.io.test_text_files import AMBIGUOUS, CENSORED_FILES

PIECES = [
    *(bytes([byte]) for byte in b'\n\n\r\t ,,;;|"".+-#0019e()[]=\x00\xff\x81'),
    *(b"NA", b"inf", b"1e999", b"time", b"left", b"right", b"count", b"removed", b"total", b"```"),
    *(text.encode() for text in "²٣"),
    *(b"sep=", b"9" * 30, b"\xef\xbb\xbf", b"\xff\xfe", b"\xc2\xa0", b",,,,", b"\n\n\n"),
]
OPTIONS = [{}] * 8 + [
    *({"header": flag} for flag in (True, False)),
    *({"delimiter": mark} for mark in (",", "space", "none")),
    *({"decimal": mark} for mark in ",."),
    {"skip": 2},
]
COLUMNS = [{}] * 6 + [{"time": "all"}, {"time": 2}, {"count": 2}, {"left": 1, "right": 2}]


def originals():
    texts = [*CENSORED_FILES.values(), *(case[0] for case in AMBIGUOUS)]
    texts += ["70 90 96\n97 99\n", "left,right,count\n0,5,1\n5,,4\n", "time,R\n1,0\n2,3\n"]
    folder = Path(__file__).parent / "r_files"
    return [
        *(text.encode() if isinstance(text, str) else text for text in texts),
        *(gzip.decompress((folder / f"{n}.rds").read_bytes()) for n in ("surv_column", "interval")),
        (folder / "matrix.rds").read_bytes(),
        workbook(lives=[["time", "event"], [1.5, 1], [2, 0]]),
    ]


def damage(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randrange(len(content) + 1)
        span = rng.choice([0, 1, 1, 2, 5, 20, len(content)])
        new = rng.choice([b"", rng.choice(PIECES), rng.randbytes(1), content[at : at + span] * 2])
        content = content[:at] + new + content[at + span :]
    return content


def check_damaged(seed, files):
    rng = random.Random(seed)
    content, options = damage(rng.choice(files), rng), rng.choice(OPTIONS)
    with contextlib.suppress(bg.DataError):
        sample = read(content, **options, **rng.choice(COLUMNS))
        assert sample.n > 0
        assert not np.isnan(sample.time).any()
    with contextlib.suppress(bg.DataError):
        assert len(read_table(content, **options)) > 0


def styled(rng):
    """A random sample, and its file in a random mixture of conventions."""
    mark, delimiter = rng.choice([".,", ".;", ".\t", ". ", ",;", ",\t", ", "])
    group = rng.choice(["", "", "." if mark == "," else ","]) if delimiter != "," else ""
    digits, scale = rng.randrange(5), 10 ** rng.randrange(5)
    times = [round(1 + scale * rng.expovariate(1), digits) for _ in range(rng.randint(4, 12))]
    events = [1, 0, *(rng.randrange(2) for _ in times[2:])]
    cells = [f"{t:_.{digits}f}".translate({95: group, 46: mark}) for t in times]
    name, *codes = rng.choice(
        [("event", "0", "1"), ("Censored", "TRUE", "FALSE"), ("estado", "S", "F"), ("", "+", "")]
    )
    columns = [[rng.choice(["time", "Tempo (h)", "life"]), *cells]]
    if name:
        columns.append([name, *(codes[event] for event in events)])
    else:
        columns[0][1:] = (cell + codes[event] for cell, event in zip(cells, events, strict=True))
    if rng.random() < 0.4:
        columns.append(["unit", *(rng.choice(["", "A"]) + str(i + 7) for i in range(len(times)))])
    rng.shuffle(columns)
    lines = [delimiter.join(row) for row in zip(*columns, strict=True)]
    lines.insert(rng.randrange(len(lines) + 1), "")
    title = rng.choice(
        [[], [], ["Life test 12, rig 3"], ["Date: 2020-01-05", f"Load{delimiter}25"]]
    )
    text = rng.choice(["\n", "\r\n"]).join(title + lines)
    content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return content, mark, list(zip(times, events, strict=True))


def check_styled(seed):
    content, mark, expected = styled(random.Random(seed))
    assert rows(read(content, decimal=mark)) == expected
    try:
        sample = read(content)
    except bg.DataError as error:
        assert "--decimal" in str(error)
    else:
        assert rows(sample) == expected or "--decimal" in sample.notes[-1]


def test_damaged_files():
    files = originals()
    for seed in range(1500):
        check_damaged(seed, files)


@pytest.mark.parametrize("block", range(4))
def test_files_in_random_styles(block):
    for seed in range(100 * block, 100 * block + 100):
        check_styled(seed)


if __name__ == "__main__":
    FILES = originals()
    for SEED in range(*map(int, sys.argv[1:])):
        print(SEED, end="\r")
        check_damaged(SEED, FILES)
        check_styled(SEED)
