"""Tariff-rate quotas: which flows they cover, how full they are, and their place in a data set."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.market import ITEMS
from capri_dist.catalog.ratios import ratio
from capri_dist.data.report import Adjustment
from capri_dist.data.world.ledger import Ledger
from capri_dist.data.world.parameters import ITEM, assumption, blocks_named, table


@dataclass(frozen=True)
class Quota:
    name: str
    item: int
    exporters: Index
    importers: Index
    size: float  # 1000 t
    is_global: bool
    ad_valorem: float  # per cent, within the quota
    specific: float  # EUR/t, within the quota

    @property
    def flows(self) -> tuple[int, Index, Index]:
        """Indexes an array by item, exporter and importer."""
        return self.item, self.exporters[:, None], self.importers[None, :]

    @property
    def parties(self) -> tuple[str, str, str]:
        """Importer, item and exporter, from a name such as `EU_BEEF_MERCOSUR`."""
        item = list(ITEMS)[self.item]
        importer, _, exporter = self.name.partition(f"_{item}_")
        return importer, item, exporter


def applications(quotas: Sequence[Quota], trade: Array) -> Array:
    """1000 t that apply for each quota. What overfills a bilateral one goes on to the global."""
    left, applying = trade.copy(), np.zeros(len(quotas))
    for place, quota in sorted(enumerate(quotas), key=lambda pair: pair[1].is_global):
        applying[place] = tonnes = left[quota.flows].sum()
        left[quota.flows] *= ratio(max(tonnes - quota.size, 0), tonnes)
    return applying


def with_room(quotas: Sequence[Quota], trade: Array) -> list[Quota]:
    """The quotas that are not overfilled, so that their duty is the one on the last tonne."""
    applying = applications(quotas, trade)
    return [quota for quota, tonnes in zip(quotas, applying, strict=True) if tonnes <= quota.size]


def marginal_duties(
    open_quotas: Sequence[Quota], ad_valorem: Array, specific: Array
) -> tuple[Array, Array]:
    """The duty on one more tonne, in per cent and in EUR/t, given the quotas that have room."""
    rate, amount = ad_valorem.copy(), specific.copy()
    for quota in sorted(open_quotas, key=lambda quota: not quota.is_global):
        rate[quota.flows], amount[quota.flows] = quota.ad_valorem, quota.specific
    return rate, amount


def where_cheaper(quota: Quota, ad_valorem: Array, specific: Array) -> Quota:
    """The quota without the exporters that pay no more than its duty anyway."""
    saved = np.stack(
        [ad_valorem[quota.flows] - quota.ad_valorem, specific[quota.flows] - quota.specific]
    )
    gains = (saved >= 0).all(axis=(0, 2)) & (saved > 0).any(axis=(0, 2))
    return replace(quota, exporters=quota.exporters[gains])


def in_filling_order(quotas: Sequence[Quota]) -> list[Quota]:
    """An exporter fills its own quota first, so it spills into no global one with a lower duty."""
    ordered = []
    for quota in quotas:
        exporters = quota.exporters
        for own in quotas if quota.is_global else ():
            is_dearer = own.ad_valorem > quota.ad_valorem or own.specific > quota.specific
            if is_dearer and own.item == quota.item and set(own.importers) & set(quota.importers):
                exporters = np.setdiff1d(exporters, own.exporters)
        if exporters.size:
            ordered.append(replace(quota, exporters=exporters))
    return ordered


def _resized(quota: Quota, size: float, reason: str) -> Adjustment:
    importer = quota.parties[0]
    return Adjustment("quota_size", importer, quota.name, quota.size, size, "1000 t", reason)


def base_quotas(trade: Array, ad_valorem: Array, specific: Array, ledger: Ledger) -> list[Quota]:
    quotas = []
    for importer, exporter, item, size, rate, amount, _ in table("quotas").rows():
        is_global = exporter == "all"
        name = f"{importer}_{item}_{'GLOBAL' if is_global else exporter}"
        places = blocks_named(exporter), blocks_named(importer)
        quota = Quota(name, ITEM[item], *places, size, is_global, rate, amount)
        quotas.append(where_cheaper(quota, ad_valorem, specific))
        if not quotas[-1].exporters.size:
            ledger.adjustments.append(_resized(quota, 0.0, "the flows pay no more outside it"))
    quotas = in_filling_order(quotas)

    # Bilateral quotas first: their sizes decide what spills into the global ones.
    for is_global in (False, True):
        applying = applications(quotas, trade)
        for place, (quota, tonnes) in enumerate(zip(quotas, applying.tolist(), strict=True)):
            gap = abs(tonnes / quota.size - 1)
            if quota.is_global == is_global and gap <= assumption("quota_tolerance"):
                size = tonnes * (1 + assumption("quota_headroom"))
                quotas[place] = replace(quota, size=size)
                ledger.adjustments.append(_resized(quota, size, "taken as just filled"))
    return quotas


def quota_variables(quotas: Sequence[Quota], blocks: int) -> dict[str, Array]:
    def flags(members: list[Index], length: int) -> Array:
        rows = [np.isin(np.arange(length), of_quota) for of_quota in members]
        return np.array(rows, dtype=float).reshape(len(quotas), length)

    return {
        "quota_size": np.array([quota.size for quota in quotas]),
        "quota_is_global": np.array([quota.is_global for quota in quotas]),
        "quota_item": flags([np.array([quota.item]) for quota in quotas], len(ITEMS)),
        "quota_exporter": flags([quota.exporters for quota in quotas], blocks),
        "quota_importer": flags([quota.importers for quota in quotas], blocks),
        "in_quota_ad_valorem": np.array([quota.ad_valorem for quota in quotas]),
        "in_quota_specific": np.array([quota.specific for quota in quotas]),
    }


def quotas_of(market: xr.Dataset) -> list[Quota]:
    cells = {name: market[name].values for name in quota_variables([], 0)}
    return [
        Quota(
            name=str(name),
            item=int(cells["quota_item"][place].argmax()),
            exporters=np.flatnonzero(cells["quota_exporter"][place]),
            importers=np.flatnonzero(cells["quota_importer"][place]),
            size=float(cells["quota_size"][place]),
            is_global=bool(cells["quota_is_global"][place]),
            ad_valorem=float(cells["in_quota_ad_valorem"][place]),
            specific=float(cells["in_quota_specific"][place]),
        )
        for place, name in enumerate(market["quota"].values)
    ]
