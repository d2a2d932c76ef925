"""Functions of R packages, with their names, argument order, defaults and recycling.

They come from VGAM, gbs, bsgof, LindleyR, fitdistrplus and survival, and need no R. Dots in names
become underscores. Where an original returns a wrong value, these return the right one; the page
"Coming from R" of the manual lists the differences.
"""

from pybsgof.rcompat.bootstrap import bootdist, quantile
from pybsgof.rcompat.bsgof import bs_mle, bs_mme, bs_test, dbs, pbs, qbs, rbs
from pybsgof.rcompat.fitdistrplus import fitdist, fitdistcens, gofstat
from pybsgof.rcompat.gbs_fits import (
    acigbs,
    ksgbs,
    ksgbsc,
    loglikgbs,
    mlebs,
    mlebst,
    mlebstNuFixed,
    mlegbs,
    mlegbsc,
    mlegbstc,
    sicgbs,
)
from pybsgof.rcompat.gbs_laws import dgbs, dgbskotz, dgbspvii, frgbs, pgbs, qgbs, rfgbs, rgbs
from pybsgof.rcompat.lindleyr import (
    dgenilindley,
    dilindley,
    dlindley,
    dplindley,
    hgenilindley,
    hilindley,
    hlindley,
    hplindley,
    pgenilindley,
    pilindley,
    plindley,
    pplindley,
    qgenilindley,
    qilindley,
    qlindley,
    qplindley,
    rgenilindley,
    rilindley,
    rlindley,
    rplindley,
)
from pybsgof.rcompat.survival import Surv
from pybsgof.rcompat.survival_models import anova, predict, survreg
from pybsgof.rcompat.vgam import dbisa, pbisa, qbisa, rbisa

__all__ = [
    "Surv",
    "acigbs",
    "anova",
    "bootdist",
    "bs_mle",
    "bs_mme",
    "bs_test",
    "dbisa",
    "dbs",
    "dgbs",
    "dgbskotz",
    "dgbspvii",
    "dgenilindley",
    "dilindley",
    "dlindley",
    "dplindley",
    "fitdist",
    "fitdistcens",
    "frgbs",
    "gofstat",
    "hgenilindley",
    "hilindley",
    "hlindley",
    "hplindley",
    "ksgbs",
    "ksgbsc",
    "loglikgbs",
    "mlebs",
    "mlebst",
    "mlebstNuFixed",
    "mlegbs",
    "mlegbsc",
    "mlegbstc",
    "pbisa",
    "pbs",
    "pgbs",
    "pgenilindley",
    "pilindley",
    "plindley",
    "pplindley",
    "predict",
    "qbisa",
    "qbs",
    "qgbs",
    "qgenilindley",
    "qilindley",
    "qlindley",
    "qplindley",
    "quantile",
    "rbisa",
    "rbs",
    "rfgbs",
    "rgbs",
    "rgenilindley",
    "rilindley",
    "rlindley",
    "rplindley",
    "sicgbs",
    "survreg",
]

_INSTEAD = {
    **dict.fromkeys(("ppgbs", "ppbs", "ppcomp"), "pybsgof.fit(x).plot('pp')"),
    **dict.fromkeys(("qqgbs", "qqbs", "qqcomp"), "pybsgof.fit(x).plot('qq')"),
    **dict.fromkeys(("histgbs", "denscomp"), "pybsgof.fit(x).plot('density')"),
    "cdfcomp": "pybsgof.fit(x).plot('cdf')",
    "bs_plot": "pybsgof.fit(x).plot('probability')",
    "bootdistcens": "pybsgof.fit(data, family).confint(method='bootstrap')",
    "survfit": "pybsgof.kaplan_meier",
    "flexsurvreg": "pybsgof.regress",
}


def __getattr__(name: str) -> None:
    advice = f" Use {_INSTEAD[name]}." if name in _INSTEAD else ""
    # With an object that has no such names, Python suggests no function that only looks alike.
    raise AttributeError(f"pybsgof.rcompat does not offer {name}.{advice}", name=name, obj=object())
