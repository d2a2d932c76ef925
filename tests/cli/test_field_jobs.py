"""The usual analysis of each published data set, by one command on the raw file, against R."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from pybsgof.cli.app import app

pytestmark = pytest.mark.filterwarnings("ignore::pybsgof.PybsgofWarning")

SOURCES = {
    "automotive": ["reliability_automotive.csv"],
    "pylife_woehler": ["fatigue-data-fractures.csv"],
    "Biaxial": ["ssym_Biaxial.rda"],
    "inconel": ["inconel.RData"],
    "cracks": [
        "reliability.rda",
        "--sheet",
        "cracks",
        "--count",
        "fail",
        "--left",
        "previous",
        "--units",
        167,
    ],
    "channing": ["channing.rda", "--event", "cens", "--where", "exit>entry"],
    **{name: [f"{name}.rda"] for name in ("salinity", "smokedfish", "groundbeef")},
    **{n: ["reliability.rda", "--sheet", n] for n in ("ifluid", "imotor", "capacitor", "turbine")},
}
ARRHENIUS = "I(11605 / (DegreesC + 273.15))"
REGRESSIONS = {
    "LaminatePanel": ("log(`Stress (MPa)`)", "Stress (MPa)=270"),
    "SuperAlloy": (
        "log(`Pseudo Stress (ksi)`) + I(log(`Pseudo Stress (ksi)`)^2)",
        "Pseudo Stress (ksi)=100",
    ),
    "inconel": ("log(strain) + I(log(strain)^2)", "strain=0.005"),
    "Biaxial": ("log(Work)", "Work=20"),
    "pylife_woehler": ("log(`Stress S [Mpa]`)", "Stress S [Mpa]=300"),
    "CeramicBearing02": ("log(`Stress (Mpsi)`)", "Stress (Mpsi)=0.75"),
    "ifluid": ("log(voltage)", "voltage=20"),
    "imotor": ("I(1000 / (temp + 273.15))", "temp=130"),
    "capacitor": ("temperature + voltage", "temperature=170,voltage=200"),
    "DeviceA": (ARRHENIUS, "DegreesC=10"),
    "NewTechnology": (ARRHENIUS, "DegreesC=100"),
    "Tantalum": (f"log(Volts) + {ARRHENIUS}", "Volts=35,DegreesC=85"),
    "NewSpring": (
        "log(`Stroke (mils)`) + `Processing Temperature (F)` + Method",
        "Stroke (mils)=20,Processing Temperature (F)=600,Method=New",
    ),
}
VARYING_SCATTER = {"LaminatePanel": "lognormal", "SuperAlloy": "weibull", "inconel": "lognormal"}


def close(ours, theirs, tolerance=1e-6):
    ours, theirs = (list(v.values()) if isinstance(v, dict) else v for v in (ours, theirs))
    np.testing.assert_allclose(ours, theirs, rtol=tolerance)


def searched(ours, theirs):
    """R's simplex finds a likelihood to many digits, and so its maximiser to half as many."""
    close(ours, theirs, 2e-5)


def fitted(run, expected, family="weibull", *options):
    result = run("fit", "--family", family, "--interval", "profile", *options)
    searched(result["params"], expected["params"])
    close(result["loglik"], expected["loglik"], 1e-8)
    life = result["quantile"][0]
    searched(
        [life[key] for key in ("estimate", "lower", "upper")],
        [expected["B10"], *expected["B10_profile95"]],
    )
    return result


def fit_and_test(run, expected):
    known = expected.get("own") or expected["truncated"]
    for family in ("weibull", "lognormal"):
        result = fitted(run, known[family], family)
        assert (result["n"], result["n_failures"]) == (expected["units"], expected["failures"])
    table = run("compare", "--families", "weibull,lognormal", "--n-resamples", 19)["table"]
    assert all(0 < row["pvalue"] <= 1 for row in table)


def thresholds(run, expected):
    fit_and_test(run, expected)
    known = expected.get("three_parameter") or {"weibull": expected["three_parameter_weibull"]}
    for family, theirs in known.items():
        result = run("fit", "--family", f"{family}3", "--interval", "wald")
        close(result["loglik"], theirs["loglik"], 1e-8)
        searched(result["params"]["threshold"], theirs["threshold"])
    if "normal" in expected:
        result, theirs = run("fit", "--family", "normal"), expected["normal"]
        close(result["params"], [theirs["coef"], theirs["scale"]])


def forecast(run, expected):
    result = fitted(run, expected["own"]["weibull"], "weibull", "--forecast", 300)["forecast"][0]
    searched(result["estimate"], expected["expected_failures_next_300h"])
    assert result["lower"] < result["estimate"] < result["upper"]


def limited(run, expected):
    result = run("fit", "--family", "limited_weibull", "--interval", "wald")
    theirs = expected["limited_failure_population"]
    searched(result["params"], [theirs[key] for key in ("shape", "scale", "p")])


def groups(run, expected):
    options = ("--family", "weibull", "--interval", "wald", "--n-resamples", 19)
    fits = run("fit", "--by", "Base", *options)["fits"]
    for base, theirs in expected["by_base"].items():
        searched(fits[base]["params"], theirs["params"])


def modes(run, expected):
    options = ("--family", "weibull", "--interval", "wald", "--mean-life")
    result, theirs = run("fit", "--mode", "Failure Mode", *options), expected["competing"]
    for mode, known in theirs["modes"].items():
        searched(result["fits"][mode]["params"], known["params"])
    searched(
        [result[key][0]["estimate"] for key in ("quantile", "mean_life")], theirs["series_system"]
    )


def regression(run, expected):
    right, at = REGRESSIONS[run.name]
    for family, theirs in expected["regression"].items():
        if "note" in theirs:  # R's search runs to the boundary too.
            assert "These families have an estimate: weibull" in run(
                "regress", f"~ {right}", status=2
            )
            continue
        options = ("--family", family, "--at", at, "--method", "wald", "--n-resamples", 39)
        result = run("regress", f"~ {right}", *options)
        assert (result["n"], result["n_failures"]) == (expected["units"], expected["failures"])
        close([result["loglik"], result["aic"]], [theirs["loglik"], theirs["aic"]], 1e-8)
        *coefficients, shape = result["params"].values()
        if family == "bs":
            searched([*coefficients, shape], [*theirs["coef"].values(), theirs["alpha"]])
            searched(
                [row["estimate"] for row in result["predictions"]], [theirs["B10"], theirs["B50"]]
            )
            continue
        close(
            [*coefficients, 1 / shape if family == "weibull" else shape],
            [*theirs["coef"].values(), theirs["scale"]],
        )
        *errors, shape_error = result["stderr"].values()
        close([*errors, shape_error / shape], theirs["se"])
        for row, known in zip(result["predictions"], theirs["quantiles"], strict=True):
            close(
                [row["estimate"], row["lower"], row["upper"]],
                [known["estimate"], *known["wald95"]],
                1e-5,
            )
    if family := VARYING_SCATTER.get(run.name):
        further = (
            "--formulas",
            f"shape=~ {right.split(' + ')[0]}",
            "--method",
            "wald",
            "--n-resamples",
            39,
        )
        result = run("regress", f"~ {right}", "--family", family, "--at", at, *further)
        theirs, sign = expected["nonconstant_sigma"], -1 if family == "weibull" else 1
        close(result["loglik"], theirs["loglik"], 1e-8)
        searched(
            result["params"],
            [*theirs["coef"].values(), *(sign * v for v in theirs["log_sigma"].values())],
        )
        searched(result["predictions"][0]["estimate"], theirs["B10"])


PLAIN = (
    "ShockAbsorber Fan LZbearing BKfatigue10 groundbeef automotive salinity smokedfish "
    "HeatExchanger TurbineWheel turbine RocketMotor Berkson200 cracks BackblazeDrive14 "
    "CircuitPack06 channing"
)
JOBS = {
    **dict.fromkeys(PLAIN.split(), fit_and_test),
    **dict.fromkeys(("AlloyT7987", "bofors_steel"), thresholds),
    **dict.fromkeys(REGRESSIONS, regression),
    "BearingCage": forecast,
    "LFP1370": limited,
    "BleedSystem": groups,
    "DeviceG": modes,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", JOBS)
def test_the_job_agrees_with_r(name, reference_data):
    folder = reference_data / "field"
    file, *options = SOURCES.get(name, [f"{name}.csv"])

    def run(command, *arguments, status=0):
        words = [command, folder / "data" / file, *arguments, *options, "--json"]
        result = CliRunner().invoke(app, list(map(str, words)))
        assert result.exit_code == status, result.output
        return result.stderr if status else json.loads(result.stdout)

    run.name = name
    expected = json.loads((folder / "expected.json").read_text())
    JOBS[name](run, expected["TurbineWheel" if name == "turbine" else name])
