"""The chart that fits the dimensions of some figures."""

import xarray as xr

from capri_dist.view.charts.bars import MOST_BARS, bars, grid, largest
from capri_dist.view.charts.figures import Figures
from capri_dist.view.charts.maps import PLACES, outlines_for, regional_map
from capri_dist.view.charts.style import Chart, Scale
from capri_dist.view.charts.wording import spaced

_MOST_COLUMNS = 10


def fitting_chart(
    results: xr.DataTree, figures: Figures, marked: str = "", scale: Scale | None = None
) -> tuple[Chart, str]:
    """For one dimension or two. The text says what the chart leaves out."""
    first, *_ = figures.dims
    is_regional = len(figures.dims) == 1 and first in PLACES
    if is_regional and (outlines := outlines_for(results, figures.labels(first))):
        return regional_map(figures, outlines, marked, scale), ""
    return without_map(figures)


def without_map(figures: Figures, most: int = MOST_BARS) -> tuple[Chart, str]:
    shown, notes = figures, []
    for dim, limit in zip(figures.dims, (most, _MOST_COLUMNS), strict=False):
        shown = largest(shown, dim, limit)
        if (count := figures.values.sizes[dim]) > limit:
            notes.append(f"By {spaced(dim)}, the {limit} of {count} that lie furthest from zero.")
    return (bars if len(shown.dims) == 1 else grid)(shown), " ".join(notes)
