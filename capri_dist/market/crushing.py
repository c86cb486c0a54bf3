"""Oilseed crushing: oil and cake come in fixed yields from the seed."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.coefficients import coefficient
from capri_dist.catalog.market import CRUSHING, ITEMS
from capri_dist.catalog.positions import among
from capri_dist.catalog.ratios import ratio
from capri_dist.market.response import Response

# Seed -> its oil and cake, both over all items.
_MAKES = np.array([among(ITEMS, CRUSHING.get(item, ())) for item in ITEMS], dtype=float)
IS_CRUSHED_PRODUCT = _MAKES.any(axis=0)


class Crushing:
    """Crush follows its margin: the value of the oil and cake, less the price of the seed."""

    def __init__(
        self, processed: Array, production: Array, price: Array, elasticity: Array
    ) -> None:
        crush = processed * _MAKES.any(axis=1)
        self._yield = ratio(production, crush @ _MAKES)
        margin = coefficient("crushing_margin_share") * (self._yield * price) @ _MAKES.T
        self.response = Response.of(crush, elasticity, margin)

    def gain(self, price_rise: Array, user_price_rise: Array) -> Array:
        return np.asarray((self._yield * price_rise) @ _MAKES.T - user_price_rise)

    def output(self, crush: Array) -> Array:
        return np.asarray(self._yield * (crush @ _MAKES))
