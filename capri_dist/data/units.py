"""The units that solve a programme each: regions, or the farm types within them."""

from pathlib import Path

from capri_dist.catalog.progress import Progress
from capri_dist.data.load import load_base_year
from capri_dist.data.schema import BaseYear


def load_units(
    data: str | Path, units: str, farm_types: str | Path | None, progress: Progress
) -> BaseYear:
    return load_base_year(data, progress)
