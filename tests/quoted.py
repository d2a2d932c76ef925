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
    "regression.md": {
        "to the power @, and the B10 life at 24,000 psi is @": (
            "model.params['log(stress)'], model.predict({'stress': 24}, quantile=0.1).estimate[0]"
        ),
        "for each stress (p = @)": (
            "model.lr_test(bg.regress('cycles ~ C(stress)', coupons)).pvalue"
        ),
        "is better by @ in AIC": (
            "bg.compare_kernels('cycles ~ log(stress)', coupons).delta_aic['normal']"
        ),
    },
    "sn-test.md": {
        "That makes @ runouts": "(~coupons.failed).sum()",
        "the smallest AIC, @,": "table.set_index('family').aic['weibull']",
        "with an AIC of @,": "min(fitted.aic for fitted in models.values())",
        "to the power @.": "model.params['log(stress)']",
        "estimated as @ thousand cycles. With 95 % confidence it is at least @": (
            "design.estimate.item(), design.lower.item()"
        ),
        "bounds from @ to @": "min(bounds.values()), max(bounds.values())",
    },
    "fleet.md": {
        "@ seal failures, @ bearing failures, and @": (
            "*fleet['failure mode'].value_counts()[['seal', 'bearing', 'running']]"
        ),
        "seals have a shape of @,": "modes.fits['seal'].params['shape']",
        "bearings have a shape of @:": "modes.fits['bearing'].params['shape']",
        "estimated as @ hours, and with 90 % confidence it is at least @ hours": (
            "b10.estimate.item(), b10.lower.item()"
        ),
        "true value is @": "truth.ppf(0.1)",
        "expects @ failures, and the true distribution expects @": (
            "expected_failures(modes.distribution), expected_failures(truth)"
        ),
        "In the simulation, @ of": "((life > age) & (life <= age + 3000)).sum()",
        "expects only @, with 95 % prediction limits of @ to @": (
            "single.estimate.item(), single.lower.item(), single.upper.item()"
        ),
    },
}
