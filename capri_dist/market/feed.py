"""Feed outside the EU: animals need energy in proportion to their output."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.coefficients import coefficient
from capri_dist.catalog.ratios import ratio
from capri_dist.market.response import Response


class Feed:
    """The mix of feeds in a GJ has a normalised quadratic cost function.

    A feed's share follows the value of its energy less its price. That value, `energy_value` as a
    multiple of the base year's cost of a GJ, settles where the mix holds exactly one GJ.
    """

    def __init__(
        self, use: Array, user_price: Array, energy: Array, need: Array, production: Array
    ) -> None:
        fed = use @ energy
        self._energy, self.base_energy, self._base_production = energy, fed, production
        self._need = need * ratio(fed, (need * production).sum(axis=1))[:, None]
        self._base_cost = ratio((use * user_price).sum(axis=1), fed)
        self._mix = Response.of(
            ratio(use, fed[:, None]), coefficient("feed_elasticity"), user_price
        )

    def mix(self, price_rise: Array, energy_value: Array) -> Array:
        """t of each feed in a GJ."""
        return self._mix.quantity(self._gain(price_rise, energy_value))

    def energy_gap(self, mix: Array) -> Array:
        return np.asarray(mix @ self._energy - 1)

    def cost_rise(self, price_rise: Array, energy_value: Array) -> Array:
        """The rise of feed cost per tonne of each animal product, in EUR/t."""
        saved = self._mix.profit(self._gain(price_rise, energy_value)).sum(axis=1)
        return np.asarray(self._need * (self._base_cost * (energy_value - 1) - saved)[:, None])

    def use(self, mix: Array, production: Array) -> Array:
        more = (self._need * (production - self._base_production)).sum(axis=1)
        return np.asarray(mix * (self.base_energy + more)[:, None])

    def _gain(self, price_rise: Array, energy_value: Array) -> Array:
        return np.outer(self._base_cost * (energy_value - 1), self._energy) - price_rise
