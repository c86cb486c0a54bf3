"""Results go to standard output, and everything else to standard error."""

import io
import sys
import time
from collections.abc import Callable, Iterable, Sequence

SCREEN = 80  # columns that a table may count on


def tolerate_any_encoding() -> None:
    """A region's name must not stop a command whose output is in a legacy code page."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


def printable(text: str) -> str:
    """A title or a file name may hold characters that a terminal would obey."""
    return "".join(
        letter if letter.isprintable() or letter.isspace() else repr(letter)[1:-1]
        for letter in text
    )


def report(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)


def progress_lines() -> Callable[[str], None]:
    start = time.monotonic()
    return lambda line: report(f"{time.monotonic() - start:5.1f} s  {line}")


def show(text: str, indent: int = 0) -> None:
    """A paragraph, wrapped to the terminal."""
    from rich.padding import Padding

    _render(Padding(printable(text), (0, 0, 0, indent), expand=False))


def show_table(heads: Sequence[str], rows: Iterable[Sequence[str]], numbers: int = 0) -> None:
    """The last `numbers` columns stand to the right and never wrap. No text is cut off."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for i, head in enumerate(heads):
        if i < len(heads) - numbers:
            table.add_column(printable(head), overflow="fold")
        else:
            table.add_column(printable(head), justify="right", no_wrap=True)
    for row in rows:
        table.add_row(*map(printable, row))
    _render(table)


def _render(block: object) -> None:
    from rich.console import Console

    console = Console(markup=False, emoji=False, highlight=False)
    # On a narrower screen, lines that run over are better than figures that lose digits.
    console.width = max(console.width, SCREEN)
    with console.capture() as captured:
        console.print(block)
    for line in captured.get().splitlines():
        print(line.rstrip())
