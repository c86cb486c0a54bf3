"""Where lines of progress go."""

import sys
from collections.abc import Callable

Progress = Callable[[str], None]


def reporter(progress: bool | Progress) -> Progress:
    """True reports on standard error and False nowhere; a function gets each line."""
    if callable(progress):
        return progress
    return lambda line: print(line, file=sys.stderr, flush=True) if progress else None
