"""A figure for each region, on its boundaries or on the states' tiles."""

from functools import partial
from typing import Any

import holoviews as hv
import pandas as pd
import xarray as xr
from bokeh.core.properties import field
from bokeh.models import ColumnDataSource, DataRange1d
from bokeh.models.annotations.labels import Title

from capri_dist.catalog.places import STATES
from capri_dist.view.charts.figures import Figures, axis_title
from capri_dist.view.charts.outlines import Outlines, Shape, corners, read_boundaries, tiles
from capri_dist.view.charts.style import FONT, INK, Chart, Scale, hover, legend, plain, scale_for
from capri_dist.view.charts.wording import on_canvas

PLACES = ("region", "state")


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
    scale = scale or scale_for(rows["value"].to_numpy(), figures.is_change)
    rows[["x", "y"]] = [corners(outlines.shapes[code]).mean(axis=0) for code in rows["code"]]
    rows["ink"] = [scale.ink(value) for value in rows["value"]]
    chart = hv.Points(rows, ["x", "y"], ["value", "code"]).opts(
        color="value",
        visible=False,
        clabel=on_canvas(axis_title(figures.units, figures.is_change)),
        colorbar=True,
        colorbar_position="bottom",
        colorbar_opts=legend(),
        **scale.options(),
    )
    notes = [
        "Grey: no value." * bool(rows["value"].isna().any()),
        "A few regions lie beyond the colour scale." * scale.is_cut,
        "Remote regions are at the top left." * bool(set(outlines.moved) & set(rows["code"])),
    ]
    footer = [" ".join(filter(None, notes)), outlines.credit]
    return chart.opts(
        responsive=True,
        height=480 if outlines.are_tiles else 620,
        xaxis=None,
        yaxis=None,
        show_legend=False,
        toolbar=None if outlines.are_tiles else "right",
        hooks=[partial(_add_shapes, rows, outlines, marked), partial(_as_map, footer), plain],
    )


def _add_shapes(rows: pd.DataFrame, outlines: Outlines, marked: str, plot: Any, _: object) -> None:
    """The points bring the colour scale. HoloViews' own polygons are far slower to draw."""

    def along(axis: int, shape: Shape) -> list[list[Any]]:
        return [[ring[:, axis].round(2).tolist() for ring in part] for part in shape]

    figure, shapes = plot.state, [outlines.shapes[code] for code in rows["code"]]
    columns = {name: rows[name].tolist() for name in ("code", "name", "shown")}
    columns |= {key: [along(axis, one) for one in shapes] for axis, key in enumerate(("xs", "ys"))}
    colour = field("value", plot.handles["color_color_mapper"])
    regions = figure.multi_polygons(
        source=ColumnDataSource(columns | {"value": rows["value"].to_numpy()}),
        fill_color=colour,
        line_color="#7b8794",
        line_width=0.4,
        name="regions",
    )
    regions.nonselection_glyph = None
    figure.add_tools(hover().clone(renderers=[regions]))
    if marked in columns["code"]:
        xs, ys = ([along(axis, outlines.shapes[marked])] for axis in (0, 1))
        figure.multi_polygons(xs, ys, fill_color=None, line_color=INK, line_width=2.5)
    if outlines.are_tiles:
        figure.text(
            rows["x"].tolist(),
            rows["y"].tolist(),
            text=(rows["code"] + "\n" + rows["text"]).tolist(),
            text_color=rows["ink"].tolist(),
            text_align="center",
            text_baseline="middle",
            text_font_size="12px",
        )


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
