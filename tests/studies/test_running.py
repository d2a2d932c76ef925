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
from contextlib import closing
from functools import partial

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import pybsgof as bg
from pybsgof import studies
from pybsgof.studies import runner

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
short_study = partial(STUDIES[3], rng=1)


def assert_same(first, second):
    assert_frame_equal(first, second, check_exact=True)
    assert first.attrs == second.attrs


def query(path, text):
    with closing(sqlite3.connect(path, timeout=60)) as file, file:
        return file.execute(text).fetchall()


def saved(path):
    try:
        return len(query(path, "SELECT number FROM tasks")) if path.exists() else 0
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


@pytest.fixture
def performed(monkeypatch):
    """The numbers of the tasks that are computed, rather than read from a checkpoint."""
    numbers, perform = [], runner._perform
    monkeypatch.setattr(
        runner, "_perform", lambda task: numbers.append(task.number) or perform(task)
    )
    return numbers


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.func.__name__)
def test_every_study_runs_elsewhere_and_resumes(study, processes, tmp_path, request):
    first = study(executor=processes, checkpoint=tmp_path / "study")
    assert first.attrs["kind"] == study.func.__name__
    assert {"replicates", "failed"} < set(first)
    assert_same(first, study(rng=first.attrs["seed"], workers=1))
    performed = request.getfixturevalue("performed")
    assert_same(first, study(checkpoint=tmp_path / "study"))
    assert performed == []


def test_threads_change_nothing(serial):
    with ThreadPoolExecutor(3) as pool:
        assert_same(serial, long_study(executor=pool))


def test_an_interrupt_loses_no_finished_task(serial, tmp_path, performed, monkeypatch):
    path, perform = tmp_path / "study", runner._perform

    def interrupted(task):
        if task.number == 20:
            raise KeyboardInterrupt
        return perform(task)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(runner, "_perform", interrupted)
        long_study(checkpoint=path, workers=1)
    assert_same(serial, long_study(checkpoint=path, workers=3))
    assert sorted(performed) == list(range(saved(path)))


def test_a_killed_process_is_resumed(serial, tmp_path, performed):
    path = tmp_path / "study"
    call = f"bg.studies.power('bs', bg.Weibull(2), workers=1, checkpoint=sys.argv[1], **{LONG})"
    with subprocess.Popen(
        [sys.executable, "-c", f"import sys, pybsgof as bg; {call}", path]
    ) as child:
        try:
            wait_until(lambda: saved(path) >= 12 or child.poll() is not None)
        finally:
            child.kill()
    before = saved(path)
    assert_same(serial, long_study(checkpoint=path))
    assert 12 <= before < saved(path)
    assert sorted(performed) == list(range(before, saved(path)))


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
            wait_until(lambda: saved(path) >= 12)
            os.kill(victim.pid, 9)
            at_kill.append(saved(path))

        killer = threading.Thread(target=kill, daemon=True)
        killer.start()
        table = long_study(executor=client, checkpoint=path)
        killer.join()
    assert at_kill[0] < saved(path)
    assert_same(serial, table)


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (partial(short_study, rng=2), "differs in rng"),
        (partial(short_study, n=11), "differs in design"),
        (partial(short_study, replicates=101), "differs in replicates"),
        (partial(short_study, method="mle"), "differs in family, method or fixed"),
        (STUDIES[0], "checkpoint of estimators, not power"),
    ],
)
def test_a_file_of_another_study_is_refused_and_kept(other, reason, tmp_path):
    path = tmp_path / "study"
    short_study(checkpoint=path)
    content = path.read_bytes()
    with pytest.raises(bg.DataError, match=f"another study: .*{reason}"):
        other(checkpoint=path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 2", "checkpoint format 2"),
        ("PRAGMA application_id = 0", "not a pybsgof checkpoint"),
        (
            f"UPDATE study SET header = replace(header, '\"{bg.__version__}', '\"0.0')",
            "by pybsgof 0.0",
        ),
        ("UPDATE study SET header = '[]'", "Cannot use"),
        ("UPDATE tasks SET arrays = substr(arrays, 1, 50)", "Cannot use"),
        ("UPDATE tasks SET job = 'other'", "another study"),
    ],
)
def test_a_changed_file_is_refused(change, message, tmp_path):
    short_study(checkpoint=tmp_path / "study")
    query(tmp_path / "study", change)
    with pytest.raises(bg.DataError, match=message):
        short_study(checkpoint=tmp_path / "study")


@pytest.mark.parametrize("content", [b"x", b"time\n1\n2\n" * 200])
def test_other_files_are_left_alone(content, tmp_path):
    (tmp_path / "data.csv").write_bytes(content)
    for path in (tmp_path / "data.csv", tmp_path, tmp_path / "missing" / "study"):
        with pytest.raises(bg.DataError, match="checkpoint"):
            short_study(checkpoint=path)
    assert (tmp_path / "data.csv").read_bytes() == content


def test_a_checkpoint_takes_no_pickle(tmp_path):
    with runner.running("test", {}, 1, 1, None, tmp_path / "study") as study:
        job = runner.Job("objects", lambda generator, size: (np.array([print]),), 1, 1)
        with pytest.raises(ValueError, match="allow_pickle"):
            study.run([job], "")


@pytest.mark.parametrize("study", [STUDIES[0], STUDIES[2]], ids=["power", "critical_values"])
def test_memory_does_not_grow_with_the_replicates(study):
    def peak(replicates):
        tracemalloc.start()
        study(n=8, replicates=replicates, rng=1, workers=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    study(rng=1)
    # Less than one byte for each further replicate.
    assert peak(8192 * 12 * 5 + 20_000) - peak(8192 * 12 + 20_000) < 8192 * 12 * 4
