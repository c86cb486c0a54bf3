"""Each type's share of each branch: closest to a first guess and to the survey's totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array, Index, Mask, sum_by
from capri_dist.catalog.farm import FODDER
from capri_dist.catalog.farm_types import FARM_TYPES, RESIDUAL
from capri_dist.catalog.places import state_of
from capri_dist.catalog.positions import among
from capri_dist.catalog.ratios import ratio
from capri_dist.data.farm_types.branches import branch_levels, fodder_fed, shares
from capri_dist.data.farm_types.dust import without_dust
from capri_dist.data.farm_types.measures import MEASURES, Measures
from capri_dist.data.farm_types.survey import Survey
from capri_dist.data.farms.assumptions import assumed, table
from capri_dist.data.farms.reconcile import Identities, closest, numbered

_FODDER = slice(-len(FODDER), None)
# The survey's crop output includes some fodder and ours does not, so it is no target for these.
_IS_FITTED = ~np.outer(
    among(FARM_TYPES, ("milk", "grazing_livestock")), among(MEASURES, ("crop_output",))
)


@dataclass(frozen=True)
class Split:
    """Arrays run over region (r) or survey area, then type (t), then branch (b) or measure."""

    farms: xr.Dataset
    survey: Survey

    @cached_property
    def measures(self) -> Measures:
        return Measures.of(self.farms)

    @cached_property
    def targets(self) -> Array:
        """Our totals of each area, divided among the types as the survey divides its own.

        The residual has the share of the state's farmland that the survey does not represent.
        """
        survey = self.survey
        ours = survey.by_area(self.measures.totals(self._branches).sum(axis=1))
        states = list(map(state_of, self.farms["region"].values))
        state = np.zeros(len(ours), dtype=np.int64)
        state[survey.area] = np.unique(states, return_inverse=True)[1]
        seen, farmed = (sum_by(state, land, 0) for land in (survey.land.sum(axis=1), ours[:, 0]))
        outside = np.maximum(1 - seen / farmed, assumed("least_residual_share"))[state, None]
        outside = outside * [1 if m == "land" else assumed("residual_intensity") for m in MEASURES]
        share = shares(np.stack([getattr(survey, name) for name in MEASURES], axis=2))
        share *= 1 - outside[:, None]
        share[:, RESIDUAL] = outside
        return np.asarray(shares(share) * ours[:, None])

    def levels(self) -> Array:
        """By region, type and activity. Types that turn out too small go, and the fit repeats."""
        exists = self.targets.sum(axis=2)[self.survey.area] > 0
        while True:
            guess = self._first_guess(exists)
            herds = self._fitted(guess, ("livestock",)) @ self._branches
            # Each type starts with the fodder that it feeds. What no herd eats is a cash crop.
            fed = shares(fodder_fed(herds, self.farms))
            guess[..., _FODDER] = np.where(fed.any(axis=1, keepdims=True), fed, guess[..., _FODDER])
            level = self._fitted(guess, MEASURES) @ self._branches
            level = without_dust(level, self.farms["level"].values)
            is_dust = self._is_dust(level) & exists
            if not is_dust.any():
                return level
            exists &= ~is_dust

    def spread(self, totals: Array, level: Array) -> Array:
        """An area's farms or workers of each type, over its regions in proportion to size."""
        size = self.measures.size(level)
        return ratio(totals, self.survey.by_area(size))[self.survey.area] * size

    @cached_property
    def _branches(self) -> Array:
        return branch_levels(self.farms)

    def _first_guess(self, exists: Mask) -> Array:
        """A branch goes to the types by their land or livestock, times their profiles.

        Within an area, a type is then taken to lie where the branches of this guess do.
        """
        profiles, area = table("type_profiles"), self.survey.area
        basis = [MEASURES.index(name) for name in profiles["share_of"]]
        claim = self.targets[..., basis] * profiles.select(*FARM_TYPES).to_numpy().T
        # Fodder starts out like the first branch, grains.
        claim = claim[..., [*range(len(basis)), *[0] * len(FODDER)]][area] * exists[..., None]
        size = np.einsum("rtb,rb->rt", shares(claim), self.measures.size(self._branches))
        return shares(claim * ratio(size, self.survey.by_area(size)[area])[..., None])

    def _fitted(self, guess: Array, measures: tuple[str, ...]) -> Array:
        """Shares that sum to 1, and that meet the targets as far as their looseness says.

        A target is an identity with a spare cell. That holds what the type has too little, plus
        the area's total, so that it stays positive.
        """
        area, size = self.survey.area, self.measures.size(self._branches)
        weights = self.measures.totals(self._branches)
        spare = np.broadcast_to(self.targets.sum(axis=1, keepdims=True), self.targets.shape)

        def cells(of_shares: Array | Index, of_spare: Array | Index | float) -> np.ndarray:
            parts = np.broadcast_to(of_shares, guess.shape), np.broadcast_to(of_spare, spare.shape)
            return np.concatenate(parts, axis=None)

        whole = np.ones(size.shape)
        identities = [Identities("regions' levels", cells(numbered(whole)[:, None], -1), whole)]
        for i in map(MEASURES.index, measures):
            target = self.targets[..., i]
            number = np.where((target > 0) & _IS_FITTED[:, i], numbered(target), -1)[..., None]
            group = cells(number[area], np.where(np.arange(len(MEASURES)) == i, number, -1))
            weight = cells(weights[:, None, :, i], 1.0)
            identities.append(Identities("survey's totals", group, target + spare[..., i], weight))

        looseness = ratio(1, size)
        looseness[:, _FODDER] *= assumed("fodder_looseness")
        area_size = self.survey.by_area(size.sum(axis=1))[:, None, None]
        spare_looseness = assumed("survey_looseness") * ratio(self.targets, area_size)
        fitted = closest(
            cells(guess, spare), identities, cells(looseness[:, None], spare_looseness)
        )
        return fitted[: guess.size].reshape(guess.shape)

    def _is_dust(self, level: Array) -> Mask:
        size = self.measures.size(level)
        is_few = self.spread(self.survey.farms, level) < assumed("least_type_farms")
        is_few[:, RESIDUAL] = False
        is_landless = self.measures.totals(level)[..., MEASURES.index("land")] == 0
        is_small = is_few | is_landless | (shares(size) < assumed("least_type_share"))
        return np.asarray(is_small & (size < size.max(axis=1, keepdims=True)))
