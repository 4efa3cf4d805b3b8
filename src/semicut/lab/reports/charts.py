"""Drawing a chart's panels in the project's style."""

import dataclasses
import math
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from semicut.formats.escaping import figure_text
from semicut.lab.reports.content import Chart, Panel, label_of
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import mean_ratio
from semicut.lab.style import GREY, MARKERS, METHOD_LOOKS, PALETTE, VERMILION

_WIDTH = 7.2
_SHADE = "#FBF3CF"
_LINE_STYLES = ("-", "--", "-.", ":")
Looks = dict[str, dict[str, Any]]


def _is_categorical(panel: Panel) -> bool:
    column = panel.frame[panel.x]
    return not pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column)


def _spread(frame: pd.DataFrame, panel: Panel) -> pd.DataFrame:
    groups = frame.groupby(panel.at or panel.x, sort=False)
    spread = groups[panel.y].agg(["median", "min", "max"])
    if panel.interval:
        spread = spread.astype(float)
        for at, values in groups[panel.y]:
            spread.loc[at] = mean_ratio(values) or spread.loc[at]
    return spread if _is_categorical(panel) else spread.assign(x=groups[panel.x].median())


def _log_ticks(axis: Any, values: pd.Series, at_values: bool = False) -> None:
    """Label a logarithmic axis in plain numbers, however narrow its range."""
    decades = math.log10(values.max() / values.min())
    if at_values and values.nunique() <= 6 and decades < 2.5:
        axis.set_major_locator(ticker.FixedLocator(sorted(values.unique())))
        axis.set_minor_locator(ticker.NullLocator())
    elif decades > 2:
        return
    elif decades > 0.7:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(ticker.NullLocator())
    plain = ticker.FuncFormatter(lambda v, _: f"{v / 1e3:.3g}k" if v >= 1e4 else f"{v:.4g}")
    axis.set_major_formatter(plain)
    axis.set_minor_formatter(ticker.NullFormatter())


def _linear_guide(axes: Axes, panel: Panel) -> None:
    least, most = panel.frame[panel.x].agg(["min", "max"])
    sizes = np.array([max(least, most / 100), most])
    rate = (panel.frame[panel.y] / panel.frame[panel.x]).min() / 2
    axes.plot(sizes, rate * sizes, color=GREY, linestyle=":", linewidth=1, label="linear growth")


def _draw_curves(axes: Axes, panel: Panel, looks: Looks) -> None:
    for name, frame in panel.frame.groupby(panel.by, sort=False):
        spread, style = _spread(frame, panel).sort_values("x"), looks[str(name)]
        if panel.steps:
            style = style | {"drawstyle": "steps-post", "markevery": 0.3}
        bounds = spread["x"], spread["min"], spread["max"]
        if panel.interval:
            axes.vlines(*bounds, color=style["color"], linewidth=1, alpha=0.7)
        elif not panel.steps:
            axes.fill_between(*bounds, color=style["color"], alpha=0.18, linewidth=0)
        axes.plot(spread["x"], spread["median"], label=figure_text(name), **style)
    if panel.linear_guide:
        _linear_guide(axes, panel)
    if "x" in panel.log:
        axes.set_xscale("log")
        _log_ticks(axes.xaxis, panel.frame[panel.x], at_values=not (panel.at or panel.steps))
    else:
        axes.locator_params(axis="x", nbins=5)
    if "y" in panel.log:
        axes.set_yscale("log")
    if panel.theorem_from is not None and panel.theorem_from < (span := axes.get_xlim())[1]:
        start = max(panel.theorem_from, span[0])
        axes.axvspan(start, span[1], color=_SHADE, zorder=0, label="the theorem applies")
        axes.set_xlim(span)
    if panel.mark_y is not None:
        axes.axhline(panel.mark_y, color=GREY, linewidth=0.8, zorder=1)
    axes.set_xlabel(figure_text(label_of(panel.x)))
    axes.set_ylabel(figure_text(label_of(panel.y)))
    axes.grid(True)


def _draw_cells(axes: Axes, panel: Panel) -> ScalarMappable:
    cells = panel.frame.pivot_table(panel.shade, panel.y, panel.x, "mean")
    rows = np.arange(len(cells))
    mesh = axes.pcolormesh(cells.columns, rows, cells, shading="nearest", vmin=0, vmax=1)
    axes.set_yticks(rows, [f"{value:.3g}" for value in cells.index])
    axes.set_xlabel(figure_text(label_of(panel.x)))
    axes.set_ylabel(figure_text(label_of(panel.y)))
    return mesh


def _draw_dots(axes: Axes, panel: Panel, looks: Looks, rows: list[Any]) -> None:
    groups = list(panel.frame.groupby(panel.by, sort=False))
    for index, (name, frame) in enumerate(groups):
        spread, style = _spread(frame, panel), looks[str(name)]
        shift = 0.8 * (index + 0.5) / len(groups) - 0.4
        places = [rows.index(row) + shift for row in spread.index]
        axes.hlines(places, spread["min"], spread["max"], color=style["color"], linewidth=1)
        (dots,) = axes.plot(spread["median"], places, label=figure_text(name), **style)
        dots.set_linestyle("")
    for row in range(0, len(rows), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#F2F2F2", linewidth=0, zorder=0)
    if "y" in panel.log:
        axes.set_xscale("log")
    if panel.mark_y is not None:
        axes.axvline(panel.mark_y, color=GREY, linewidth=0.8, zorder=1)
    axes.set_yticks(range(len(rows)), [figure_text(row)[-40:] for row in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel(figure_text(label_of(panel.y)))
    axes.grid(True, axis="x")


def _drawable(panel: Panel) -> Panel:
    frame = having(panel.frame, panel.x, panel.y, panel.by).infer_objects()
    for axis, column in (("x", panel.x), ("y", panel.y)):
        if axis in panel.log and pd.api.types.is_numeric_dtype(frame[column]):
            frame = frame[frame[column] > 0]
    return dataclasses.replace(panel, frame=frame)


def _looks(panels: list[Panel]) -> Looks:
    """Give each curve its look. Dashes and open markers keep equal curves from hiding."""
    looks: Looks = {}
    methods = [name for panel in panels if panel.by == "method" for name in panel.frame["method"]]
    taken = {METHOD_LOOKS[name][0] for name in methods if name in METHOD_LOOKS}
    spare = cycle([colour for colour in PALETTE if colour not in taken] or PALETTE)
    for panel in panels:
        for name in map(str, panel.frame[panel.by].unique()):
            if name in looks:
                continue
            index, known = len(looks), METHOD_LOOKS.get(name) if panel.by == "method" else None
            colour, marker = known or (next(spare), MARKERS[index % len(MARKERS)])
            style = {"color": colour, "marker": marker}
            style["linestyle"] = _LINE_STYLES[index % len(_LINE_STYLES)]
            looks[name] = style | ({"markerfacecolor": "none"} if index else {})
    return looks


def _row_height(panels: list[Panel], columns: int) -> float:
    if not _is_categorical(panels[0]):
        return 1.95 if columns > 3 else 2.5
    frame = panels[0].frame
    per_row = max(0.24, 0.062 * frame[panels[0].by].nunique())
    return min(0.9 + per_row * frame[panels[0].x].nunique(), 30)


def _finish_value_axis(axes: Axes, panel: Panel) -> None:
    if _is_categorical(panel):
        axis, values, set_limits = axes.xaxis, axes.dataLim.intervalx, axes.set_xlim
    else:
        sharing = axes.get_shared_y_axes().get_siblings(axes)
        values = np.concatenate([each.dataLim.intervaly for each in sharing])
        axis, set_limits = axes.yaxis, axes.set_ylim  # type: ignore[assignment]
    if "y" not in panel.log:
        axis.get_major_formatter().set_useOffset(False)  # type: ignore[attr-defined]
        return
    if values.max() < 1.1 * values.min():
        # Matplotlib would show two decades around a constant.
        set_limits(values.min() / 1.05, values.max() * 1.05)
    _log_ticks(axis, pd.Series(axis.get_view_interval()))


def _add_legend(figure: Figure) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    letters = max(map(len, entries), default=0) + 7
    rows = math.ceil(len(entries) / max(1, int(125 * figure.get_figwidth() / _WIDTH) // letters))
    if entries:
        figure.legend(
            entries.values(),
            entries.keys(),
            loc="outside upper center",
            ncols=math.ceil(len(entries) / rows),
            columnspacing=1.0,
            handletextpad=0.3,
        )


def draw_chart(chart: Chart) -> Figure | None:
    """Return the figure, or None if no panel has data. Call it inside `style.styled`."""
    panels = [panel for panel in map(_drawable, chart.panels) if not panel.frame.empty]
    if not panels:
        return None
    columns = min(chart.columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure((_WIDTH if columns > 1 else 4.8, 0.3 + rows * _row_height(panels, columns)))
    grid = figure.subplots(rows, columns, squeeze=False, sharey="row" if chart.share_y else False)
    looks = _looks(panels)
    for index, (axes, panel) in enumerate(zip(grid.flat, panels, strict=False)):
        if _is_categorical(panel):
            names = [row for each in panels if each.x == panel.x for row in each.frame[panel.x]]
            _draw_dots(axes, panel, looks, list(dict.fromkeys(names)))
        elif panel.shade:
            cells = _draw_cells(axes, panel)
            if index == 0:
                figure.colorbar(cells, ax=grid, label=label_of(panel.shade), aspect=40)
        else:
            _draw_curves(axes, panel, looks)
        if panel.threshold is not None:
            axes.axvline(panel.threshold, color=VERMILION, linestyle="--", label="known threshold")
        axes.set_title("\n".join(map(figure_text, panel.title.split("\n"))))
        if chart.share_y and index % columns:
            axes.set_ylabel("")
    for spare in grid.flat[len(panels) :]:
        spare.remove()
    for axes, panel in zip(grid.flat, panels, strict=False):
        if not panel.shade:
            _finish_value_axis(axes, panel)
    _add_legend(figure)
    if chart.note:
        figure.supxlabel(figure_text(chart.note), fontsize=7, color="#555555")
    return figure
