"""Totals of a base year that checks, aggregation and reports share."""

import numpy as np
import xarray as xr

from capri_dist.catalog.farm import CROPS, GRASSLAND, LAND_TYPES
from capri_dist.catalog.places import state_of
from capri_dist.catalog.positions import among


def total(farms: xr.Dataset, name: str) -> xr.DataArray:
    """A figure per hectare or head, summed over each region's hectares and herds."""
    summed: xr.DataArray = xr.dot(farms["level"], farms[name], dim="activity")
    return summed


def land_area(farms: xr.Dataset) -> xr.DataArray:
    """1000 ha, by region and land type."""
    activities = farms["activity"].values
    is_grass = among(activities, GRASSLAND)
    uses = np.array([among(activities, CROPS) & ~is_grass, is_grass], dtype=float)
    by_land = xr.DataArray(uses, {"land": list(LAND_TYPES), "activity": activities})
    area: xr.DataArray = xr.dot(farms["level"], by_land, dim="activity")
    return area


def sum_into(values: xr.DataArray, dim: str, groups: list[str], new_dim: str) -> xr.DataArray:
    """Sums along `dim`, whose labels belong to `groups`. The new labels come sorted."""
    labels, group = np.unique(groups, return_inverse=True)
    values = values.reset_coords(drop=True).transpose(dim, ...)
    sums = np.zeros((len(labels), *values.shape[1:]))
    np.add.at(sums, group, values.values)
    others = {other: values[other].values for other in values.dims[1:]}
    return xr.DataArray(sums, {new_dim: labels, **others}, (new_dim, *values.dims[1:]))


def by_state(values: xr.DataArray) -> xr.DataArray:
    return sum_into(values, "region", list(map(state_of, values["region"].values)), "state")


def premiums_paid(farms: xr.Dataset) -> xr.DataArray:
    """Million EUR by state and scheme: the claims, up to the ceiling."""
    claims = by_state(total(farms, "premium")) / 1000
    return claims.clip(max=farms["premium_ceiling"])
