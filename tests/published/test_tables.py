"""A seeded sample of each table's cells, and proof that the comparison can fail."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

from tests.published import comparison, own_tables, rerun
from tests.published.comparison import Run, cells, judge, means, rates

FOLDER = os.environ.get("PYBSGOF_REFERENCE_DATA")
SAMPLE = Run(effort=0.2, simulations=2, reference=Path(FOLDER) if FOLDER else None, workers=1)


@pytest.fixture(scope="module")
def verdict():
    parts = [rerun.recompute(name, SAMPLE)[0] for name in rerun.FILES]
    return judge(pd.concat(parts, ignore_index=True))


@pytest.mark.parametrize("name", rerun.FILES)
def test_sampled_cells_agree(name, verdict):
    found, outcome = verdict
    own = found[found.file == name]
    if own.empty and name == "regression_applications" and not FOLDER:
        pytest.skip("PYBSGOF_REFERENCE_DATA does not name the folder of reference data")
    assert len(own)
    assert own[own.disagrees].to_dict("records") == []
    assert not outcome.merge(own[["source", "table"]]).drifts.any()


def test_every_file_is_recomputed():
    assert {path.stem for path in comparison.FOLDER.glob("*.csv")} <= set(rerun.FILES)


def test_only_cells_with_a_named_erratum_are_excused_and_they_need_it(verdict):
    found, _ = verdict
    assert (found.erratum[found.excused] != "").all()
    assert found.differs[found.excused & (found.source == "mendonca")].tolist() == [True] * 4


@pytest.mark.parametrize(
    ("name", "column", "wrong"),
    [
        ("pareto_edf_critical_values", "level", "level_as_printed"),
        ("lindley_simulation", "alpha_inferred", "alpha_caption"),
        ("kl_critical_values", "critical_value", "critical_value + 0.03"),
        ("regression_sim_estimators", "mean", "mean * 1.04"),
    ],
)
def test_a_wrong_table_is_caught(name, column, wrong, monkeypatch):
    read = Run.read
    monkeypatch.setattr(Run, "read", lambda *given: read(*given).eval(f"{column} = {wrong}"))
    result = CliRunner().invoke(rerun.main, [name, "--simulations", "1", "--effort", "0.2"])
    assert result.exit_code == 1
    assert "Cells that disagree" in result.stdout


def judged(compared):
    rows = pd.DataFrame({"table": "1", "row": range(len(compared["ours"]))})
    return judge(cells(rows, ["row"], compared, simulation=["row"]).assign(source="test"))


def test_rates_hold_their_level_near_the_ends_too():
    generator = np.random.default_rng(1)
    truth = np.repeat([0.001, 0.05, 0.5, 0.998], 2000)
    printed, ours = (generator.binomial(size, truth) / size for size in (1000, 400))
    compared = rates(printed, ours, replicates=400, theirs=1000, rounding=5e-4)
    # An exact test is conservative where counts are small, and near its level in the middle.
    sizes, error = (compared["pvalue"] < 0.05).reshape(4, -1).mean(axis=1), np.sqrt(0.0475 / 2000)
    assert (sizes < 0.05 + 3.5 * error).all()
    assert sizes[2] > 0.05 - 3.5 * error
    found, outcome = judged(compared)
    assert not (found.disagrees.any() or outcome.drifts.any())


@pytest.mark.parametrize("shift", [0, 0.7])
def test_a_shift_too_small_for_any_cell_is_a_drift(shift):
    ours = stats.norm.ppf((np.arange(300) + 0.5) / 300, shift)
    found, outcome = judged(means(0 * ours, ours, 1.0, replicates=1, theirs=np.inf, rounding=0))
    assert not found.disagrees.any()
    assert outcome.drifts.item() == (shift > 0)


def test_a_missing_value_disagrees():
    compared = means([1.0], [np.nan], 1.0, replicates=1, theirs=1, rounding=0)
    assert judged(compared)[0].disagrees.item()


def test_the_command_writes_its_cells(tmp_path):
    arguments = ["pareto_applications", "--output", str(tmp_path / "cells.csv")]
    result = CliRunner().invoke(rerun.main, arguments)
    assert (result.exit_code, len(pd.read_csv(tmp_path / "cells.csv"))) == (0, 7)


def test_our_own_tables_in_the_manual_are_current():
    page = (Path(__file__).parents[2] / "vignettes" / "published.md").read_text(encoding="utf-8")
    printed = next(line for line in page.splitlines() if line.startswith("| Weibull(2) | 10 |"))
    ours = own_tables.complete({"Weibull(2)": own_tables.LAWS["Weibull(2)"]}, [10], 2000)
    shares = [float(cell) / 100 for cell in printed.strip("| ").split("|")[2:]]
    assert (np.abs(ours.power - shares) < 4 * np.sqrt(2) * ours["stderr"]).all()
