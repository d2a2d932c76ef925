import ast
import io
import re
from collections import Counter
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np

import pybsgof as bg


def opened(content):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = "lab.csv"
    return file


def read(content, **options):
    return bg.read(opened(content), **options)


def read_table(content, **options):
    return bg.read_table(opened(content), **options)


def rows(sample):
    """(time, event) for each unit, in the file's order."""
    listed = zip(sample.time.tolist(), sample.event.tolist(), sample.count.tolist(), strict=True)
    return [(time, int(event)) for time, event, count in listed for _ in range(count)]


def notes(sample):
    return " ".join(sample.notes)


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return undated(file)


def undated(saved):
    """A workbook without the time of its saving, so that a seed always gives the same bytes."""
    file = io.BytesIO()
    with ZipFile(saved) as old, ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name == "docProps/core.xml":
                part = re.sub(rb">[\d-]+T[\d:]+Z<", b">2020-01-01T00:00:00Z<", part)
            new.writestr(ZipInfo(name), part, ZIP_DEFLATED)
    return file.getvalue()


def suggested(refusal, word):
    """The keywords of the first suggestion in a message that holds `word`."""
    found = re.findall(r"\((\w+=\S.*?) in Python\)", str(getattr(refusal, "value", refusal)))
    calls = (text for text in found if word in text and not re.search(r"=( in Python|$)", text))
    call = ast.parse(f"read({next(calls)})", mode="eval").body
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}


def lives(sample):
    """Count the units by their limits and entry, in a sample or in text such as "<5 7x2 3-9 8+@1".

    In text, <5 failed by 5, 3-9 between them, 8+ was running, @1 entered at 1 and x2 is two units.
    """
    found = Counter()
    if isinstance(sample, str):
        for word in sample.split():
            parts = re.fullmatch(r"(<)?(-?[\d.]+)(?:(\+)|-([\d.]+))?(?:@(\d+))?(?:x(\d+))?", word)
            below, time, running, upper, entry, count = parts.groups()
            right = np.inf if running else float(upper or time)
            found[0 if below else float(time), right, float(entry or 0)] += int(count or 1)
        return found
    right = np.where(sample.event, sample.time, np.inf) if sample.right is None else sample.right
    left = np.where(sample.time == -np.inf, 0, sample.time)
    entry = np.zeros(left.size) if sample.entry is None else sample.entry
    for *key, count in np.c_[left, right, entry, sample.count].tolist():
        found[tuple(key)] += count
    return +found
