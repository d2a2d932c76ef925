"""The default test of each lifetime family against that of the Birnbaum-Saunders law."""

import pybsgof as bg
from pybsgof.distributions.registry import LIFETIME_FAMILIES
from tests.benchmarks.harness import Ratio, best_times
from tests.distributions.cases import TYPICAL, constants


def default_test(law):
    x = law.rvs(100, rng=1)
    return lambda: bg.gof(x, type(law), fixed=constants(law), rng=1, workers=1)


def measure():
    laws = [law for law in TYPICAL if type(law) in LIFETIME_FAMILIES]
    for law in laws[1:]:
        ours, base = best_times(default_test(law), default_test(laws[0]), repeats=3)
        name = f"Default test of `{law.name}`, cost over that of `bs`"
        yield Ratio(name, ours / base, 10, False, f"{ours * 1e3:.0f} ms")
