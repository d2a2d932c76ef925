import io
import signal
import subprocess
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest

import pybsgof as bg
from pybsgof.montecarlo import progress
from pybsgof.montecarlo.engine import block_sizes, ordered_map, simulate
from pybsgof.numerics.interrupt import check_interrupt


def uniforms(generator, size):
    return generator.random(size)


@pytest.mark.parametrize(("replicates", "columns"), [(1, 1), (9999, 100), (7, 10**6), (10**5, 3)])
def test_blocks_cover_the_replicates_and_are_small(replicates, columns):
    sizes = block_sizes(replicates, columns)
    assert sum(sizes) == replicates
    assert min(sizes) >= 1
    assert max(sizes) == 1 or max(sizes) * columns <= 2**16


def test_one_result_per_seed_whatever_the_workers():
    runs = [
        np.concatenate(simulate(uniforms, 500, columns=5000, seed=seed, workers=workers))
        for seed, workers in [(1, 1), (1, 2), (1, 7), (2, 1)]
    ]
    assert np.array_equal(runs[0], runs[1])
    assert np.array_equal(runs[0], runs[2])
    assert np.unique([runs[0], runs[3]]).size == 1000


def test_memory_does_not_grow_with_the_replicates():
    data = bg.BirnbaumSaunders(0.5).rvs(100_000, rng=1)
    bg.gof(data[:10], n_resamples=19)
    tracemalloc.start()
    bg.gof(data, n_resamples=99, rng=1, workers=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 99 * data.nbytes / 2


def test_an_error_stops_the_other_workers():
    started, stopped = threading.Event(), threading.Event()

    def work(item):
        if item == 0:
            started.wait()
            raise ZeroDivisionError
        started.set()
        try:
            while True:
                check_interrupt()
                time.sleep(0.001)
        finally:
            stopped.set()

    with pytest.raises(ZeroDivisionError):
        list(ordered_map(work, range(2), 2))
    assert stopped.wait(60)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_call_that_would_take_hours():
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "import pybsgof as bg\n"
        "x = bg.Weibull(2).rvs(500, rng=1); print(flush=True)\n"
        "bg.gof(x, 'gamma', method='ks', n_resamples=10**7, workers=2)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=120)[1]
        finally:
            process.kill()


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("stream", "drawn"), [(Terminal, True), (io.StringIO, False)])
def test_one_progress_bar_and_only_on_a_terminal(monkeypatch, stream, drawn):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0.0)
    bg.compare(bg.Weibull(2).rvs(20, rng=1), ["bs", "weibull"], n_resamples=19)
    assert ("Comparing families" in sys.stderr.getvalue()) == drawn
    assert "Simulating" not in sys.stderr.getvalue()


def test_short_work_shows_no_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 1e6)
    simulate(uniforms, 10, columns=10**6, seed=1)
    assert sys.stderr.getvalue() == ""
