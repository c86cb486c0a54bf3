"""Where the built-in data set and scenarios are, in a wheel and in a checkout."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["stores", "scenarios"]) -> Path:
    package = Path(__file__).resolve().parent.parent
    in_wheel = package / "_bundled" / folder
    return in_wheel if in_wheel.is_dir() else package.parent / folder
