"""What the loop asks of the centre, and the two centres: the world market, and fixed prices."""

from abc import ABC, abstractmethod

import numpy as np

from capri_dist.catalog.arrays import Array, Mask
from capri_dist.data.schema import BaseYear
from capri_dist.market.farm_link import FarmTerms, LinearSupply
from capri_dist.market.newton import Function, Newton, Problem
from capri_dist.market.preconditioner import factorise
from capri_dist.market.unknowns import condition_name
from capri_dist.market.world import World
from capri_dist.policy.premiums import Premiums


class Centre(ABC):
    """A state is the vector of all unknowns; those that do not exist keep their start values."""

    def __init__(self, base: BaseYear, start: Array, exists: Mask, bounded: Mask) -> None:
        self._base = base
        self.start, self.exists, self._bounded = start, exists, bounded[exists]
        self._newton = Newton()

    @abstractmethod
    def signals(self, state: Array) -> FarmTerms: ...

    @abstractmethod
    def _conditions(self, state: Array, supply: LinearSupply) -> Array: ...

    @abstractmethod
    def _factorise(
        self, state: Array, supply: LinearSupply, own: Array, other: Array
    ) -> Function: ...

    def residual(self, state: Array, supply: LinearSupply) -> Array:
        """The relative imbalance of each condition that exists."""
        problem, x = self._problem(supply), state[self.exists]
        return problem.residual(x, problem.conditions(x))

    def clear(self, state: Array, supply: LinearSupply, tolerance: float) -> Array:
        return self.state(self._newton.solve(self._problem(supply), state[self.exists], tolerance))

    def state(self, existing: Array) -> Array:
        state = self.start.copy()
        state[self.exists] = existing
        return state

    def describe(self, condition: int) -> str:
        """Counted from the end, where both centres keep the ceilings."""
        position = int(np.flatnonzero(self.exists)[condition]) - len(self.exists)
        return condition_name(position, self._base.farms, self._base.market)

    def _problem(self, supply: LinearSupply) -> Problem:
        return Problem(
            lambda x: self._conditions(self.state(x), supply)[self.exists],
            self._bounded,
            lambda x, own, other: self._factorise(self.state(x), supply, own, other),
        )


class WorldMarket(Centre):
    def __init__(self, world: World) -> None:
        super().__init__(world.base, world.start.flat(), world.exists, world.bounded)
        self.world = world
        self.unknowns = world.start.holding

    def signals(self, state: Array) -> FarmTerms:
        return self.world.signals(self.unknowns(state))

    def _conditions(self, state: Array, supply: LinearSupply) -> Array:
        return self.world.conditions(self.unknowns(state), supply)

    def _factorise(self, state: Array, supply: LinearSupply, own: Array, other: Array) -> Function:
        return factorise(self.world, self.unknowns(state), supply, own, other)


class FixedPrices(Centre):
    """No market: the only unknowns are the cuts of premiums, 1 - cut factor."""

    def __init__(self, base: BaseYear, premiums: Premiums) -> None:
        exists = premiums.can_bind.ravel()
        super().__init__(base, 1 - premiums.cut_factor.ravel(), exists, exists)
        self._premiums = premiums

    def signals(self, state: Array) -> FarmTerms:
        return FarmTerms.base_signals(1 - state.reshape(self._premiums.ceiling.shape))

    def _conditions(self, state: Array, supply: LinearSupply) -> Array:
        signals = self.signals(state)
        return self._premiums.room(signals.schemes, supply.at(signals).schemes).ravel()

    def _factorise(self, state: Array, supply: LinearSupply, own: Array, other: Array) -> Function:
        return lambda right: np.asarray(right / (own + other))
