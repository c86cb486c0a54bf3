from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from capri_dist.data.origin import Origin
from capri_dist.data.validation import validated
from capri_dist.errors import InputError

ORIGIN = Origin("tiny")


@pytest.mark.parametrize(
    ("part", "name", "cell", "value", "message"),
    [
        ("farms", "level", ("DE21", "BARL"), np.nan, "DE21, activity BARL: level is nan"),
        ("farms", "price", ("DE21", "SWHE"), np.inf, "must be finite"),
        ("farms", "premium_ceiling", ("PL", "cotton"), -1, "state PL, scheme cotton"),
        ("farms", "level", ("DE21", "BARL"), 5, "BARL: the activity has a level, but no output"),
        ("farms", "level", ("PL71", ["SWHE", "GRAE"]), 0, "PL71: the region has no farmland"),
        ("farms", "land_rent", ("PL71", "grass"), 0, "PL71, land grass: land is farmed"),
        ("farms", "price", ("PL71", "YPIG"), 0, "PL71, good YPIG: the good is made or used"),
        ("farms", "ration", ("DE11", "SOWS", "FCER"), 0, "SOWS: animals are kept, but have no"),
        ("farms", "ration", ("DE11", "SCOW", "GRAS"), 90, "GRAS: herds eat 900 .* only 800"),
        ("farms", "young_input", ("PL71", "PIGF", "YPIG"), 0, "PIGF: .* no young ones"),
        ("farms", "level", ("PL71", "SWHE"), 51, "sells 165 thousand t, but its farms market 168"),
        ("market", "demand_elasticity", ("BRA", "BEEF"), 0.5, "must be 0 or negative"),
        ("market", "population", "NOR", 0, "block NOR: population is 0"),
        ("market", "price", ("BRA", "BEEF"), 0, "sells the item, but its price is 0"),
        ("market", "trade", ("BEEF", "BRA", "EU_EAST"), 31, "uses add up to 30 .* to 31"),
        ("market", "quota_item", ("beef from all", "PORK"), 1, "one item, not 2"),
        ("market", "quota_importer", "beef from all", 0, "the quota has no importer"),
        ("market", "quota_is_global", "beef from all", 0.5, "must be 0 or 1"),
        ("market", "quota_is_global", "beef from all", 0, "more than one bilateral quota"),
    ],
)
def test_unsound_figure_is_refused_with_its_place(tiny, part, name, cell, value, message):
    getattr(tiny, part)[name].loc[cell] = value
    with pytest.raises(InputError, match=message):
        validated(tiny, ORIGIN)


def test_identities_need_hold_only_to_rounding(tiny):
    tiny.farms["level"].loc["PL71", "SWHE"] = 50.02
    assert validated(tiny, ORIGIN).farms["level"].loc["PL71", "SWHE"] == 50.02


def test_variables_come_back_in_the_schemas_order(tiny):
    turned = replace(tiny, farms=tiny.farms.transpose(), market=tiny.market.transpose())
    xr.testing.assert_identical(validated(turned, ORIGIN).market, tiny.market)


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("farms", lambda data: data.drop_vars("ration"), "the variable ration is missing"),
        ("farms", lambda data: data.drop_vars("region_name"), "coordinate region_name is missing"),
        ("farms", lambda data: data.sortby("activity"), "labels of activity must be"),
        ("farms", lambda data: data.isel(land=0), "land_rent has dimensions"),
        ("farms", lambda data: data.isel(state=[0]), "they differ in PL"),
        ("farms", lambda data: data.isel(region=[0, 0, 2]), "region 'DE11' is there 2 times"),
        ("market", lambda data: data.sortby("block"), "first blocks must be EU_WEST and EU_EAST"),
        ("market", lambda data: data.sortby("importer"), "labels of importer must repeat"),
    ],
)
def test_wrong_labels_or_shapes_are_refused(tiny, part, change, message):
    with pytest.raises(InputError, match=message):
        validated(replace(tiny, **{part: change(getattr(tiny, part))}), ORIGIN)
