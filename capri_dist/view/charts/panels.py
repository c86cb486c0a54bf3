"""What `plot` draws: one titled chart, or one for each scenario."""

import textwrap

import holoviews as hv
import xarray as xr

from capri_dist.errors import InputError
from capri_dist.view.charts.figures import INTERVAL, Figures
from capri_dist.view.charts.fitting import fitting_chart
from capri_dist.view.charts.maps import PLACES
from capri_dist.view.charts.spreads import histogram
from capri_dist.view.charts.style import Chart, scale_for
from capri_dist.view.charts.wording import capital, on_canvas

_TITLE_WIDTH = 70
_WIDTH, _GRID_WIDTH = 760, 1000


def titled_charts(results: xr.DataTree, array: xr.DataArray, is_change: bool) -> Chart:
    if "scenario" not in array.dims:
        array = array.expand_dims("scenario")
    array = array.squeeze([d for d in array.dims if d != "scenario" and array.sizes[d] == 1])
    dims = [str(dim) for dim in array.dims if dim not in ("scenario", "member")]
    _refuse_too_many(array, dims)
    array = array.compute()
    figures = Figures.of(results, array, is_change)
    count = array.sizes["scenario"]
    if not dims and (count > 1 or "member" not in array.dims):
        return _titled(*fitting_chart(results, figures), figures, "")
    scale = scale_for(figures.values.values.ravel(), is_change)
    charts = []
    for i, scenario in enumerate(figures.labels("scenario")):
        one = figures.at({"scenario": i})
        if dims:
            chart, note = fitting_chart(results, one, scale=scale)
        else:
            chart, note = histogram(array.isel(scenario=i).values, one), ""
        charts.append(_titled(chart, note, one, scenario))
    return charts[0] if count == 1 else hv.Layout(charts).cols(1).opts(shared_axes=False)


def _refuse_too_many(array: xr.DataArray, dims: list[str]) -> None:
    if len(dims) <= 2 and not (
        len(dims) == 2 and any(array.sizes[d] > 27 for d in dims if d in PLACES)
    ):
        return
    dim = next(dim for dim in dims if dim not in PLACES)
    raise InputError(
        f"one chart cannot show {', '.join(dims)} at once. Choose one label or group, as in "
        f"{dim}={str(array[dim].values[0])!r}, or {dim}='all' for a total."
    )


def _titled(chart: Chart, note: str, figures: Figures, scenario: str) -> Chart:
    lines = [
        capital(str(figures.values.attrs["long_name"])),
        ", ".join(filter(None, [scenario, *figures.chosen()])),
        " ".join(
            [f"Median of the members; interval {INTERVAL}." * (figures.low is not None), note]
        ),
    ]
    title = "\n".join(textwrap.fill(line.strip(), _TITLE_WIDTH) for line in lines if line.strip())
    options = chart.opts.get("plot").kwargs

    # HoloViews would read braces in a title as fields.
    def set_title(plot: Chart, _: object) -> None:
        plot.state.title.text = on_canvas(title, len(title))

    return chart.opts(
        hooks=[*options["hooks"], set_title],
        responsive=False,
        width=_GRID_WIDTH if len(figures.dims) == 2 else _WIDTH,
        height=options["height"] + 22 * (title.count("\n") + 1),
    )
