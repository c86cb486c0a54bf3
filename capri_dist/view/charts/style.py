"""Colours that the colour-blind can tell apart, and the look that all charts share."""

from dataclasses import dataclass
from typing import Any

import hvplot.pandas  # noqa: F401  (gives frames their `.hvplot`)
import numpy as np
from bokeh.core.properties import value
from bokeh.models import CustomJSTickFormatter, HoverTool, LinearAxis, Text
from bokeh.palettes import BrBG, YlGnBu, interp_palette
from numpy.typing import NDArray

Chart = Any  # a HoloViews object; the package has no types

# The scales are ColorBrewer's, by Cynthia Brewer.
FALL, RISE, LEVEL = "#bf812d", "#1f857d", "#3b76af"
INK, FAINT, NO_VALUE = "#1f2933", "#e4e7eb", "#a3a9b0"
FONT = "Helvetica, Arial, sans-serif"
_DIVERGING = list(interp_palette(BrBG[11][::-1][1:-1], 101))
_SEQUENTIAL = list(interp_palette(YlGnBu[9][::-1][:-1], 101))
_TAIL = 0.02  # share of the values that may lie beyond the colours
_MANY = 20


@dataclass(frozen=True)
class Scale:
    palette: list[str]
    low: float
    high: float
    is_cut: bool

    def colour(self, value: float) -> str:
        if not np.isfinite(value):
            return NO_VALUE
        share = np.clip((value - self.low) / (self.high - self.low), 0, 1)
        return self.palette[round(float(share) * (len(self.palette) - 1))]

    def ink(self, value: float) -> str:
        """The colour of text that stands on the value's colour."""
        red, green, blue = bytes.fromhex(self.colour(value)[1:7])
        return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 135 else "white"

    def options(self) -> dict[str, object]:
        return {
            "cmap": self.palette,
            "clim": (self.low, self.high),
            "clipping_colors": {"NaN": NO_VALUE},
        }


def scale_for(values: NDArray[np.float64], is_change: bool, cut: bool = True) -> Scale:
    """Changes, and levels of both signs, centre on zero. A few outliers do not pale the rest."""
    known = values[np.isfinite(values)]
    sizes = np.abs(known[known != 0])
    end = float(sizes.max()) if sizes.size else 1.0
    most = float(np.quantile(sizes, 1 - _TAIL, method="lower")) if sizes.size > _MANY else end
    is_cut = cut and end > 1.5 * most
    end = most if is_cut else end
    if is_change or (known < 0).any():
        return Scale(_DIVERGING, -end, end, is_cut)
    return Scale(_SEQUENTIAL, 0.0, end, is_cut)


def legend() -> dict[str, object]:
    return {
        "formatter": _ticks(),
        "height": 10,
        "width": 320,
        "bar_line_color": None,
        "major_label_text_font": FONT,
        "title_text_font": FONT,
        "title_text_font_size": "12px",
        "title_text_font_style": "normal",
    }


def _ticks() -> CustomJSTickFormatter:
    return CustomJSTickFormatter(
        code="""
        const small = tick != 0 && Math.abs(tick) < 1e-4
        const text = small ? tick.toExponential(1)
            : tick.toLocaleString("en", {maximumSignificantDigits: 7})
        return text.replace("-", "−")"""
    )


def hover() -> HoverTool:
    """Bokeh escapes the columns `name` and `shown`."""
    return HoverTool(tooltips="<b>@name</b><br>@shown", visible=False)


def finished(chart: Chart, height: int, *hooks: object, **options: object) -> Chart:
    return chart.opts(
        responsive=True,
        height=height,
        show_legend=False,
        toolbar=None,
        hooks=[*hooks, plain],
        **options,
    )


def plain(plot: Any, _: object) -> None:
    figure = plot.state
    figure.outline_line_color = None
    figure.output_backend = "canvas"
    figure.toolbar.update(logo=None, active_scroll=None)
    if figure.toolbar_location is None:
        figure.toolbar.active_drag = None
    for labels in figure.select(Text):
        labels.text_font = value(FONT)
    figure.title.update(text_font=FONT, text_font_size="13px", text_font_style="normal")
    figure.ygrid.visible = False
    figure.xgrid.grid_line_color = FAINT
    for axis in figure.axis:
        if isinstance(axis, LinearAxis):
            axis.update(formatter=_ticks())
            axis.ticker.desired_num_ticks = 4
        axis.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None)
        axis.update(major_label_text_font=FONT, major_label_text_font_size="12px")
        axis.update(axis_label_text_font=FONT, axis_label_text_font_size="12px")
        axis.update(axis_label_text_font_style="normal", major_label_text_color=INK)
