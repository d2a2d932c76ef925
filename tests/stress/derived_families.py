"""Size and power of the default test for threshold, limited, normal and inverse Gaussian fits.

Run it as  python -m tests.stress.derived_families [SAMPLES]
"""

import sys

import numpy as np

import pybsgof as bg
from pybsgof.distributions.registry import as_family
from tests.stress.batched import outcomes
from tests.stress.size import design_for, run_tests

WEIBULL3, LOGNORMAL3, BS3, LIMITED = map(
    as_family, ("weibull3", "lognormal3", "bs3", "limited_weibull")
)
NULLS = [
    bg.Normal(10, 2),
    bg.InverseGaussian(2, 7),
    WEIBULL3(1.3, 1, 5),
    WEIBULL3(2.5, 1, 5),
    LOGNORMAL3(0, 0.6, 5),
    BS3(0.6, 1, 5),
]
RIVALS = [
    ("normal", bg.Lognormal(0, 0.5), bg.Complete),
    ("inverse_gaussian", bg.Weibull(2), bg.Complete),
    ("weibull3", bg.Lognormal(0, 1), bg.Complete),
    ("lognormal3", bg.Beta(1, 1.5), bg.Complete),
    ("bs3", bg.Beta(1, 1.5), bg.Complete),
    ("limited_weibull", bg.limited("lognormal")(0, 1, 0.6), lambda n: bg.TypeI(n, 30)),
]


def size(null, design, samples):
    rejected = outcomes(null, design, samples, 39, seed=design.n)["rejected"]
    return f"{100 * rejected.mean():.1f} ({len(rejected):,})"


def main(samples=2000):
    print("| Truth | Design | n = 30 | n = 100 |\n|---|---|---|---|")
    for null in NULLS:
        for kind, censored in (("complete", 0), ("type1", 0.3)):
            sizes = (size(null, design_for(kind, null, n, censored), samples) for n in (30, 100))
            print(f"| `{null}` | {kind} |", " | ".join(sizes), "|", flush=True)
    for stop in (1, 3):
        null = LIMITED(1.5, 1, 0.6)
        sizes = (size(null, bg.TypeI(n, stop), samples) for n in (30, 100))
        print(f"| `{null}` | stopped at {stop} |", " | ".join(sizes), "|", flush=True)
    print("\n| Family | Truth | Power, n = 100 |\n|---|---|---|")
    for family, truth, design in RIVALS:
        tests = run_tests(truth, design(100), samples // 20, seed=1, family=family)
        rejected = [test.pvalue <= 0.05 for test in tests if test]
        print(f"| `{family}` | `{truth}` | {100 * np.mean(rejected):.0f} ({len(rejected)}) |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
