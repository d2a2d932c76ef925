"""A system's exact distribution against its limit models, and the tail methods against k."""

from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.plots import canvas
from pybsgof.plots.canvas import Axes
from pybsgof.plots.curves import QUANTITIES
from pybsgof.systems import observed
from pybsgof.systems.limits import MODELS, LimitModel, limit_model
from pybsgof.systems.tail_results import ExtremeValueIndex, ExtremeValueTest

_LAWS = {"penultimate": "Penultimate (GEV)", "ultimate": "Ultimate (Gumbel)"}
_PATH_COLUMNS = ("k", "moment", "mle", "name", "statistic", "critical_value")


def limit_plot(model: LimitModel, kind: str, ax: Axes | None) -> Axes:
    """`LimitModel.plot`."""
    kind, system = choose(kind, (*QUANTITIES, "error"), "kind of plot"), model.system
    gamma = model.gamma if model.constants.startswith("thesis") else None
    models = [
        model if name == model.model else limit_model(system, name, model.constants, gamma)
        for name in MODELS
    ]
    bulk = system.ppf([0.001, 0.999])
    log, ax = canvas.is_wide(bulk), canvas.axes(ax)
    limits = canvas.span(bulk, log)
    time = canvas.grid(limits, log)
    method = "cdf" if kind == "error" else QUANTITIES[kind].method
    exact = getattr(system, method)(time)
    baseline = exact if kind == "error" else 0.0
    ax.plot(time, exact - baseline, color="#b0b0b0", linewidth=4.5, label="Exact")
    for each in models:
        label = f"{_LAWS[each.model]}: cdf off by up to {each.distance:.2g}"
        values = getattr(each.distribution, method)(time) - baseline
        ax.plot(time, values, label=label, **canvas.next_style(ax))
    canvas.scale(ax, "x", limits, log)
    if kind != "error":
        peak = exact[np.isfinite(exact)].max()
        ax.set_ylim(-0.03 * peak, min(ax.get_ylim()[1], 1.5 * peak))
    label = "Model's cdf less the exact one" if kind == "error" else QUANTITIES[kind].label
    return canvas.finish(ax, "A system's life and its limit models", "Time", label, "below")


def extreme_value_path(table: pd.DataFrame, *, kind: str = "index", ax: Axes | None = None) -> Axes:
    """Draw how the tail methods depend on k, the number of extreme lifetimes that they use.

    Parameters
    ----------
    table : DataFrame
        From `systems.extreme_value_path`.
    kind : {"index", "test"}
        The two estimates of the extreme value index, or the statistic and its critical value.
        A gap is a k that has none.
    ax : matplotlib Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import pybsgof as bg
    >>> table = bg.systems.extreme_value_path(bg.Pareto(3).rvs(200, rng=1), k=[20, 40, 60])
    >>> ax = bg.plots.extreme_value_path(table)
    """
    canvas.check_table(table, _PATH_COLUMNS, "systems.extreme_value_path")
    kind = choose(kind, ("index", "test"), "kind of plot")
    return _path(canvas.axes(ax), table.sort_values("k"), kind)


def tail_plot(result: ExtremeValueTest | ExtremeValueIndex, ax: Axes | None) -> Axes:
    """The path of a test or an estimate, with the result's own k marked."""
    most = min(max(2 * result.k, result.data.size // 4), result.data.size - 1)
    ks = np.union1d(np.linspace(min(10, result.k), most, 80).round(), [result.k])
    tested = isinstance(result, ExtremeValueTest)
    statistic = result.name if isinstance(result, ExtremeValueTest) else "t"
    table = observed.extreme_value_path(
        result.data, k=ks, statistic=statistic, extreme=result.extreme, shift=result.shift
    )
    ax = canvas.axes(ax)
    ax.axvline(result.k, color=canvas.GREY, linewidth=1, label=f"k = {result.k:,}")
    return _path(ax, table, "test" if tested else "index")


def _path(ax: Axes, table: pd.DataFrame, kind: str) -> Axes:
    def draw(rows: pd.DataFrame, column: str, label: str, style: dict[str, Any]) -> None:
        ax.plot(table["k"], rows[column], label=label, markersize=3, **style | {"linewidth": 1.3})

    if kind == "index":
        title, label = "Extreme value index over k", "Estimated index"
        ax.axhline(0, color=canvas.INK, linewidth=0.8)
        draw(table, "moment", "Moments", canvas.next_style(ax) | {"marker": "o"})
        draw(table, "mle", "Maximum likelihood", canvas.next_style(ax) | {"marker": "s"})
    else:
        title, label = "Test of the extreme value condition over k", "Statistic"
        for name, marker, bound in (("e", "o", "_"), ("t", "s", "x")):
            if (own := table["name"] == name).any():
                rows, style = table.where(own), canvas.next_style(ax)
                draw(rows, "statistic", name.upper(), style | {"marker": marker})
                critical = {"color": style["color"], "linestyle": ":", "marker": bound}
                draw(rows, "critical_value", f"Critical value of {name.upper()}", critical)
    ax.xaxis.get_major_locator().set_params(integer=True)
    return canvas.finish(ax, title, "k, the number of extreme lifetimes", label, "below")
