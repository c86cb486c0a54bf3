"""Two-stage Armington trade: home produce against imports, and origins against each other."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array, sum_by
from capri_dist.catalog.ratios import ratio
from capri_dist.market.ces import Nests
from capri_dist.policy.border import Border, Charges
from capri_dist.scenario.levers import Levers


@dataclass(frozen=True)
class Offers:
    """What buyers face, and what they take from each source for a unit of their demand."""

    log_user_price: Array  # block, item: of the Armington aggregate, against the base year
    border_value: Array  # flow: EUR/t, with transport
    charges: Charges
    home_per_unit: Array  # block, item: t/t
    import_per_unit: Array  # flow: t/t


@dataclass(frozen=True)
class Shipments:
    home: Array  # block, item: 1000 t
    imports: Array  # flow: 1000 t


class Trade:
    """Flows that are 0 in the base year stay 0. Demand is in base-year tonnes of the aggregate."""

    def __init__(self, market: xr.Dataset, levers: Levers) -> None:
        matrix = market["trade"].values
        self.base_price: Array = market["price"].values
        self.base_production: Array = matrix.sum(axis=2).T
        self.base_demand: Array = matrix.sum(axis=1).T
        blocks, items = self.base_price.shape
        item, exporter, importer = np.nonzero(matrix * (1 - np.eye(blocks)))
        self.flows = flows = (item, exporter, importer)
        self._seller, self._buyer = exporter * items + item, importer * items + item
        self.transport: Array = market["transport_cost"].values[flows]
        self.base = base = Shipments(np.einsum("ibb->bi", matrix), matrix[flows])
        self.border = Border.of(market, flows, levers)

        base_border = Border.of(market, flows)
        value = self.base_price.ravel()[self._seller] + self.transport
        self.base_pressure = base_border.pressure_at(value, base.imports)
        self._base_landed = value + base_border.charges(value, self.base_pressure).marginal_duty

        spent = self._base_landed * base.imports
        by_source = np.stack([self.base_price * base.home, self.by_buyer(spent)])
        self.base_user_price = ratio(by_source.sum(axis=0), self.base_demand)
        first = levers.armington_elasticity
        second = market["origin_elasticity"].values * ratio(
            first, market["armington_elasticity"].values
        )
        self._origins = Nests.of(self._buyer, spent, second.ravel())
        self._sources = Nests.of(
            np.tile(np.arange(first.size), 2), by_source.ravel(), first.ravel()
        )
        self._home_share = ratio(base.home, self.base_demand)
        self._import_share = base.imports / self.base_demand.ravel()[self._buyer]

    def offers(self, log_price: Array, quota_pressure: Array) -> Offers:
        """Landed price = (seller's price + transport)(1 + ad valorem) + specific duty + rent."""
        value = (self.base_price * np.exp(log_price)).ravel()[self._seller] + self.transport
        charges = self.border.charges(value, quota_pressure)
        landed = value + charges.marginal_duty
        import_price, by_origin = self._origins.solve(np.log(landed / self._base_landed))
        user_price, by_source = self._sources.solve(np.append(log_price, import_price))
        home, imported = by_source.reshape(2, -1)
        return Offers(
            user_price.reshape(log_price.shape),
            value,
            charges,
            self._home_share * np.exp(home.reshape(log_price.shape)),
            self._import_share * np.exp(by_origin + imported[self._buyer]),
        )

    def shipments(self, offers: Offers, demand: Array) -> Shipments:
        imports = offers.import_per_unit * demand.ravel()[self._buyer]
        return Shipments(offers.home_per_unit * demand, imports)

    def sales(self, shipments: Shipments) -> Array:
        exports = sum_by(self._seller, shipments.imports, shipments.home.size)
        return shipments.home + exports.reshape(shipments.home.shape)

    def by_buyer(self, of_flows: Array) -> Array:
        return sum_by(self._buyer, of_flows, self.base_price.size).reshape(self.base_price.shape)

    def matrix(self, shipments: Shipments) -> Array:
        """By item, exporter and importer, with home sales on the diagonal."""
        matrix = np.einsum("ei,em->iem", shipments.home, np.eye(len(shipments.home)))
        matrix[self.flows] = shipments.imports
        return np.asarray(matrix)
