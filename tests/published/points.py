"""Printed critical values, judged by the tail that they cut off in our simulation."""

import numpy as np
import pandas as pd

import pybsgof as bg
from tests.published.comparison import rates

THEIRS = 10_000


def compare_points(rows, law, design, statistic, *, decimals, options):
    """`rows` has level, critical_value and perhaps window, all of one statistic and design."""
    keys = [key for key in ("window", "level") if key in rows]
    test = {key: rows[key].unique() for key in keys} | {"statistic": statistic, "design": design}

    def aligned(table, column):
        return rows[keys].merge(table, on=keys, how="left")[column].to_numpy()

    def tail(shift):
        table = rows[keys].assign(critical_value=rows.critical_value + shift * 10.0**-decimals)
        return aligned(
            bg.studies.power(type(law), law, calibration=table, **test, **options), "power"
        )

    low, high = np.sort([tail(-0.5), tail(0.5)], axis=0)
    sizes = {"replicates": options["replicates"], "theirs": THEIRS}
    compared = rates(rows.level, (low + high) / 2, rounding=1 / THEIRS, span=(low, high), **sizes)
    ours = aligned(bg.studies.critical_values(law, **test, **options), "critical_value")
    return pd.DataFrame(compared | {"printed": rows.critical_value.to_numpy(), "ours": ours})
