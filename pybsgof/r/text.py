"""The tables of `compare` and `validate`, for a terminal."""

import pandas as pd

from pybsgof.results import number, paragraph, text_table

LEGEND = "* an established R package; the other references are pybsgof's own R code"


def rows_text(table: pd.DataFrame) -> str:
    """Each row with both values. The references are numbered, and listed underneath."""
    marked = table["reference"] + table["established"].map({True: " *", False: ""})
    numbers = {reference: i for i, reference in enumerate(dict.fromkeys(marked), 1)}
    rows = [
        [
            row.quantity,
            *(number(value, 10) for value in (row.python, row.r)),
            *(number(value, 2) for value in (row.difference, row.tolerance)),
            f"[{numbers[reference]}]",
            "ok" if row.passed else "DIFFERS",
        ]
        for row, reference in zip(table.itertuples(), marked, strict=True)
    ]
    header = ["quantity", "Python", "R", "difference", "tolerance", "by", ""]
    references = [f"  [{i}] {reference}" for reference, i in numbers.items()]
    return "\n".join([text_table(header, rows), *references])


def verdict(table: pd.DataFrame) -> str:
    """Whether all rows passed, in one sentence."""
    if failed := int((~table["passed"]).sum()):
        return f"Python and R disagree on {failed:,} of {len(table):,} values."
    rest = " that R recomputed; the rest is unchecked" if table.attrs.get("unchecked") else ""
    return f"Python and R agree on all {len(table):,} values{rest}."


def comparison_text(table: pd.DataFrame) -> str:
    """A table of `compare`, with its verdict."""
    reasons = [paragraph("Unchecked", reason) for reason in table.attrs.get("unchecked", ())]
    if table.empty:
        return "\n".join([*reasons, "R could not check this result."])
    rows = f"Recomputed in R\n{rows_text(table)}\n  {LEGEND}\n"
    return "\n".join([rows, *reasons, verdict(table)])


def validation_text(table: pd.DataFrame, *, every_row: bool) -> str:
    """A table of `validate`: the rows that failed or all of them, and a count for each group."""
    shown = table if every_row else table[~table["passed"]]
    parts = [f"{case}\n{rows_text(rows)}" for case, rows in shown.groupby("case", sort=False)]
    if parts:
        parts.append(LEGEND)
    groups = table.groupby(table["case"].str.split("/").str[0], sort=False)
    counts = [
        [
            name,
            rows["case"].nunique(),
            rows.loc[rows["established"], "case"].nunique(),
            rows.loc[rows["recorded"], "case"].nunique(),
            len(rows),
            rows["established"].sum(),
            (~rows["passed"]).sum(),
        ]
        for name, rows in [*groups, ("all", table)]
    ]
    header = ["group", "cases", "outside", "recorded", "values", "outside", "disagreements"]
    share = (
        f"An outside package is a reference in {100 * table.attrs['outside_share']:.0f} % of the "
        f"cases, and for {100 * table['established'].mean():.0f} % of the values.\n"
        "The other references are pybsgof's own R code."
    )
    versions = ", ".join(f"{name} {version}" for name, version in table.attrs["versions"].items())
    return "\n\n".join([*parts, text_table(header, counts), share, versions, verdict(table)])
