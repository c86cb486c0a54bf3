"""An equilibrium, with the figures that several indicators share."""

from functools import cached_property

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.places import EU_BLOCKS
from capri_dist.catalog.positions import positions
from capri_dist.data.schema import BaseYear
from capri_dist.equilibrium.model import Equilibrium
from capri_dist.market.centre import WorldMarket
from capri_dist.market.unknowns import Unknowns
from capri_dist.market.world import Clearing, World
from capri_dist.policy.border import Filling
from capri_dist.supply.netputs import NETPUTS


class MarketOutcome:
    def __init__(self, centre: WorldMarket, equilibrium: Equilibrium) -> None:
        self.world: World = centre.world
        self.unknowns: Unknowns = centre.unknowns(equilibrium.last.state)
        self.at: Clearing = self.world.clearing(self.unknowns, equilibrium.last.supplied.supply)
        self.trade: Array = self.world.trade.matrix(self.at.shipments)
        self.production: Array = self.trade.sum(axis=2).T
        self.consumption: Array = self.trade.sum(axis=1).T
        self.filling: Filling = self.world.trade.border.filling(self.at.shipments.imports)

    @cached_property
    def duties(self) -> Array:
        """By flow, in 1000 EUR of the base year."""
        value, border = self.at.offers.border_value, self.world.trade.border
        return border.revenue(value, self.at.offers.charges, self.filling)

    @property
    def quota_rents(self) -> Array:
        return self.at.offers.charges.marginal_duty * self.at.shipments.imports - self.duties


class Outcome:
    def __init__(self, base: BaseYear, equilibrium: Equilibrium) -> None:
        self.base, self.equilibrium = base, equilibrium
        self.plans, self.supplied = equilibrium.plans, equilibrium.last.supplied
        self.membership = equilibrium.regions.units.membership
        self.signals = equilibrium.centre.signals(equilibrium.last.state)
        self.price_index = float(equilibrium.levers.price_index)
        centre = equilibrium.centre
        self.market = (
            MarketOutcome(centre, equilibrium) if isinstance(centre, WorldMarket) else None
        )

    def receipts(self, netputs: tuple[str, ...] = NETPUTS) -> Array:
        """Price times quantity by unit and netput, in 1000 EUR of the base year."""
        return (self.supplied.prices * self.supplied.netputs)[:, positions(netputs, NETPUTS)]

    def by_block(self, of_units: Array) -> Array:
        """Sums over the units of each EU block, and 0 for the other blocks."""
        total = np.zeros((self.base.market.sizes["block"], *of_units.shape[1:]))
        for block in range(len(EU_BLOCKS)):
            total[block] = of_units[self.equilibrium.regions.signals.block == block].sum(axis=0)
        return total
