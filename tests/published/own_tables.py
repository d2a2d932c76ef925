"""Size and power of KL and the classical tests: ``python -m tests.published.own_tables``.

They follow the design of Mendonca's sections 3.3 and 4.4, with each test calibrated as `gof` does.
"""

import click
import pandas as pd
from scipy import stats

import pybsgof as bg

TESTS = {"kl": "KL", "ad": "A²", "cvm": "W²", "ks": "D", "kuiper": "V", "combined": "combined"}
LAWS = {
    "BS(0.5), size": bg.BirnbaumSaunders(0.5),
    "BS(1), size": bg.BirnbaumSaunders(1),
    "BS(1.5), size": bg.BirnbaumSaunders(1.5),
    "gamma(0.5)": bg.Gamma(0.5),
    "gamma(3)": bg.Gamma(3),
    "generalized exponential(2)": bg.GeneralizedExponential(2),
    "Weibull(2)": bg.Weibull(2),
    "half-normal": bg.HalfNormal(),
    "Pareto(2)": bg.Pareto(2),
    "log-logistic(3)": bg.LogLogistic(3),
    "beta(2, 1)": bg.Beta(2, 1),
    "uniform(1, 2)": stats.uniform(1, 1),
}
CENSORED_LAWS = ("BS(0.5), size", "BS(1.5), size", "Weibull(2)", "Pareto(2)", "beta(2, 1)")
SCHEMES = ("first", "second", "even", "next to last", "last")


def complete(laws, sizes, replicates, **options):
    test = {"statistic": list(TESTS), "replicates": replicates, "rng": 1}
    return bg.studies.power("bs", laws, n=sizes, **test, **options)


def progressive(laws, replicates, **options):
    test = {"statistic": list(TESTS), "replicates": replicates, "rng": 1}
    table = bg.studies.rank_schemes("bs", laws, n=40, failures=20, **test, **options)
    return table.assign(scheme=pd.Categorical(table.scheme, SCHEMES))


def markdown(table, factor):
    header = ["Truth", factor, *TESTS.values()]
    lines = [header, ["---", "---", *["---:"] * len(TESTS)]]
    for label, own in table.groupby("alternative", sort=False):
        wide = own.pivot(index=factor, columns="statistic", values="power")[list(TESTS)]
        lines += [
            [label, str(key), *(f"{100 * x:.1f}" for x in row)] for key, row in wide.iterrows()
        ]
    rows = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    most = table.failed.max()
    fits = f"Up to {most:,} a row have no estimate." if most else "Every sample has an estimate."
    return f"{rows}\n\nStandard errors are at most {100 * table['stderr'].max():.1f}. {fits}\n"


@click.command()
@click.option("--replicates", default=10_000, show_default=True)
@click.option("--level", default=0.05, show_default=True)
@click.option("--workers", type=int, help="Threads. [default: the cores]")
def main(replicates, **options):
    """Print the two tables as Markdown, in per cent."""
    click.echo(markdown(complete(LAWS, [10, 30, 50, 100], replicates, **options), "n"))
    laws = {label: LAWS[label] for label in CENSORED_LAWS}
    click.echo(markdown(progressive(laws, replicates, **options), "scheme"))


if __name__ == "__main__":
    main()
