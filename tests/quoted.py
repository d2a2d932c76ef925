"""The figures that the manual quotes in its text, and how to compute each.

A key is a phrase of the page, with @ for a figure that must be rounded correctly, and ~ for a
simulated one that may be off by 3 in its last digit. Its value lists the figures as Python
expressions, which are evaluated after the page's examples, with their variables.
"""

QUOTED = {
    "birnbaum-saunders.md": {
        "α = @ and β = @ thousand cycles": "*test.fit.params.values()",
        "cycled @ coupons": "len(coupons)",
        "Of @ beams under rising load, @ broke. The other @": (
            "len(beams) + beams.removed.sum(), len(beams), beams.removed.sum()"
        ),
        "not rejected (p = ~)": "table.set_index('family').pvalue['weibull']",
    },
    "pareto.md": {"the correlation is @": "test.table.statistic.iloc[0]"},
    "lindley.md": {
        "gives α = @ and β = @": "*bg.fit(fibres, 'inverse_power_lindley').params.values()",
    },
    "systems.md": {
        "median life is @, but the structure's is @. Its B10 life is @": (
            "link.distribution.median(), structure.median(), structure.ppf(0.1)"
        ),
        "with probability @.": "structure.sf(90)",
        "that fit give @ and @. The Weibull distribution gives @": (
            "*(bg.systems.parallel_series(bg.fit(coupons, f), n=4, l=50).ppf(0.1)"
            " for f in ['bs', 'gamma', 'weibull'])"
        ),
        "the Weibull strings have @": "mixed.dominance().share",
    },
}
