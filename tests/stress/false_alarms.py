"""How often a table with irrelevant columns is warned of, and one with a relevant column is.

Run it as ``python -m tests.stress.false_alarms [tables]``.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import pybsgof as bg

LAYOUTS = ("complete", "censored", "unequal", "counted", "inspected", "once", "entry", "modes")


def table(layout, n, rng, ratio=1.0, columns=3):
    """`n` units in a layout. The lives of lot "b" are `ratio` times as long as those of "a".

    Half of the tables then have all their times raised to a power, which changes no ranks.
    """
    if layout == "counted":
        n *= 30
    lot = rng.choice(["a", "b"], n, p=[0.7, 0.3] if rng.random() < 0.5 else None)
    shape = rng.choice([0.7, 2.0])
    life = rng.weibull(2, n) if rng.random() < 0.5 else rng.lognormal(0, 0.7, n)
    life = (life * np.where(lot == "b", ratio, 1)) ** (2 / shape)
    others = {"lot": lot, "oven": rng.choice(list("pqrstu"), n), "mass": rng.normal(9, 1, n)}
    if layout == "counted":
        del others["mass"]
    frame = pd.DataFrame(dict(list(others.items())[:columns]))
    if layout == "complete":
        return frame.assign(time=life)
    if layout in ("inspected", "once"):
        # The lots are inspected at different ages.
        step = np.where(lot == "b", 0.45, 0.3) ** (2 / shape)
        if layout == "once":
            age = step * rng.integers(1, 7, n)
            return frame.assign(
                lower=np.where(life > age, age, 0), upper=np.where(life > age, np.inf, age)
            )
        low = np.minimum(np.floor(life / step), 5) * step
        return frame.assign(lower=low, upper=np.where(life > 5 * step, np.inf, low + step))
    limit = {
        "unequal": np.where(lot == "b", 0.6, 1.5) * rng.uniform(0.5, 1.5, n),
        "counted": np.where(lot == "b", 0.3, 0.2) * rng.integers(1, 3, n) / 1.5,
    }.get(layout, rng.uniform(0.3, 2.5, n)) ** (2 / shape)
    frame = frame.assign(time=np.minimum(life, limit), status=np.where(life <= limit, "F", "S"))
    if layout == "counted":
        return frame.value_counts().reset_index()
    if layout == "entry":
        frame["entry"] = (np.where(lot == "b", 0.7, 0.2) * rng.random(n)) ** (2 / shape)
        return frame[frame["entry"] < frame["time"]]
    if layout == "modes":
        frame["Failure mode"] = np.where(life <= limit, rng.choice(["wear", "crack"], n), "")
    return frame


def alarms(layout, n, tables, seed, **options):
    """The share of the tables that raise a warning."""
    rng, raised = np.random.default_rng(seed), 0
    for _ in range(tables):
        frame = table(layout, n, rng, **options)
        with warnings.catch_warnings(record=True) as found:
            warnings.simplefilter("always")
            bg.read(frame)
        raised += bool(found)
    return raised / tables


if __name__ == "__main__":
    tables = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    print("layout     units  one column  three columns  power at twice the life")
    for layout in LAYOUTS:
        for n in (10, 30, 200):
            one, three = (alarms(layout, n, tables, k, columns=k) for k in (1, 3))
            power = alarms(layout, n, tables // 10, 0, ratio=2, columns=1)
            print(f"{layout:10} {n:5} {one:10.1%} {three:13.1%} {power:13.0%}", flush=True)
