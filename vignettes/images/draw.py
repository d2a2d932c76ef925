"""Redraws the manual's pictures: ``python vignettes/images/draw.py [NAME ...]``.

Without names it draws them all. The picture "report" needs Chromium on the path.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib import pyplot
from PIL import Image

import pybsgof as bg
from pybsgof.plots import canvas
from pybsgof.plots.life_stress import life_stress_lines, life_stress_plot

FOLDER = Path(__file__).parent
MOST_BYTES = 60_000
BROWSER_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--hide-scrollbars"),
)
QUICK = {"replicates": 1000, "rng": 1}

load = bg.datasets.load


def kinds(result: Any, *names: str) -> Any:
    """Several plots of one result."""
    _, axes = pyplot.subplots(1, len(names), figsize=(10, 4.2), layout="constrained")
    for name, ax in zip(names, axes, strict=True):
        result.plot(name, ax=ax)
    return axes[0]


def strengths(ax: Any) -> Any:
    """Relabel a plot of data that are not times."""
    ax.set_xlabel("Strength")
    return ax


def small_regression() -> bg.Regression:
    """The censored test of the page on regression."""
    small = load("aluminium").query("stress > 21").groupby("stress").sample(8, random_state=1)
    small["cycles"], small["failed"] = bg.censor_type2(small["cycles"], 12)
    return bg.regress("Surv(cycles, failed) ~ log(stress)", small)


def cable() -> bg.systems.System:
    """The cable of the page on systems."""
    return bg.systems.parallel_series(bg.fit(load("aluminium_31kpsi")), n=1000, l=50)


def power() -> Any:
    """The first study of the page on studies."""
    laws = {"size": bg.BirnbaumSaunders(0.5), "Weibull": bg.Weibull(2)}
    tests = ["kl", "ad", "combined"]
    table = bg.studies.power("bs", laws, n=[20, 50], statistic=tests, n_resamples=999, **QUICK)
    return bg.plots.power(table)


def bias() -> Any:
    """The bias of three estimators of the shape."""
    methods = ["mle", "bias_corrected_mle", "ad"]
    table = bg.studies.estimators(bg.BirnbaumSaunders(0.5), n=[10, 20, 40], method=methods, **QUICK)
    return bg.plots.bias(table.query("parameter == 'alpha'"))


def s_n_plot() -> Any:
    """The first plot of the report on a regression."""
    model = bg.regress("cycles ~ log(stress)", load("aluminium"))
    lines = life_stress_lines(model, pd.DataFrame({"stress": [24]}), 0.1, 0.95)
    assert lines is not None
    return life_stress_plot(canvas.axes(None), model, lines)


def from_page(name: str) -> Any:
    """Run a page's examples as far as the first that draws `ax`."""
    text, variables = (FOLDER.parent / f"{name}.md").read_text("utf-8"), {}
    examples = iter(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    while "ax" not in variables:
        exec(next(examples), variables)
    return variables["ax"]


PLOTS: dict[str, Callable[[], Any]] = {
    "sn-test": lambda: from_page("sn-test"),
    "fleet": lambda: from_page("fleet"),
    "bs-probability": lambda: bg.fit(load("aluminium_31kpsi")).plot(),
    "weibull-bounds": lambda: bg.fit(bg.Sample.type2([30, 52, 61, 75, 90], n=200), "weibull").plot(
        quantile=0.1
    ),
    "report-sn": s_n_plot,
    "bs-null": lambda: bg.gof(load("aluminium_31kpsi"), rng=1).plot(),
    "wood-beams-survival": lambda: strengths(bg.fit(load("wood_beams")).plot("survival")),
    "fluid-qq-survival": lambda: kinds(
        bg.fit(load("insulating_fluid"), "weibull"), "qq", "survival"
    ),
    "wood-beams-families": lambda: strengths(
        bg.plots.families(load("wood_beams"), ["weibull", "gamma", "bs"], kind="probability")
    ),
    "pareto-probability": lambda: bg.fit(load("pareto_failure_times"), "pareto").plot(),
    "lindley-density": lambda: strengths(
        bg.plots.families(
            load("lindley_glass_fibres"),
            ["inverse_power_lindley", "power_lindley", "bs"],
            kind="density",
        )
    ),
    "regression-fit": lambda: kinds(
        bg.regress("cycles ~ log(stress)", load("aluminium")), "fit", "residuals"
    ),
    "regression-profile": lambda: small_regression().plot("profile"),
    "systems-limit": lambda: kinds(cable().limit("penultimate"), "density", "error"),
    "systems-path": lambda: bg.systems.extreme_value_index(cable().rvs(500, rng=1), k=50).plot(),
    "studies-power": power,
    "studies-bias": bias,
}


def plot_image(name: str) -> Image.Image:
    """Render one of `PLOTS`."""
    figure, buffer = PLOTS[name]().figure, io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    pyplot.close(figure)
    return Image.open(buffer)


def report_image() -> Image.Image:
    """A screenshot of the top of a report."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        sys.exit("The picture of the report needs Chromium.")
    with tempfile.TemporaryDirectory() as folder:
        page, shot = Path(folder, "report.html"), Path(folder, "report.png")
        title, unit = "Aluminium coupons at 31,000 psi", "thousand cycles"
        bg.write_report(load("aluminium_31kpsi"), page, title=title, unit=unit, rng=1)
        flags = [*BROWSER_FLAGS, f"--user-data-dir={Path(folder, 'profile')}"]
        if os.name == "posix" and os.geteuid() == 0:
            flags.append("--no-sandbox")
        flags += ["--window-size=980,1200", f"--screenshot={shot}"]
        subprocess.run([browser, *flags, page.as_uri()], check=True, capture_output=True)
        with Image.open(shot) as image:
            return image.crop((0, 0, 980, 1064))


def save(image: Image.Image, name: str) -> None:
    """Write a PNG with a small palette."""
    path = FOLDER / f"{name}.png"
    palette = image.convert("RGB").quantize(
        96, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
    )
    palette.save(path, optimize=True)
    if path.stat().st_size > MOST_BYTES:
        sys.exit(f"{path.name} is over {MOST_BYTES:,} bytes.")


def main(names: list[str]) -> None:
    """Draw the pictures named, or all."""
    matplotlib.use("agg")
    known = [*PLOTS, "report"]
    if unknown := set(names) - set(known):
        sys.exit(f"Unknown: {', '.join(sorted(unknown))}. Choose from: {', '.join(known)}.")
    for name in names or known:
        save(report_image() if name == "report" else plot_image(name), name)


if __name__ == "__main__":
    main(sys.argv[1:])
