"""One seed gives one table: on threads, on executors, and across interrupts and kills."""

import multiprocessing
import os
import sqlite3
import subprocess
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

import pybsgof as bg
from pybsgof import studies
from pybsgof.studies import runner
from tests.studies.helpers import assert_same, query

WEIBULL, MODEL = bg.Weibull(2), studies.RegressionModel(0.5, n=10)
FEW = {"replicates": 100}
LONG = {"n": 100, "replicates": 60_000, "n_resamples": 999, "rng": 7}
STUDIES = [
    partial(studies.power, "bs", WEIBULL, n=[10, 20], n_resamples=99, **FEW),
    partial(studies.power, "exponential", WEIBULL, design=bg.TypeI(9, 1), replicates=5),
    partial(studies.critical_values, bg.BirnbaumSaunders(1), n=5, replicates=21_000),
    partial(studies.estimators, WEIBULL, n=10, method=["mle", "ad"], **FEW),
    partial(studies.coverage, WEIBULL, n=10, quantile=0.1, **FEW),
    partial(studies.sample_size, "exponential", WEIBULL, n_resamples=99, **FEW),
    partial(studies.rank_schemes, "exponential", WEIBULL, n=9, failures=6, n_resamples=99, **FEW),
    partial(studies.regression_estimators, MODEL, method="profile", **FEW),
    partial(studies.regression_coverage, MODEL, interval="wald", **FEW),
    partial(studies.regression_tests, MODEL, alpha0=0.3, method="profile", **FEW),
    partial(studies.regression_quantiles, MODEL, q=0.9, method="profile", **FEW),
    partial(studies.extreme_value_power, WEIBULL, n=50, k=10, statistic="e", **FEW),
]
long_study = partial(studies.power, "bs", WEIBULL, **LONG)


def saved(path):
    try:
        return len(query(path, "SELECT job FROM tasks")) if path.exists() else 0
    except sqlite3.OperationalError:  # The tables are not there yet.
        return 0


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def serial():
    return long_study(workers=1)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.func.__name__)
def test_every_study_runs_elsewhere_and_resumes(study, processes, tmp_path, request):
    first = study(executor=processes, checkpoint=tmp_path / "study")
    assert first.attrs["kind"] == study.func.__name__
    assert {"replicates", "failed"} < set(first)
    assert_same(first, study(rng=first.attrs["seed"], workers=1))
    performed = request.getfixturevalue("performed")
    assert_same(first, study(checkpoint=tmp_path / "study"))
    query(tmp_path / "study", "DELETE FROM result")
    assert_same(first, study(checkpoint=tmp_path / "study"))
    assert performed == []


def test_threads_change_nothing(serial):
    with ThreadPoolExecutor(3) as pool:
        assert_same(serial, long_study(executor=pool))


def test_an_interrupt_loses_no_finished_task(serial, tmp_path, performed, monkeypatch):
    path, perform = tmp_path / "study", runner._perform

    def interrupted(task):
        if len(performed) == 20:
            raise KeyboardInterrupt
        return perform(task)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(runner, "_perform", interrupted)
        long_study(checkpoint=path, workers=1)
    assert_same(serial, long_study(checkpoint=path, workers=3))
    assert len(performed) == len(set(performed)) == saved(path) > 20


def test_a_killed_process_is_resumed(serial, tmp_path, performed):
    path = tmp_path / "study"
    call = f"bg.studies.power('bs', bg.Weibull(2), workers=1, checkpoint=sys.argv[1], **{LONG})"
    with subprocess.Popen(
        [sys.executable, "-c", f"import sys, pybsgof as bg; {call}", path]
    ) as child:
        try:
            wait_until(lambda: saved(path) >= 30 or child.poll() is not None)
        finally:
            child.kill()
    before = saved(path)
    assert_same(serial, long_study(checkpoint=path))
    assert 30 <= before < saved(path)
    assert len(performed) == saved(path) - before


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_a_dask_cluster_survives_the_death_of_a_worker(serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    path, at_kill = tmp_path / "study", []
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
        silence_logs=50,
    )
    with cluster, distributed.Client(cluster) as client:
        victim = next(iter(cluster.workers.values())).process.process
        assert victim.pid in client.run(os.getpid).values()

        def kill():
            wait_until(lambda: saved(path) >= 30)
            os.kill(victim.pid, 9)
            at_kill.append(saved(path))

        killer = threading.Thread(target=kill, daemon=True)
        killer.start()
        table = long_study(executor=client, checkpoint=path)
        killer.join()
    assert at_kill[0] < saved(path)
    assert_same(serial, table)


@pytest.mark.parametrize(
    ("study", "kept"), [(STUDIES[0], 0), (STUDIES[2], 20_000)], ids=["power", "critical_values"]
)
def test_memory_does_not_grow_with_the_replicates(study, kept):
    def peak(replicates):
        tracemalloc.start()
        study(n=8, replicates=replicates, rng=1, workers=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    study(rng=1)
    # Less than one byte for each further replicate, with blocks of one size.
    assert peak(2**14 * 30 + kept) - peak(2**14 * 6 + kept) < 2**14 * 24


@pytest.mark.parametrize(
    "study",
    [
        partial(studies.estimators, WEIBULL, n=20, replicates=4000),
        partial(studies.coverage, bg.Pareto(2), n=20, interval="wald", replicates=8),
    ],
    ids=["a short cell", "sample by sample"],
)
def test_one_cell_has_tasks_for_several_workers(study, performed):
    study(rng=1)
    assert len(performed) == 4


def test_blocks_of_a_type_1_test_go_by_its_failures(performed):
    studies.estimators(WEIBULL, design=bg.TypeI(10**6, 0.005), replicates=100, rng=1)
    assert len(performed) == 1
