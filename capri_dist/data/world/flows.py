"""The trade matrix, by item, exporter and importer, made consistent with crushing and dairies."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.market import CRUSHING, MILK_SOLIDS
from capri_dist.catalog.ratios import ratio
from capri_dist.data.world.ledger import Ledger, differs, status_of
from capri_dist.data.world.parameters import ITEM, assumption, by_item


def production(trade: Array) -> Array:
    return np.asarray(trade.sum(axis=2).T)


def purchases(trade: Array) -> Array:
    return np.asarray(trade.sum(axis=1).T)


def milk_solids() -> Array:
    return np.stack([by_item(solid) for solid in MILK_SOLIDS], axis=1)


def _without_negligible_flows(trade: Array) -> Array:
    return np.where(trade < assumption("least_flow"), 0, trade)


def _with_joint_products(trade: Array) -> Array:
    """A block with only the oil or the cake gets the other at home, in the world's ratio."""
    trade = trade.copy()
    for oil, cake in CRUSHING.values():
        made = {code: trade[ITEM[code]].sum(axis=1) for code in (oil, cake)}
        for absent, present in ((oil, cake), (cake, oil)):
            implied = made[present] * ratio(made[absent].sum(), made[present].sum())
            trade[ITEM[absent]] += np.diag(implied * (made[absent] == 0))
    return trade


def _within_seed_supply(trade: Array) -> Array:
    """Oil and cake cannot outweigh the seed that a block buys."""
    trade = trade.copy()
    for seed, products in CRUSHING.items():
        joint = [ITEM[code] for code in products]
        made, bought = trade[joint].sum(axis=(0, 2)), trade[ITEM[seed]].sum(axis=0)
        scale = np.where(made > bought, ratio(assumption("crushing_recovery") * bought, made), 1)
        trade[joint] *= scale[:, None]
    return trade


def _with_raw_milk(trade: Array) -> Array:
    """Where the matrix has no raw milk, it is what holds the solids of the dairy products."""
    trade = trade.copy()
    implied = production(trade) @ milk_solids().sum(axis=1) / assumption("raw_milk_solids")
    stated = trade[ITEM["MILK"]].sum(axis=1)
    trade[ITEM["MILK"]] = np.diag(np.where((stated > 0) & (implied > 0), stated, implied))
    return trade


def consistent_trade(source: Array, ledger: Ledger) -> Array:
    trade = _without_negligible_flows(source)
    lost = production(source) * (production(trade) == 0)
    ledger.record("production", lost, 0 * lost, "1000 t", "all of its flows are negligible")
    for step, reason in (
        (_with_joint_products, "oil and cake are made together"),
        (_within_seed_supply, "oil and cake outweighed the seed bought"),
        (_with_raw_milk, "raw milk from the fat and protein of dairy products"),
    ):
        before, trade = trade, step(trade)
        ledger.record("production", production(before), production(trade), "1000 t", reason)
    ledger.status["trade"] = status_of(differs(source, trade), (source == 0) & (trade > 0))
    return trade


def processing(trade: Array) -> Array:
    """1000 t of seed crushed and of raw milk taken in, by block and item."""
    made, bought = production(trade), purchases(trade)
    processed = np.zeros_like(made)
    processed[:, ITEM["MILK"]] = bought[:, ITEM["MILK"]]
    for seed, (oil, cake) in CRUSHING.items():
        needed = (made[:, ITEM[oil]] + made[:, ITEM[cake]]) / assumption("crushing_recovery")
        processed[:, ITEM[seed]] = np.minimum(needed, bought[:, ITEM[seed]])
    return processed
