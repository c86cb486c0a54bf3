"""A figure for each region, on its boundaries or on the states' tiles."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.models import DataRange1d, Title

from capri_dist.catalog.places import STATES
from capri_dist.view.charts.figures import Figures, axis_title
from capri_dist.view.charts.outlines import Outlines, Shape, corners, read_boundaries, tiles
from capri_dist.view.charts.style import FONT, INK, Chart, Scale, hover, legend, plain, scale_for
from capri_dist.view.charts.wording import on_canvas

PLACES = ("region", "state")
_GAP = np.full((1, 2), np.nan)


def outlines_for(results: xr.DataTree, labels: list[str]) -> Outlines | None:
    """None if the labels make no map, as with groups or a few states."""
    if "boundaries" in results.attrs and len(labels) > 1:
        outlines = read_boundaries(str(results.attrs["boundaries"]))
        if set(labels) <= set(outlines.shapes):
            return outlines
    return tiles() if set(labels) <= set(STATES) and 2 * len(labels) > len(STATES) else None


def regional_map(
    figures: Figures, outlines: Outlines, marked: str = "", scale: Scale | None = None
) -> Chart:
    """`marked` is the region to draw a line around."""
    (dim,) = figures.dims
    rows = figures.rows().assign(code=figures.labels(dim), name=figures.names(dim))
    if not outlines.are_tiles:
        rows["name"] += " (" + rows["code"] + ")"
    scale = scale or scale_for(rows["value"].to_numpy(), figures.is_change)
    columns = ["value", "code", "name", "shown"]
    regions = [
        _polygon(outlines.shapes[row["code"]]) | row for row in rows[columns].to_dict("records")
    ]
    chart = hv.Polygons(regions, vdims=columns).opts(
        color="value",
        line_color="#7b8794",
        line_width=0.4,
        nonselection_alpha=1,
        hover_line_color=INK,
        hover_line_width=1.5,
        clabel=on_canvas(axis_title(figures.units, figures.is_change)),
        colorbar=True,
        colorbar_position="bottom",
        colorbar_opts=legend(),
        tools=[hover()],
        **scale.options(),
    )
    if marked in outlines.shapes:
        rings = [np.vstack([part[0], part[0][:1]]) for part in outlines.shapes[marked]]
        chart *= hv.Path(rings).opts(color=INK, line_width=2.5)
    if outlines.are_tiles:
        rows[["x", "y"]] = [corners(outlines.shapes[code]).mean(axis=0) for code in rows["code"]]
        rows["label"] = rows["code"] + "\n" + rows["text"]
        rows["ink"] = [scale.ink(value) for value in rows["value"]]
        chart *= hv.Labels(rows, ["x", "y"], ["label", "ink"]).opts(
            text_color="ink", text_font_size="12px"
        )
    notes = [
        "Grey: no value." * bool(rows["value"].isna().any()),
        "A few regions lie beyond the colour scale." * scale.is_cut,
        "Remote regions are at the top left." * bool(set(outlines.moved) & set(rows["code"])),
    ]
    footer = [" ".join(filter(None, notes)), outlines.credit]
    return chart.opts(
        responsive=True,
        height=480 if outlines.are_tiles else 640,
        xaxis=None,
        yaxis=None,
        show_legend=False,
        toolbar=None if outlines.are_tiles else "right",
        hooks=[plain, partial(_as_map, footer)],
    )


def _polygon(shape: Shape) -> dict[str, Any]:
    points = np.vstack([piece for part in shape for piece in (part[0], _GAP)][:-1]).round(2)
    return {"x": points[:, 0], "y": points[:, 1], "holes": [part[1:] for part in shape]}


def _as_map(footer: list[str], plot: Any, _: object) -> None:
    """A kilometre is as long across as up, whatever the width of the page."""
    figure = plot.state
    figure.x_range, figure.y_range = (DataRange1d(range_padding=0.02) for _ in "xy")
    figure.match_aspect = True
    figure.grid.visible = False
    for line in filter(None, footer):
        small = Title(
            text=on_canvas(line),
            text_font=FONT,
            text_font_size="11px",
            text_font_style="normal",
            text_color="#52606d",
            standoff=2,
        )
        figure.add_layout(small, "below")
