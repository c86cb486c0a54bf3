"""Dairies: raw milk is split into fat and protein, which the products use up."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.coefficients import coefficient, coefficients
from capri_dist.catalog.market import DAIRY_PRODUCTS, ITEMS, MILK_SOLIDS
from capri_dist.catalog.positions import among
from capri_dist.catalog.ratios import ratio
from capri_dist.market.response import Response

IS_DAIRY_PRODUCT = among(ITEMS, DAIRY_PRODUCTS)
MILK = list(ITEMS).index("MILK")


class Dairies:
    """Each product follows its price less the value of its fat and protein.

    `solids_value` (block, solid) and `intake` (block) are multiples of the base year's.
    """

    def __init__(
        self, processed: Array, production: Array, price: Array, user_price: Array, solids: Array
    ) -> None:
        products = production * IS_DAIRY_PRODUCT
        self.base_intake = processed[:, MILK]
        self._solids = solids * IS_DAIRY_PRODUCT[:, None]
        self.base_solids = products @ self._solids
        shares = coefficients("milk_value_share", MILK_SOLIDS) * (self.base_solids > 0)
        self._value_share = ratio(shares, shares.sum(axis=1, keepdims=True))
        milk_value = (self.base_intake * user_price[:, MILK])[:, None]
        self._base_value = ratio(self._value_share * milk_value, self.base_solids)
        self.response = Response.of(products, coefficient("dairy_elasticity"), price)

    def gain(self, price_rise: Array, solids_value: Array) -> Array:
        return price_rise - (self._base_value * (solids_value - 1)) @ self._solids.T

    def solids_left(self, products: Array, intake: Array) -> Array:
        """Fat and protein in the milk less those in the products, over the base year's."""
        return intake[:, None] - ratio(products @ self._solids, self.base_solids)

    def loss_on_milk(self, log_user_price: Array, solids_value: Array) -> Array:
        """The price of raw milk less the value of its fat and protein, over the base price."""
        worth = (self._value_share * solids_value).sum(axis=1)
        return np.asarray(np.exp(log_user_price[:, MILK]) - worth)
