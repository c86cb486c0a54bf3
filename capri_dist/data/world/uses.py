"""Each block's purchases split by use, as an array by use, block and item in 1000 t."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.market import FEED_MEMBERS, ITEMS, USES
from capri_dist.catalog.positions import among, positions
from capri_dist.catalog.ratios import ratio
from capri_dist.data.world.flows import processing, purchases
from capri_dist.data.world.ledger import Ledger, status_of
from capri_dist.data.world.parameters import by_item, grid

FOOD, FEED, PROCESSING, BIOFUEL, OTHER = positions(
    ("food", "feed", "processing", "biofuel", "other"), USES
)
_IS_FEED = among(ITEMS, [item for members in FEED_MEMBERS.values() for item in members])


def _shares(balance: Array) -> Array:
    """Of food, feed and other use. A block with no balance for an item takes the world's shares."""
    food, feed = by_item("food_share"), by_item("feed_share")
    shares = np.stack([food, feed, 1 - food - feed])[:, None, :]
    for tonnes in (balance.sum(axis=1, keepdims=True), balance):
        shares = np.where(tonnes.sum(axis=0) > 0, ratio(tonnes, tonnes.sum(axis=0)), shares)
    return shares


def domestic_use(trade: Array, ledger: Ledger) -> Array:
    """Processing and biofuel come first; the rest is split as in FAOSTAT's food balances."""
    balance = np.nan_to_num(
        [grid("food_balances", measure=use) for use in ("food", "feed", "other")]
    )
    use = np.zeros((len(USES), *balance.shape[1:]))
    use[PROCESSING] = processing(trade)
    left = purchases(trade) - use[PROCESSING]

    feedstock = np.nan_to_num(grid("biofuel_feedstock"))
    eaten = np.minimum(balance[0], left * by_item("most_food_share"))
    use[BIOFUEL] = np.minimum(feedstock, left - eaten)
    ledger.record("biofuel_use", feedstock, use[BIOFUEL], "1000 t", "no more is left after food")
    # The food balances count feedstock under other use.
    balance[2] = np.maximum(balance[2] - use[BIOFUEL], 0)

    use[[FOOD, FEED, OTHER]] = _shares(balance) * (left - use[BIOFUEL])
    is_fed = _IS_FEED * by_item("fed_at_market_price")
    use[OTHER] += use[FEED] * (1 - is_fed)
    use[FEED] *= is_fed
    is_estimated = np.tile(balance.sum(axis=0) == 0, (len(USES), 1, 1))
    is_estimated[PROCESSING], is_estimated[BIOFUEL] = True, False
    is_adjusted = np.ones_like(is_estimated)
    is_adjusted[BIOFUEL] = use[BIOFUEL] < feedstock
    ledger.status["domestic_use"] = np.moveaxis(status_of(is_adjusted, is_estimated), 0, -1)
    return use
