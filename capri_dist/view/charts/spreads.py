"""How a figure varies over the members of an ensemble."""

from itertools import pairwise

import holoviews as hv
import numpy as np
import pandas as pd

from capri_dist.catalog.arrays import Array
from capri_dist.view.charts.figures import Figures, axis_title
from capri_dist.view.charts.style import INK, LEVEL, Chart, finished, hover
from capri_dist.view.charts.wording import number, on_canvas

_HEIGHT = 290
_MOST_BINS = 30


def histogram(members: Array, summary: Figures) -> Chart:
    """With a line at the median, and dashes at the ends of the interval."""
    known = members[np.isfinite(members)]
    # Members that agree but for rounding make one bar.
    same = known.size and np.ptp(known) <= 1e-9 * np.abs(known).max()
    bins = 1 if same else int(np.clip(np.sqrt(known.size), 6, _MOST_BINS))
    counts, edges = np.histogram(np.full(known.size, known[0]) if same else known, bins)
    if known.size and (known == known.round()).all() and np.ptp(known) < _MOST_BINS:
        counts, edges = np.histogram(known, np.arange(known.min() - 0.5, known.max() + 1))
    rows = pd.DataFrame({"start": edges[:-1], "end": edges[1:], "floor": 0, "count": counts})
    rows["name"] = [f"{number(a)} to {number(b)}" for a, b in pairwise(edges)]
    rows["shown"] = [f"{count:,} members" for count in counts]
    chart = hv.Rectangles(rows, ["start", "floor", "end", "count"], ["name", "shown"]).opts(
        color=LEVEL, line_color="white", tools=[hover()]
    )
    for mark, dash in (
        (summary.low, "dashed"),
        (summary.values, "solid"),
        (summary.high, "dashed"),
    ):
        if mark is not None and np.isfinite(mark):
            chart *= hv.VLine(float(mark)).opts(color=INK, line_width=1.5, line_dash=dash)
    title = on_canvas(axis_title(summary.units, summary.is_change))
    return finished(chart, _HEIGHT, xlabel=title, ylabel="members", padding=(0.04, (0, 0.05)))


def scatter(draws: Array, members: Array, numbers: Array, factor: str, summary: Figures) -> Chart:
    rows = pd.DataFrame({"draw": draws, "value": members, "name": [f"member {n}" for n in numbers]})
    rows["shown"] = [
        f"{number(x)} → {summary.text(y)}" for x, y in zip(draws, members, strict=True)
    ]
    chart = rows.hvplot.scatter(
        x="draw", y="value", hover_cols=["name", "shown"], hover=False, responsive=True
    )
    return finished(
        chart.opts(color=LEVEL, alpha=0.6, size=6, tools=[hover()]),
        _HEIGHT,
        xlabel=on_canvas(factor),
        ylabel=on_canvas(axis_title(summary.units, summary.is_change)),
        show_grid=True,
    )
