"""Duties outside quotas and the cost of carriage, by item, exporter and importer."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.market import ITEMS
from capri_dist.data.world.ledger import Ledger, status_of
from capri_dist.data.world.parameters import (
    BLOCKS,
    ITEM,
    assumption,
    blocks_named,
    by_item,
    grid,
    items_named,
    table,
)


def _full_duties() -> tuple[Array, Array, Array]:
    """Per cent, EUR/t, and whether they are estimated, by importer and item."""
    schedules = np.array(table("blocks")["duty_schedule"])
    is_own = (schedules == np.array(BLOCKS)) | (schedules == "EU")
    rate = grid("duty_schedules", list(schedules))
    is_estimated = np.isnan(rate) | ~is_own[:, None]
    for item, proxy in table("duty_proxies").select("item", "takes_duty_of").rows():
        rate[:, ITEM[item]] = rate[:, ITEM[proxy]]
    rate, amount = np.nan_to_num(rate), np.zeros_like(rate)
    for importer, item, percent, euros, source in table("full_duties").rows():
        # The EU's schedule was also the United Kingdom's.
        cell = (schedules == "EU" if importer == "EU" else blocks_named(importer)), ITEM[item]
        rate[cell], amount[cell], is_estimated[cell] = percent, euros, source.startswith("assumed")
    return rate, amount, is_estimated


def _is_duty_free() -> Array:
    is_free = np.tile(np.eye(len(BLOCKS)), (len(ITEMS), 1, 1))
    for row in table("preferences").iter_rows(named=True):
        items = np.setdiff1d(items_named(row["items"]), items_named(row["except_items"]))
        is_free[np.ix_(items, blocks_named(row["exporters"]), blocks_named(row["importers"]))] = 1
    return is_free


def applied_duties(ledger: Ledger) -> tuple[Array, Array]:
    """The ad valorem duty in per cent and the specific duty in EUR/t."""
    rate, amount, is_estimated = (figure.T[:, None, :] for figure in _full_duties())
    is_free = _is_duty_free()
    is_estimated = np.logical_or(is_estimated, is_free * (rate + amount))
    rate, amount = rate * (1 - is_free), amount * (1 - is_free)

    # The United Kingdom drew on the EU's quotas, whose sizes and flows here are the EU-27's.
    shared = table("quotas").filter(importer="EU")
    for _, exporter, item, _, percent, euros, _ in shared.rows():
        cell = ITEM[item], blocks_named(exporter), BLOCKS.index("GBR")
        is_lower = (percent <= rate[cell]) & (euros <= amount[cell])
        rate[cell] = np.where(is_lower, percent, rate[cell])
        amount[cell] = np.where(is_lower, euros, amount[cell])
        is_estimated[cell] = True
    for name in ("ad_valorem_tariff", "specific_tariff"):
        ledger.status[name] = status_of(is_estimated=is_estimated)
    return rate, amount


def transport_costs() -> Array:
    """Handling plus freight over the great circle between the blocks' centres, in EUR/t."""
    north, east = np.radians(table("blocks").select("latitude", "longitude").to_numpy().T)
    centre = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    chord = np.linalg.norm(centre[:, :, None] - centre[:, None, :], axis=0)
    distance = 2 * assumption("earth_radius") * np.arcsin(chord / 2)
    handling, freight = (by_item(name)[:, None, None] for name in ("handling_cost", "freight_rate"))
    return np.asarray((handling + freight * distance) * (1 - np.eye(len(BLOCKS))))
