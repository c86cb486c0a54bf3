"""Bars along one dimension, and a grid along two."""

import textwrap

import holoviews as hv
import numpy as np

from capri_dist.view.charts.figures import Figures, axis_title
from capri_dist.view.charts.style import (
    FALL,
    INK,
    LEVEL,
    RISE,
    Chart,
    finished,
    hover,
    scale_for,
)
from capri_dist.view.charts.wording import on_canvas

MOST_BARS = 28
_UNSORTED = 10  # a few labels keep their own order
_NAME_WIDTH = 34


def largest(figures: Figures, dim: str, most: int) -> Figures:
    """The labels whose figures lie furthest from zero, in the store's order."""
    if figures.values.sizes[dim] <= most:
        return figures
    size = abs(figures.values).fillna(-1).max([other for other in figures.dims if other != dim])
    return figures.at({dim: np.sort(np.argsort(-size.values, kind="stable")[:most])})


def bars(figures: Figures) -> Chart:
    """Each has its figure beside it and, in an ensemble, a line for the interval."""
    (dim,) = figures.dims
    rows = figures.rows().assign(name=figures.names(dim))
    if rows["unit"].nunique() > 1:
        rows["name"] += ", " + rows["unit"]
    rows["tick"] = _ticks(list(rows["name"]))
    if len(rows) > _UNSORTED:
        rows = rows.sort_values("value", ascending=False, kind="stable")
    rows = rows[::-1].reset_index(drop=True)
    falls = rows["value"] < 0
    signed = figures.is_change or falls.any()
    rows["colour"] = np.where(falls, FALL, RISE if signed else LEVEL)

    reach = rows[["value", "low", "high"]]
    left, right = reach.min(axis=1).fillna(0), reach.max(axis=1).fillna(0)
    start, end = min(left.min(), 0), max(right.max(), 0)
    span = end - start or 1.0
    rows["place"] = np.where(falls, left - 0.015 * span, right + 0.015 * span)
    rows["side"] = np.where(falls, "right", "left")
    limits = start - (0.22 if falls.any() else 0.02) * span, end + 0.22 * span
    if falls.all():
        limits = limits[0], end + 0.02 * span

    chart = rows.hvplot.barh(
        x="tick",
        y="value",
        color="colour",
        hover_cols=["name", "shown"],
        hover=False,
        responsive=True,
    ).opts(line_color=None, bar_width=0.68, tools=[hover()])
    chart *= hv.HLine(0).opts(color=INK, line_width=1)
    if figures.low is not None:
        lines = hv.Segments(rows.assign(same=rows["tick"]), ["tick", "low", "same", "high"], [])
        chart *= lines.opts(color=INK, line_width=1.5)
    chart *= hv.Labels(rows, ["tick", "place"], ["text", "side"]).opts(
        text_align="side", text_font_size="11px", text_color=INK
    )
    tall = 32 if rows["tick"].str.contains("\n").any() else 30 if len(rows) <= _UNSORTED else 19
    return finished(
        chart,
        60 + tall * len(rows),
        xlabel="",
        ylabel=on_canvas(axis_title(figures.units, figures.is_change)),
        ylim=limits,
        show_grid=True,
    )


def grid(figures: Figures) -> Chart:
    down, across = figures.dims
    names = [figures.names(dim) for dim in (down, across)]
    rows = figures.rows()
    rows["name"] = [f"{one} → {other}" for one in names[0] for other in names[1]]
    rows["down"] = np.repeat(_ticks(names[0], wrap=False), len(names[1]))
    rows["across"] = np.tile(_ticks(names[1], wrap=False), len(names[0]))
    scale = scale_for(rows["value"].to_numpy(), figures.is_change, cut=False)
    rows["ink"] = [scale.ink(value) for value in rows["value"]]
    rows = rows.astype(dict.fromkeys(("name", "shown", "down", "across"), object))
    chart = rows.hvplot.heatmap(
        x="across", y="down", C="value", hover_cols=["name", "shown"], hover=False, responsive=True
    ).opts(tools=[hover()], line_color="white", line_width=2, colorbar=False, **scale.options())
    chart *= hv.Labels(rows, ["across", "down"], ["text", "ink"]).opts(
        text_color="ink", text_font_size="11px"
    )
    return finished(
        chart, 170 + 28 * len(names[0]), xlabel=across, ylabel=down, xrotation=30, invert_yaxis=True
    )


def _ticks(names: list[str], wrap: bool = True) -> list[str]:
    """Short, and all different, as bars with the same tick would be drawn as one."""
    lines = 2 if wrap and len(names) <= 2 * _UNSORTED else 1
    found: list[str] = []
    for name in names:
        tick = on_canvas(textwrap.fill(name, _NAME_WIDTH, max_lines=lines, placeholder="…"))
        tick = tick.replace("-", "‐")  # Bokeh makes a minus sign of the plain hyphen
        found.append(tick + "\u200b" * sum(one.rstrip("\u200b") == tick for one in found))
    return found
