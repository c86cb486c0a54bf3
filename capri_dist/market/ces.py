"""Constant elasticity of substitution, in calibrated share form."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from capri_dist.catalog.arrays import Array, Index, sum_by
from capri_dist.catalog.ratios import ratio

_COBB_DOUGLAS = 1e-6  # an elasticity this near to 1 takes the limit of the formula


@dataclass(frozen=True)
class Nests:
    """Members grouped into nests. Prices are logarithms of the ratio to the base year."""

    nest: Index  # member
    share: Array  # member: of its nest's base-year value
    elasticity: Array  # nest

    @classmethod
    def of(cls, nest: Index, value: Array, elasticity: Array) -> Self:
        return cls(nest, ratio(value, sum_by(nest, value, len(elasticity))[nest]), elasticity)

    def solve(self, log_price: Array) -> tuple[Array, Array]:
        """The nests' log prices, and each member's log quantity per unit of its nest.

        P = (Σ share p^(1-σ))^(1/(1-σ)), and q / Q = (p / P)^-σ. An empty nest keeps its price.
        """
        power, nests = 1 - self.elasticity, len(self.elasticity)
        total = sum_by(self.nest, self.share * np.exp(power[self.nest] * log_price), nests)
        index = ratio(np.log(np.where(total == 0, 1.0, total)), power)
        limit = np.abs(power) < _COBB_DOUGLAS
        if limit.any():
            index = np.where(limit, sum_by(self.nest, self.share * log_price, nests), index)
        return index, self.elasticity[self.nest] * (index[self.nest] - log_price)
