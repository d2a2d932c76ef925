"""Published data sets as their authors distribute them, against likelihoods computed in R.

Each reading is judged by R's maximum of the Weibull log-likelihood, which is recomputed here from
the rows that were read. No estimator of the package takes part.
"""

import json
import warnings

import numpy as np
import pytest

import pybsgof as bg
from pybsgof.samples.columns import read_lifetimes
from tests.io.helpers import lives, suggested

ONE_SAMPLE = (
    "ShockAbsorber BearingCage Fan AlloyT7987 LZbearing BKfatigue10 LFP1370 BleedSystem "
    "HeatExchanger TurbineWheel RocketMotor Berkson200 CircuitPack06 BackblazeDrive14 DeviceG "
    "bofors_steel automotive salinity smokedfish groundbeef"
)
FILES = {
    "automotive": "reliability_automotive.csv",
    "pylife_woehler": "fatigue-data-fractures.csv",
    "Biaxial": "ssym_Biaxial.rda",
}


def arrhenius(celsius):
    return 11605 / (celsius + 273.15)


def quadratic(stress):
    return [np.log(stress), np.log(stress) ** 2]


def power(stress):
    return [np.log(stress)]


REGRESSIONS = {
    "LaminatePanel": (["Stress (MPa)"], power),
    "SuperAlloy": (["Pseudo Stress (ksi)"], quadratic),
    "inconel": (["strain"], quadratic),
    "CeramicBearing02": (["Stress (Mpsi)"], power),
    "Biaxial": (["Work"], power),
    "pylife_woehler": (["Stress S [Mpa]"], power),
    "ifluid": (["voltage"], power),
    "imotor": (["temp"], lambda c: [1000 / (c + 273.15)]),
    "capacitor": (["temperature", "voltage"], lambda c, v: [c, v]),
    "DeviceA": (["DegreesC"], lambda c: [arrhenius(c)]),
    "NewTechnology": (["DegreesC"], lambda c: [arrhenius(c)]),
    "Tantalum": (["Volts", "DegreesC"], lambda v, c: [np.log(v), arrhenius(c)]),
    "NewSpring": (
        ["Stroke (mils)", "Processing Temperature (F)", "Method"],
        lambda stroke, temp, method: [np.log(stroke), temp, method == "Old"],
    ),
}


@pytest.fixture(scope="module")
def field(reference_data):
    folder = reference_data / "field"
    expected = json.loads((folder / "expected.json").read_text())

    def find(name):
        paths = list((folder / "data").glob(FILES.get(name, f"{name}.*")))
        source = {"path": paths[0]} if paths else {"path": folder / "data/reliability.rda"}
        return source | ({} if paths else {"sheet": name}), expected.get(name)

    return find


def read(**options):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        sample = bg.read(**options)
    return sample, " ".join(str(warning.message) for warning in raised)


def loglik(sample, shape, scale):
    right = np.where(sample.event, sample.time, np.inf) if sample.right is None else sample.right
    entry = 0 if sample.entry is None else sample.entry
    start, low, high = ((np.maximum(t, 0) / scale) ** shape for t in (entry, sample.time, right))
    with np.errstate(all="ignore"):
        exact = np.log(shape * high / right)
        terms = np.where(sample.time == right, exact, np.log(-np.expm1(low - high)))
    return np.sum((sample.count * (terms - low + start))[sample.count > 0])


def check(sample, expected):
    fit = (expected.get("own") or expected["truncated"])["weibull"]
    assert (sample.n, sample.n_failures) == (expected["units"], expected["failures"])
    assert loglik(sample, **fit["params"]) == pytest.approx(fit["loglik"], rel=1e-8)


@pytest.mark.parametrize("name", ONE_SAMPLE.split())
def test_a_sample_needs_no_option(field, name):
    source, expected = field(name)
    sample, warned = read(**source)
    check(sample, expected)
    column = {"BleedSystem": "'Base'", "DeviceG": "'Failure Mode'"}.get(name)
    assert column in warned if column else not warned


@pytest.mark.parametrize("name", REGRESSIONS)
def test_a_regression_gets_its_lifetimes_and_one_sample_a_warning(field, name):
    source, expected = field(name)
    names, terms = REGRESSIONS[name]
    table = bg.read_table(**source)
    sample, rows, _ = read_lifetimes(table, {}, covariates=names)
    fit = expected["regression"]["weibull"]
    intercept, *slopes = fit["coef"].values()
    x = terms(*(table[column].to_numpy()[rows] for column in names))
    scale = np.exp(intercept + np.dot(slopes, np.array(x, dtype=float)))
    assert loglik(sample, 1 / fit["scale"], scale) == pytest.approx(fit["loglik"], rel=1e-7)
    pooled, warned = read(**source)
    assert (pooled.n, pooled.n_failures) == (expected["units"], expected["failures"])
    assert any(repr(column) in warned for column in names)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_another_librarys_table_means_what_its_file_does(field, library):
    reader = pytest.importorskip(library).read_csv
    for path in field("Fan")[0]["path"].parent.glob("*.csv"):
        table = reader(path, **({"infer_schema_length": None} if library == "polars" else {}))
        assert lives(read(path=table)[0]) == lives(read(path=path)[0]), path.name


def test_one_base(field):
    source, expected = field("BleedSystem")
    for base, fit in expected["by_base"].items():
        sample = bg.read(**source, where={"Base": base})
        assert loglik(sample, **fit["params"]) == pytest.approx(fit["loglik"], rel=1e-8)


def test_wheels_inspected_and_failed(field):
    check(bg.read(**field("turbine")[0]), field("TurbineWheel")[1])


def test_cracks_found_at_inspections(field):
    source, expected = field("cracks")
    with pytest.raises(bg.DataError, match="--units") as refusal:
        bg.read(**source)
    check(bg.read(**source, **suggested(refusal, "previous"), units=167), expected)


def test_residents_who_entered_late(field):
    options, expected = field("channing")
    for word in ("event=", "where="):
        with pytest.raises(bg.DataError) as refusal:
            bg.read(**options)
        options |= suggested(refusal, word)
    check(bg.read(**options), expected)


def test_equal_limits_are_not_failures_when_the_status_is_ruled_out(field):
    source, expected = field("CircuitPack06")
    check(read(**source, event="none")[0], expected)


def test_recurrent_failures_are_pointed_out(field):
    assert "recurrent failures" in read(**field("valveSeat")[0])[1]
