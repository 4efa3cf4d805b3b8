"""Drawing a plot's points in the project's style."""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from semicut.drawing.style import GREY, MARKERS, METHOD_LOOKS, PALETTE
from semicut.formats.escaping import figure_text
from semicut.lab.reports.content import Plot, label_of

_WIDTH, _MOST_COLUMNS = 7.2, 4
_SHADE = "#FBF3CF"
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
Looks = dict[str, dict[str, Any]]


def looks_for(names: Iterable[str], known: Looks) -> Looks:
    """Extend `known` so that no two `names` share colour and dashes, or colour and marker.

    A name keeps its look within a report. A method's variants take its colour while that lasts.
    """
    names = list(dict.fromkeys(names))
    looks: Looks = {}
    for name in sorted(names, key=lambda name: (name not in known, name not in METHOD_LOOKS)):
        own = METHOD_LOOKS.get(name.replace(",", " ").partition(" ")[0])
        used = [look["color"] for look in looks.values()]
        colours = sorted(
            PALETTE,
            key=lambda c: (
                used.count(c) // len(_DASHES),
                own is None or c != own[0],
                used.count(c),
            ),
        )
        turn = len(looks)
        markers = [*own[1:], *MARKERS] if own else np.roll(list(MARKERS), -turn).tolist()
        dashes = [*_DASHES[turn % 4 :], *_DASHES[: turn % 4]]
        candidates = [
            {"color": c, "marker": m, "linestyle": d}
            for c, m, d in product(colours, markers, dashes)
        ]

        def clashes(look: dict[str, Any]) -> int:
            alike = [other for other in looks.values() if other["color"] == look["color"]]
            return sum(
                other[key] == look[key] for other in alike for key in ("marker", "linestyle")
            )

        looks[name] = min([*([known[name]] if name in known else []), *candidates], key=clashes)
    known |= {name: look for name, look in looks.items() if name not in known}
    return looks


def _log_ticks(axis: Any) -> None:
    """Label a logarithmic axis in plain numbers, however narrow its range."""
    least, most = sorted(axis.get_view_interval())
    if (decades := math.log10(most / least)) > 2:
        return
    if decades > 0.7:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 3) if decades > 1.2 else (1, 2, 5)))
    else:
        axis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(
        lambda v, _: f"{v / 1e6:g}M" if v >= 1e6 else f"{v / 1e3:g}k" if v >= 1e4 else f"{v:.4g}"
    )
    axis.set_minor_formatter(ticker.NullFormatter())


def _limits(values: np.ndarray, log: bool) -> tuple[float, float]:
    """Leave room around the runs. An interval from few seeds may reach far beyond them."""
    least, most = (np.log(end) if log else end for end in (values.min(), values.max()))
    room = max(0.07 * (most - least), 0.01 if log else 0.01 * abs(most) or 0.01)
    return (np.exp(least - room), np.exp(most + room)) if log else (least - room, most + room)


def _draw_points(
    axes: Axes, plot: Plot, points: pd.DataFrame, looks: Looks, rows: list[str]
) -> None:
    """Draw curves over a number, or a row of dots for each of the `rows`."""
    for turn, (hue, own) in enumerate(hues := points.groupby("hue", sort=False)):
        look: Any = looks[hue] | {"label": figure_text(hue), "markerfacecolor": "none"}
        if rows:
            shift = 0.8 * (turn + 0.5) / len(hues) - 0.4 if plot.spec.hue != plot.spec.x else 0
            places = own["x"].map(rows.index) + shift
            axes.plot(own["mean"], places, **look | {"linestyle": ""})
            bars = np.stack([own[["low", "high"]], np.column_stack([places, places])], axis=2)
        else:
            own = own.sort_values("x")
            look |= {"drawstyle": "steps-post", "markevery": 0.3} if plot.steps else {}
            axes.plot(own["x"], own["mean"], **look)
            bars = np.stack([own[["x", "x"]], own[["low", "high"]]], axis=2)
        axes.add_collection(
            LineCollection(list(bars), color=look["color"], linewidth=0.8), autolim=False
        )
    for row in range(0, len(rows), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#F2F2F2", linewidth=0, zorder=0)


def _draw_panel(axes: Axes, plot: Plot, measure: str, points: pd.DataFrame, looks: Looks) -> None:
    spec, alike = plot.spec, plot.points[plot.points["measure"] == measure]
    log, label = spec.is_log(measure), label_of(measure) + " ratio" * bool(spec.against)
    rows = [] if pd.api.types.is_numeric_dtype(alike["x"]) else list(plot.points["x"].unique())
    mark = 1 if spec.mark is None and (spec.against or "_over_" in measure) else spec.mark
    span = _limits(np.append(alike[["least", "most"]], [] if mark is None else [mark]), log)
    _draw_points(axes, plot, points, looks, rows)
    scale = "log" if log else "linear"
    if rows:
        axes.set(xscale=scale, xlim=span, xlabel=figure_text(label), ylim=(len(rows) - 0.5, -0.5))
        axes.set_yticks(range(len(rows)), [figure_text(row[-40:]) for row in rows])
        axes.tick_params(axis="y", length=0)
    else:
        axes.set(
            yscale=scale, ylim=span, ylabel=figure_text(label), xlabel=figure_text(label_of(spec.x))
        )
        axes.set(
            xscale="log" if "x" in spec.log else "linear",
            xlim=_limits(alike["x"].to_numpy(float), "x" in spec.log),
        )
        if spec.x.endswith("_over_threshold") and (end := axes.get_xlim()[1]) > 1:
            axes.axvspan(1, end, color=_SHADE, zorder=0, label="the theorem's range")
        if spec.x == "m" and measure in ("seconds", "arcs_visited") and log:
            ends = np.array(axes.get_xlim())
            axes.plot(
                ends,
                ends * (points["mean"] / points["x"]).min() / 2,
                ":",
                color=GREY,
                label="linear growth",
            )
    if mark is not None:
        (axes.axvline if rows else axes.axhline)(mark, color=GREY, linewidth=0.8, zorder=1)
    axes.grid(True, axis="x" if rows else "both")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _log_ticks(axis)


def _draw_cells(axes: Axes, plot: Plot, points: pd.DataFrame) -> Any:
    cells = points.pivot_table("mean", "hue", "x", sort=False)
    axes.set_xticks(range(cells.shape[1]), map(figure_text, cells.columns), fontsize=7)
    axes.set_yticks(range(len(cells)), map(figure_text, cells.index))
    axes.set(xlabel=figure_text(label_of(plot.spec.x)), ylabel=figure_text(label_of(plot.spec.hue)))
    return axes.imshow(cells, vmin=0, vmax=1, origin="lower", aspect="auto")


def _add_legend(figure: Figure) -> None:
    pairs = (zip(*axes.get_legend_handles_labels()[::-1], strict=True) for axes in figure.axes)
    if entries := dict(pair for each in pairs for pair in each):
        letters = max(map(len, entries)) + 8
        rows = math.ceil(
            len(entries) / max(1, int(125 * figure.get_figwidth() / _WIDTH) // letters)
        )
        columns = math.ceil(len(entries) / rows)
        figure.legend(
            entries.values(),
            entries,
            loc="outside upper center",
            ncols=columns,
            columnspacing=1.0,
            handlelength=2.6,
        )
        figure.set_figheight(figure.get_figheight() + 0.17 * rows)


def draw_plot(plot: Plot, known: Looks) -> Figure:
    """Call it inside `style.styled`. `known` holds the looks that the report has given out."""
    spec, points = plot.spec, plot.points
    panels = points.groupby(["measure", "panel"], sort=False)
    across = points["panel"].nunique() if len(spec.measures) > 1 and spec.col else len(panels)
    columns = math.ceil(across / math.ceil(across / _MOST_COLUMNS))
    rows, height = math.ceil(len(panels) / columns), 1.95 if columns > 3 else 2.4
    if not (curves := pd.api.types.is_numeric_dtype(points["x"])):
        dots = 1 if spec.hue == spec.x else points["hue"].nunique()
        height = min(0.8 + max(0.2, 0.06 * dots) * points["x"].nunique(), 30)
    figure = Figure((_WIDTH if columns > 1 else 5.2, 0.15 + min(rows * height, 60)))
    looks = looks_for(points["hue"], known)
    for place, ((measure, title), own) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place, title=figure_text(title))
        if spec.cells:
            cells = _draw_cells(axes, plot, own)
        else:
            _draw_panel(axes, plot, measure, own, looks)
        if (place - 1) % columns and points["panel"].any():
            axes.set_ylabel("")
        if (place - 1) % columns and not (spec.cells or curves):
            axes.tick_params(axis="y", labelleft=False)
    if spec.cells:
        figure.colorbar(cells, ax=figure.axes, label=figure_text(label_of(measure)), aspect=40)
    elif spec.hue != spec.x:
        _add_legend(figure)
    figure.supxlabel(figure_text(plot.note), fontsize=7, color="#555555")
    return figure
