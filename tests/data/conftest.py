"""A made-up base year, small enough to check by hand."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from capri_dist.data.origin import Origin
from capri_dist.data.schema import FARM_VARIABLES, FIXED_LABELS, MARKET_VARIABLES, BaseYear
from capri_dist.data.table_writer import write_tables
from capri_dist.data.validation import validated


def _zeros(variables, own_labels):
    labels = {dim: list(codes) for dim, codes in FIXED_LABELS.items()} | own_labels
    return xr.Dataset(
        {
            name: xr.DataArray(0.0, {dim: labels[dim] for dim in variable.dims}, variable.dims)
            for name, variable in variables.items()
        }
    )


def _farms():
    farms = _zeros(FARM_VARIABLES, {"region": ["DE11", "DE21", "PL71"], "state": ["DE", "PL"]})
    farms.coords["region_name"] = ("region", ["Stuttgart", "München, Oberbayern", "Łódzkie"])
    cells = {
        ("level", "SWHE"): [100, 300, 50],
        ("level", "GRAE"): [40, 10, 20],
        ("level", "SOWS"): [1, 3, 0],
        ("level", "PIGF"): [30, 40, 10],
        ("level", "SCOW"): [10, 2, 0],
        ("output", "SWHE", "SWHE"): [8, 6, 4.125],
        ("output", "GRAE", "GRAS"): [20, 30, 10],
        ("output", "SOWS", "YPIG"): [20, 20, 0],
        ("output", "PIGF", "PORK"): [0.1, 0.1, 0.1],
        ("output", "SCOW", "BEEF"): [0.05, 0.05, 0],
        ("young_input", "PIGF", "YPIG"): [1, 1, 1],
        ("young_input", "SCOW", "YCOW"): [0.2, 0.2, 0],
        ("ration", "SOWS", "FCER"): [1, 1.2, 0],
        ("ration", "PIGF", "FCER"): [0.2, 0.3, 0.25],
        ("ration", "SCOW", "GRAS"): [15, 12, 0],
        ("feed_content", "FCER", "energy"): [7, 8, 7.5],
        ("nutrient_need", "SWHE", "N"): [200, 150, 100],
        ("mineral_fertiliser", "N"): [15, 30, 4],
        ("other_cost", "SWHE"): [500, 400, 300],
        ("price", "SWHE"): [150, 180, 140],
        ("price", "FCER"): [170, 200, 160],
        ("price", "NITF"): [900, 1000, 800],
        ("price", "SUGB"): [30, 0, 0],
        ("marketed", "SWHE"): [0.9, 0.95, 0.8],
        ("land_rent", "arable"): [400, 300, 100],
        ("land_rent", "grass"): [200, 100, 50],
        ("premium", "basic_payment", "SWHE"): [180, 160, 110],
        ("nitrogen_deposition",): [20, 10, 12],
    }
    for (name, *labels), values in cells.items():
        farms[name].loc[:, *labels] = values
    farms["price"].loc[:, ["GRAS", "YPIG", "PORK", "BEEF", "YCOW"]] = [20, 50, 1500, 3500, 900]
    farms["premium_ceiling"][:] = np.inf
    farms["premium_ceiling"].loc["DE", "basic_payment"] = 60
    return farms


def _market():
    blocks = ["EU_WEST", "EU_EAST", "BRA", "NOR"]
    labels = dict.fromkeys(("block", "exporter", "importer"), blocks)
    market = _zeros(MARKET_VARIABLES, labels | {"quota": ["beef from Brazil", "beef from all"]})
    market.coords["block_name"] = ("block", ["West", "East", "Brésil", "Norway"])
    flows = {
        ("WHEA", "EU_WEST", "EU_WEST"): 2000,
        ("WHEA", "EU_WEST", "NOR"): 430,
        ("WHEA", "EU_EAST", "EU_EAST"): 165,
        ("BEEF", "BRA", "EU_WEST"): 70,
        ("BEEF", "BRA", "EU_EAST"): 30,
        ("BEEF", "NOR", "EU_WEST"): 2.5e-7,
    }
    for flow, tonnes in flows.items():
        market["trade"].loc[flow] = tonnes
    market["domestic_use"].loc[:, :, "food"] = market["trade"].sum("exporter").values.T
    market["price"].loc[:, ["WHEA", "BEEF"]] = [160, 3000.5]
    market["specific_tariff"].loc["BEEF", "BRA", "EU_WEST"] = 1768
    market["demand_elasticity"].loc[:, "BEEF"] = -0.5
    market["income"][:], market["population"][:] = 1e6, 5e4
    market["quota_size"][:], market["quota_is_global"][:] = [60, 50], [0, 1]
    market["quota_item"].loc[:, "BEEF"] = 1
    market["quota_exporter"][:] = [[0, 0, 1, 0], [0, 0, 1, 1]]
    market["quota_importer"][:] = [1, 1, 0, 0]
    return market


@pytest.fixture(scope="session")
def _tiny() -> BaseYear:
    return validated(BaseYear("tiny", 2017, _farms(), _market()), Origin("tiny"))


@pytest.fixture
def tiny(_tiny) -> BaseYear:
    return BaseYear("tiny", 2017, _tiny.farms.copy(deep=True), _tiny.market.copy(deep=True))


@pytest.fixture
def tiny_tables(tiny, tmp_path) -> Path:
    write_tables(tiny, tmp_path / "tiny", overwrite=False)
    return tmp_path / "tiny"
