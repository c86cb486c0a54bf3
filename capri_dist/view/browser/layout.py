"""Cards and controls as Panel objects."""

import io
from collections.abc import Callable
from typing import Any

import holoviews as hv
import panel as pn
from bokeh.models import ColumnDataSource, TapTool

from capri_dist.view.pages.cards import DOWNLOAD, STYLE, Card
from capri_dist.view.pages.choices import Control

_CARD = {
    "background": "white",
    "border": "1px solid #e4e7eb",
    "border-radius": "8px",
    "padding": "14px 16px 8px",
}
GRID = """
:host { display: grid !important; gap: 16px;
        grid-template-columns: repeat(auto-fit, minmax(max(min(100%, 480px), 40%), 1fr)); }
"""
_LINK = """
.bk-btn, .bk-btn:hover { background: none !important; border: none; box-shadow: none; padding: 0; }
.bk-btn a { color: #1f6fb2; font-size: 12.5px; padding: 4px 0; text-align: right; }
"""
_MENU = """
.bk-btn-group .bk-btn { justify-content: left; text-align: left; background: none !important;
          border: none !important; box-shadow: none !important;
          border-radius: 6px !important; font-size: 14px; padding: 7px 10px; }
.bk-btn-group .bk-btn:hover { background: #edf0f2 !important; }
.bk-btn-group .bk-btn.bk-active { background: #dcefed !important; color: #0c5a54; }
"""
_SELECT = (
    "label { font: 600 12.5px Helvetica, Arial, sans-serif; color: #52606d; margin-bottom: 2px; }"
)


def text(html: str = "", **options: Any) -> Any:
    return pn.pane.HTML(
        html,
        stylesheets=[STYLE],
        sizing_mode="stretch_width",
        margin=0,
        disable_math=True,
        **options,
    )


def widget(control: Control) -> Any:
    """Options whose names are alike get their code too."""
    names = list(control.options.values())
    options = {
        name if names.count(name) == 1 else f"{name} ({code})": code
        for code, name in control.options.items()
    }
    shared = {"options": options, "value": control.value, "sizing_mode": "stretch_width"}
    if control.key == "page":
        return pn.widgets.RadioButtonGroup(
            orientation="vertical", stylesheets=[_MENU], margin=(12, 0), **shared
        )
    return pn.widgets.Select(label=control.label, stylesheets=[_SELECT], margin=(5, 0), **shared)


def card_panel(card: Card, on_region: Callable[[str], None]) -> Any:
    parts = [text(card.html())]
    if card.chart is not None:
        figure = hv.render(card.chart, backend="bokeh")
        _report_clicks(figure, on_region)
        parts.append(pn.pane.Bokeh(figure, sizing_mode="stretch_width", margin=0))
    if card.frame is not None:
        download = pn.widgets.FileDownload(
            callback=lambda: io.BytesIO(card.csv()),
            filename=card.file_name,
            label=DOWNLOAD,
            stylesheets=[_LINK],
            align="end",
            margin=0,
        )
        parts.append(download)
    styles = {"min-width": "0", "height": "100%"} | card.place | (_CARD if card.title else {})
    return pn.Column(*parts, styles=styles, sizing_mode="stretch_width", css_classes=["card"])


def _report_clicks(figure: Any, on_region: Callable[[str], None]) -> None:
    shapes = list(figure.select(name="regions"))
    if not shapes:
        return
    figure.add_tools(TapTool(renderers=shapes, visible=False))
    source: ColumnDataSource = shapes[0].data_source

    def clicked(attr: str, old: list[int], new: list[int]) -> None:
        if new:
            on_region(str(source.data["code"][new[0]]))

    source.selected.on_change("indices", clicked)
