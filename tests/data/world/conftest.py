"""A small made-up world in the layout of the sources, with farms to go with it."""

import json
import os
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import xarray as xr

from capri_dist.catalog.market import CRUSHING, ITEMS
from capri_dist.data.schema import FARM_VARIABLES, FIXED_LABELS
from capri_dist.data.world import sources as files
from capri_dist.data.world.build import build_market
from capri_dist.data.world.parameters import table

_CRUSHED = {oil: 0.2 for oil, _ in CRUSHING.values()} | {c: 0.5 for _, c in CRUSHING.values()}


def _flows() -> pl.DataFrame:
    """Each block sells about 3 Mt of an item at home, and a little to a third of the others."""
    codes, random = table("blocks")["trade_code"].to_list(), np.random.default_rng(1)
    rows = [("World", "World", "WHEA", 1e6), ("USA", "USA", "CERE", 1e6)]
    rows += [(code, code, "MILK", 1e5) for code in codes[:2]]
    for item in (item for item in ITEMS if item != "MILK"):
        tonnes = random.lognormal(1, 1.5, (len(codes),) * 2) * (
            random.random((len(codes),) * 2) < 0.3
        )
        np.fill_diagonal(tonnes, random.uniform(2500, 3500, len(codes)))
        tonnes *= _CRUSHED.get(item, 1)
        rows += [(codes[i], codes[x], item, tonnes[x, i]) for x, i in np.argwhere(tonnes)]
    return pl.DataFrame(rows, schema=["importer", "exporter", "commodity", "value"], orient="row")


@pytest.fixture(scope="session")
def mock_sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    (folder / "capri").mkdir()
    _flows().write_csv(folder / files.TRADE_FLOWS)
    prices = dict.fromkeys(ITEMS, 3000.0) | {"MILK": 330.0, "RAPO": 700.0, "SOYO": 650.0}
    pl.DataFrame({"commodity": list(prices), "Fob": list(prices.values())}).write_csv(
        folder / files.WORLD_PRICES
    )
    regions = " ".join(table("blocks")["capri_regions"]).split()
    rows = [(region, item, item, 0.8) for region in regions for item in ITEMS]
    rows += [(region, "WHEA", wrt, -0.2) for region in regions for wrt in ("BARL", "INPE")]
    pl.DataFrame(rows, schema=["region", "prod", "wrt", "value"], orient="row").write_csv(
        folder / files.SUPPLY_ELASTICITIES
    )
    (folder / files.DEMAND_ELASTICITIES).write_text(json.dumps({"PORK|PORK": -0.123}))
    return folder


@pytest.fixture(scope="session")
def mock_farms():
    labels = {dim: list(codes) for dim, codes in FIXED_LABELS.items()}
    labels["region"] = ["DE11", "FR10", "PL21"]
    random = np.random.default_rng(2)

    def drawn(name, mean):
        dims = FARM_VARIABLES[name].dims
        values = mean * random.uniform(0.8, 1.2, [len(labels[dim]) for dim in dims])
        return xr.DataArray(values, {dim: labels[dim] for dim in dims}, dims)

    means = {"level": 10, "output": 5, "price": 300, "marketed": 0.8, "ration": 0.5}
    return xr.Dataset({name: drawn(name, mean) for name, mean in means.items()})


@pytest.fixture(scope="session")
def mock_world(mock_sources, mock_farms):
    return mock_farms, build_market(mock_sources, mock_farms, lambda news: None)


@pytest.fixture(scope="session")
def real_world():
    if not os.environ.get("CAPRI_SOURCES"):
        pytest.skip("the real market needs its sources: set CAPRI_SOURCES to their folder")
    from capri_dist.data.farms.build import build_farms

    folder = Path(os.environ["CAPRI_SOURCES"])
    farms = build_farms(folder, lambda news: None).data
    return farms, build_market(folder, farms, lambda news: None)


@pytest.fixture(scope="session", params=["mock_world", "real_world"])
def world(request):
    """The farms, and the market built for them."""
    return request.getfixturevalue(request.param)
