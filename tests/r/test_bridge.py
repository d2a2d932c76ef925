import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pybsgof as bg
from pybsgof.r import bridge, installation

LIVES = [12.0, 19.0, 23.0, 31.0, 38.0, 44.0, 60.0, 95.0]
ROOT = Path(__file__).parents[2]


def run_python(code, *, cwd=None, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        capture_output=True,
        text=True,
        cwd=cwd,
        timeout=600,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def start(monkeypatch):
    """The start of R, without its memory of an earlier success, on a machine that has an R."""
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setattr(shutil, "which", lambda name: "R")
    return bridge._start.__wrapped__


def test_a_missing_r_is_one_message_with_the_command(start, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    with pytest.raises(bg.r.RUnavailableError, match=r"apt-get install r-base-dev .*r-cran-vgam"):
        start()


def test_a_wrong_r_home_is_named(start, monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    with pytest.raises(bg.r.RUnavailableError, match="unset R_HOME"):
        start()


@pytest.mark.parametrize(
    ("version", "advice"),
    [
        ((4, 2), r'R 4\.2 run: pip install "rpy2>=3.6.2,<3.6.7" "rpy2-rinterface<3.6.6"$'),
        ((4, 5), r'R 4\.5 run: pip install "rpy2>=3.6.7"$'),
        ((4, 6), r'R 4\.6 run: pip install "rpy2>=3.6.7"$'),
        (None, r"R 4\.5 or later run: .*>=3.6.7.* earlier R run: .*<3.6.6"),
    ],
)
def test_the_advice_for_a_missing_rpy2_suits_the_version_of_r(version, advice, start, monkeypatch):
    monkeypatch.setitem(sys.modules, "rpy2", None)
    monkeypatch.setattr(installation, "r_version", lambda: version)
    with pytest.raises(bg.r.RUnavailableError, match=f"not installed.*{advice}"):
        start()


@pytest.mark.r
def test_the_version_of_r_is_found_without_rpy2():
    (version,) = bridge.call("versions", packages=["stats"])["R"]
    assert version.startswith("{}.{}.".format(*installation.r_version()))


def test_an_incompatible_rpy2_is_one_message_with_the_command(start, monkeypatch):
    def fail(name):
        raise OSError("symbol 'R_getVar' not found\nin libR.so")

    monkeypatch.setattr(installation.importlib.util, "find_spec", lambda name: object())
    monkeypatch.setattr(bridge.importlib, "import_module", fail)
    with pytest.raises(bg.r.RUnavailableError, match=r"R_getVar' not found in .*pip install"):
        start()


@pytest.mark.r
def test_missing_packages_are_listed_together():
    with pytest.raises(bg.r.RUnavailableError, match=r'packages\(c\("absentA", "absentB"\)\)'):
        bridge.require(("absentA", "survival", "absentB"))


@pytest.mark.r
def test_errors_and_warnings_arrive_as_python_ones():
    with pytest.raises(bg.r.RError, match="no family named cauchy"):
        bridge.call("find_family", name="cauchy")
    with pytest.warns(bg.r.RWarning, match="NaN"):
        bridge.call("log1m_exp", x=1.0)


@pytest.mark.r
def test_values_cross_unchanged_and_text_stays_text():
    text = "'); stop(\"ran\"); ('`é\\"
    value = {text: [text], "numbers": [0.1, 1e-310, -1 / 3, float("inf")], "flags": [True, False]}
    with bridge.LOCK:
        assert bridge.decode(bridge.encode(value)) == value
    with pytest.raises(bg.r.RError, match=r"no family named '\); stop"):
        bridge.call("find_family", name=text)


@pytest.mark.r
def test_a_comparison_leaves_the_r_session_as_it_was():
    evaluate = bridge.interface().evalr
    evaluate("set.seed(5); median <- function(...) stop('masked'); loadNamespace('VGAM')")
    state = "list(as.numeric(.Random.seed), search(), ls(globalenv()), getOption('warn'))"
    before = bridge.decode(evaluate(state))
    try:
        assert bg.r.compare(bg.gof(LIVES, rng=1), n_resamples=99, rng=1)["passed"].all()
        assert bridge.decode(evaluate(state)) == before
    finally:
        evaluate("rm(median, envir = globalenv())")


@pytest.mark.r
def test_threads_share_r():
    fits = [bg.fit(LIVES, family) for family in ("bs", "weibull", "gamma", "lognormal")]
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(bg.r.compare, fits))
        back = pool.submit(lambda: bg.r.from_r(bg.r.to_r(bg.Sample(LIVES)))).result()
    assert all(table.equals(bg.r.compare(fit)) for table, fit in zip(tables, fits, strict=True))
    assert list(back.time) == LIVES


@pytest.mark.r
def test_a_wheel_layout_loads_r_lazily_and_first_from_a_thread(tmp_path):
    shutil.copytree(ROOT / "pybsgof", tmp_path / "pybsgof")
    shutil.copytree(bridge.package_folder(), tmp_path / "pybsgof" / "r" / "r_reference")
    code = """
import sys, warnings
from concurrent.futures import ThreadPoolExecutor
import pybsgof as bg
assert "rpy2" not in sys.modules
warnings.simplefilter("error")
assert ThreadPoolExecutor().submit(bg.r.compare, bg.Gamma(2)).result()["passed"].all()
assert bg.r.compare(bg.Weibull(2))["passed"].all()
print(bg.r.bridge.package_folder())
"""
    assert run_python(code, cwd=tmp_path).strip() == str(tmp_path / "pybsgof" / "r" / "r_reference")


@pytest.mark.r
def test_the_r_package_installs_and_runs_on_its_own(tmp_path):
    install = ["R", "CMD", "INSTALL", "--no-byte-compile", "--no-test-load", "-l", tmp_path]
    subprocess.run([*install, bridge.package_folder()], check=True, capture_output=True)
    code = "cat(pybsgofref::bs_mle(scan('stdin', quiet = TRUE))$beta)"
    done = subprocess.run(
        ["Rscript", "-e", code],
        input="\n".join(map(str, bg.datasets.load("aluminium_31kpsi")["time"])),
        capture_output=True,
        text=True,
        env=os.environ | {"R_LIBS": str(tmp_path)},
    )
    assert done.stdout == "131.8188", done.stderr


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip), ("true", pytest.fail)])
def test_without_r_a_marked_test_skips_but_fails_in_ci(ci, outcome, monkeypatch, request):
    def absent():
        raise bg.r.RUnavailableError("R is not installed")

    from tests.conftest import pytest_runtest_setup

    monkeypatch.setattr(bridge, "require", absent)
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(request.node, "get_closest_marker", lambda name: name == "r" or None)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="not inst") as caught:
        pytest_runtest_setup(request.node)
    assert caught.type is outcome.Exception


@pytest.mark.r
def test_starting_r_leaves_the_library_path_of_child_processes_alone():
    code = (
        "import os, pybsgof as bg\n"
        "before = os.environ.get('LD_LIBRARY_PATH')\n"
        "bg.r.to_r(bg.Sample([1, 2]))\n"
        "assert os.environ.get('LD_LIBRARY_PATH') == before"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.r
@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_stops_r_and_reaches_the_handler_of_the_program():
    code = """
import signal
import pybsgof as bg
from pybsgof.r import bridge

class Stopped(Exception):
    pass

def stop(*arguments):
    raise Stopped

signal.signal(signal.SIGINT, stop)
bridge.require()
assert signal.getsignal(signal.SIGINT) is stop
endless = "function() { tools::pskill(Sys.getpid(), 2L); repeat try(sum(sort(runif(9)))) }"
bridge._reference()["endless"] = bridge.interface().evalr(endless)
for handler, error in ((stop, Stopped), (signal.default_int_handler, KeyboardInterrupt)):
    signal.signal(signal.SIGINT, handler)
    try:
        bridge.call("endless")
    except error:
        print("stopped", signal.getsignal(signal.SIGINT) is handler)
print(bg.r.compare(bg.Weibull(2))["passed"].all())
"""
    assert run_python(code).split() == ["stopped", "True"] * 2 + ["True"]
