"""Duties and tariff-rate quotas on a list of import flows, in base-year money."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array, Index, sum_by
from capri_dist.catalog.ratios import ratio
from capri_dist.scenario.levers import Levers

Flows = tuple[Index, Index, Index]  # item, exporter, importer
_PER_CENT = 0.01


@dataclass(frozen=True)
class Duty:
    ad_valorem: Array
    specific: Array

    def on(self, value: Array, flows: Index | slice = slice(None)) -> Array:
        """EUR/t, on goods worth `value` at the border."""
        return self.ad_valorem[flows] * value + self.specific[flows]


@dataclass(frozen=True)
class Tier:
    """The bilateral or the global quotas: the flows under them, each one's quota, and its duty."""

    flows: Index
    quota: Index
    duty: Duty


@dataclass(frozen=True)
class Filling:
    """How imports fill the quotas."""

    imports: Array  # quota: 1000 t that apply for it
    within: tuple[Array, ...]  # for each tier, 1000 t of each of its flows within the quota
    outside: Array  # flow: 1000 t that pay the full duty


@dataclass(frozen=True)
class Border:
    duty: Duty
    tiers: tuple[Tier, ...]  # in the order in which a flow fills them
    quota_size: Array

    @classmethod
    def of(cls, market: xr.Dataset, flows: Flows, levers: Levers | None = None) -> Self:
        """The border under `levers`, or else in the base year."""
        item, exporter, importer = flows
        if levers is None:
            rate, amount = market["ad_valorem_tariff"].values, market["specific_tariff"].values
            duty = Duty(_PER_CENT * rate[flows], amount[flows])
            on_rate, on_amount, surcharge = np.ones(len(item)), np.ones(len(item)), 0.0 * item
        else:
            amount = levers.specific_tariff[flows] / levers.price_index
            duty = Duty(_PER_CENT * levers.ad_valorem_tariff[flows], amount)
            on_rate, surcharge = levers.in_quota_scale[flows], levers.in_quota_surcharge[flows]
            on_amount = on_rate / levers.price_index

        covers = (
            (market["quota_item"].values > 0)[:, item]
            & (market["quota_exporter"].values > 0)[:, exporter]
            & (market["quota_importer"].values > 0)[:, importer]
        )
        tiers = []
        for is_global in (0, 1):
            of_kind = market["quota_is_global"].values == is_global
            quota, under = np.nonzero(covers & of_kind[:, None])
            rate = market["in_quota_ad_valorem"].values[quota] * on_rate[under] + surcharge[under]
            amount = market["in_quota_specific"].values[quota] * on_amount[under]
            tiers.append(Tier(under, quota, Duty(_PER_CENT * rate, amount)))
        return cls(duty, tuple(tiers), market["quota_size"].values)

    def marginal_duty(self, value: Array, rent_share: Array) -> Array:
        """Duty plus quota rent on one more tonne, in EUR/t.

        A quota's rent is `rent_share` of the duty that it saves: 0 while it is underfilled, and 1
        once it is overfilled.
        """
        return self._duties(value, rent_share)[0]

    def revenue(self, value: Array, rent_share: Array, filling: Filling) -> Array:
        """The duty collected on each flow, in 1000 EUR."""
        revenue = filling.outside * self.duty.on(value)
        in_quota = self._duties(value, rent_share)[1]
        for tier, duty, within in zip(self.tiers, in_quota, filling.within, strict=True):
            revenue[tier.flows] += duty * within
        return revenue

    def filling(self, tonnes: Array, over_quota: Array | None = None) -> Filling:
        """Flows share a quota pro rata. `over_quota` is by default the excess over its size."""
        outside, imports, within = tonnes.copy(), np.zeros(len(self.quota_size)), []
        for tier in self.tiers:
            applying = outside[tier.flows]
            imports += sum_by(tier.quota, applying, len(imports))
            over = np.maximum(imports - self.quota_size, 0) if over_quota is None else over_quota
            outside[tier.flows] = applying * ratio(over, imports)[tier.quota]
            within.append(applying - outside[tier.flows])
        return Filling(imports, tuple(within), outside)

    def _duties(self, value: Array, rent_share: Array) -> tuple[Array, list[Array]]:
        marginal = self.duty.on(value)
        in_quota: list[Array] = []
        for tier in reversed(self.tiers):
            otherwise = marginal[tier.flows]
            duty = np.minimum(tier.duty.on(value[tier.flows]), otherwise)
            marginal[tier.flows] = duty + rent_share[tier.quota] * (otherwise - duty)
            in_quota.insert(0, duty)
        return marginal, in_quota
