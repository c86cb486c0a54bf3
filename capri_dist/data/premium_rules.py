"""The tables of premium rules, and the regions and activities that their rows cover."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

from capri_dist.catalog.arrays import Mask
from capri_dist.catalog.farm import ACTIVITIES, ACTIVITY_GROUPS
from capri_dist.catalog.positions import positions

YEAR = 2017


def rules(name: str) -> pl.DataFrame:
    path = Path(__file__).parent / "tables" / f"{name}.csv"
    return pl.read_csv(path, infer_schema_length=None).fill_null("")


def regions_in(regions: Iterable[str], areas: str) -> Mask:
    """`areas` are NUTS codes of any level, with spaces between."""
    return np.array([region.startswith(tuple(areas.split())) for region in regions])


def activities_in(labels: str) -> Mask:
    """`labels` are activities or groups, with spaces between."""
    codes = [code for label in labels.split() for code in ACTIVITY_GROUPS.get(label, (label,))]
    chosen = np.zeros(len(ACTIVITIES), dtype=bool)
    chosen[positions(codes, ACTIVITIES)] = True
    return chosen
