"""The parts of a page, and their text as HTML. All text from a store is escaped here."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files

import polars as pl

from capri_dist.view.charts.style import Chart
from capri_dist.view.frames import csv_text

_LONG = 40  # rows, beyond which a table scrolls
DOWNLOAD = "Download table (CSV)"
STYLE = (files(__package__) / "style.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Card:
    title: str = ""
    caption: str = ""
    chart: Chart | None = None
    body: str = ""  # HTML from the functions below
    frame: pl.DataFrame | None = None  # the table to download
    is_wide: bool = False
    rows: int = 1  # how many cards stand beside it

    @property
    def place(self) -> dict[str, str]:
        """Its CSS in the page's grid."""
        return {"grid-column": "1 / -1"} if self.is_wide else {"grid-row": f"span {self.rows}"}

    def html(self) -> str:
        """All but the chart."""
        title = f"<h2>{escape(self.title)}</h2>" if self.title else ""
        caption = f'<p class="caption">{escape(self.caption)}</p>' if self.caption else ""
        return title + caption + self.body

    @property
    def file_name(self) -> str:
        return (re.sub(r"[^a-z0-9]+", "-", self.title.lower()).strip("-")[:60] or "table") + ".csv"

    def csv(self) -> bytes:
        """With the mark by which Excel knows UTF-8."""
        assert self.frame is not None
        return csv_text(self.frame).encode("utf-8-sig")


def notice(text: str) -> Card:
    return Card(body=f'<p class="notice">{escape(text)}</p>', is_wide=True)


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], numbers: int = 0) -> str:
    """The last `numbers` columns stand to the right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        kinds = [""] * (len(cells) - numbers) + [' class="number"'] * numbers
        parts = (f"<{tag}{k}>{escape(x)}</{tag}>" for k, x in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    head = f"<thead>{line('th', heads)}</thead>" if any(heads) else ""
    body = [line("td", row) for row in rows]
    kinds = "scroll long" if len(body) > _LONG else "scroll"
    return f'<div class="{kinds}"><table>{head}<tbody>{"".join(body)}</tbody></table></div>'


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def headlines(entries: Iterable[tuple[str, str, str]]) -> Card:
    """Each has a name, a large figure and a line of detail."""
    tiles = (
        f"<div><span>{escape(name)}</span><b>{escape(figure)}</b><span>{escape(more)}</span></div>"
        for name, figure, more in entries
    )
    return Card(body=f'<div class="headlines">{"".join(tiles)}</div>', is_wide=True)
