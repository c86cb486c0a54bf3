"""Market arrays as a labelled data set."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array
from capri_dist.data.schema import FIXED_LABELS, MARKET_VARIABLES
from capri_dist.data.world.quotas import Quota, quota_variables


def market_dataset(
    arrays: Mapping[str, Array], blocks: Mapping[str, str], quotas: Sequence[Quota]
) -> xr.Dataset:
    """`arrays` holds all variables but the quotas'; `blocks` maps each block to its name."""
    arrays = {**arrays, **quota_variables(quotas, len(blocks))}
    labels = {dim: list(blocks) for dim in ("block", "exporter", "importer")}
    labels |= {dim: list(FIXED_LABELS[dim]) for dim in ("item", "use", "solid", "gas")}
    labels["quota"] = [quota.name for quota in quotas]
    variables = {
        name: (dims, np.array(arrays[name], np.float64), {"units": units, "long_name": long_name})
        for name, (dims, units, long_name) in MARKET_VARIABLES.items()
    }
    return xr.Dataset(variables, labels | {"block_name": ("block", list(blocks.values()))})
