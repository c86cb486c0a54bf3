"""Premium rates and ceilings, and the cut factors that keep payments within the ceilings."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array, Index, Mask
from capri_dist.catalog.places import state_of
from capri_dist.catalog.positions import positions
from capri_dist.catalog.ratios import ratio
from capri_dist.catalog.schemes import SCHEMES
from capri_dist.scenario.levers import Levers

MILLION = 1e-3  # million EUR per 1000 EUR
_BASIC = list(SCHEMES).index("basic_payment")


def states_of_regions(farms: xr.Dataset) -> Index:
    return positions(map(state_of, farms["region"].values), farms["state"].values)


@dataclass(frozen=True)
class Premiums:
    """In base-year money."""

    rate: Array  # region, scheme, activity: EUR per ha or head
    ceiling: Array  # state, scheme: million EUR
    claims: Array  # state, scheme: million EUR, at the base year's areas and herds

    @classmethod
    def declared(cls, farms: xr.Dataset, rate: Array, ceiling: Array) -> Self:
        claims = np.zeros_like(ceiling)
        by_region = MILLION * np.einsum("rsa,ra->rs", rate, farms["level"].values)
        np.add.at(claims, states_of_regions(farms), by_region)
        return cls(rate, ceiling, claims)

    @property
    def cut_factor(self) -> Array:
        """min(1, ceiling / claims), at the base year's areas and herds."""
        return np.where(self.claims > self.ceiling, ratio(self.ceiling, self.claims), 1.0)

    @property
    def can_bind(self) -> Mask:
        return np.asarray(np.isfinite(self.ceiling) & (self.claims > 0))

    def room(self, cut_factor: Array, claims: Array) -> Array:
        """ceiling - cut factor · claims, as a share of the scheme's size; 0 with no ceiling."""
        ceiling = np.where(self.can_bind, self.ceiling, 0.0)
        size = np.maximum(ceiling, self.claims) * self.can_bind
        return ratio(ceiling - cut_factor * claims, size)


def base_premiums(farms: xr.Dataset) -> Premiums:
    return Premiums.declared(farms, farms["premium"].values, farms["premium_ceiling"].values)


def premiums_under(farms: xr.Dataset, levers: Levers) -> Premiums:
    """The scenario's premiums, after decoupling.

    Decoupling takes a share of a scheme's rates and ceiling. What that share pays at the base
    year's levels raises the state's basic payment, by the same amount on each eligible hectare.
    """
    index, state = levers.price_index, states_of_regions(farms)
    before = Premiums.declared(farms, levers.premium / index, levers.premium_ceiling / index)
    moved = (levers.decoupling * before.cut_factor * before.claims).sum(axis=1)
    kept = 1 - levers.decoupling

    eligible = farms["premium"].values[:, _BASIC] > 0
    area = np.bincount(state, (eligible * farms["level"].values).sum(axis=1), len(moved))
    rate = before.rate * kept[state, :, None]
    rate[:, _BASIC] += eligible * ratio(moved, MILLION * area)[state, None]
    ceiling = before.ceiling * np.where(np.isfinite(before.ceiling), kept, 1.0)
    ceiling[:, _BASIC] += moved
    return Premiums.declared(farms, rate, ceiling)
