import numpy as np
import pytest
import xarray as xr

from capri_dist.data.schema import FARM_VARIABLES, FIXED_LABELS, MARKET_VARIABLES, BaseYear
from capri_dist.scenario.apply import levers_for
from capri_dist.scenario.file import load_scenario

REGIONS = {"DE21": "Oberbayern", "DE22": "Niederbayern", "DE40": "Brandenburg", "EL61": "Thessalia"}
BLOCKS = {"EU_WEST": "EU West", "EU_EAST": "EU East", "BRA": "Brazil", "NOR": "Norway"}


def _zeros(variables, own_labels):
    labels = {dim: list(codes) for dim, codes in (FIXED_LABELS | own_labels).items()}
    tables = {
        name: (variable.dims, np.zeros([len(labels[dim]) for dim in variable.dims]))
        for name, variable in variables.items()
    }
    return xr.Dataset(tables, labels)


@pytest.fixture(scope="package")
def small():
    """Round figures, for checking changes by hand. It is not a base year that can be solved."""
    farms = _zeros(FARM_VARIABLES, {"region": REGIONS, "state": ["DE", "EL"]})
    farms.coords["region_name"] = ("region", list(REGIONS.values()))
    farms["level"].loc[:, ["SWHE", "BARL", "FALL", "DCOH", "SCOW"]] = 10
    farms["level"].loc["EL61", "OLIV"] = 10
    farms["output"].loc[:, "SWHE", "SWHE"] = 8
    farms["output"].loc[:, "BARL", "BARL"] = 6
    farms["output"].loc[:, "OLIV", "OLIV"] = 2
    farms["output"].loc[:, "DCOH", ["COMI", "BEEF"]] = [9, 0.1]
    farms["output"].loc[:, "SCOW", ["YCAM", "YCAF", "BEEF"]] = [0.5, 0.25, 0.1]
    farms["supply_elasticity"][:] = 0.5
    farms["premium"].loc[:, "basic_payment", ["SWHE", "BARL"]] = 200
    farms["premium"].loc["EL61", "coupled_beef", "SCOW"] = 100
    farms["premium_ceiling"][:] = np.inf
    farms["premium_ceiling"].loc["EL", "coupled_beef"] = 1

    blocks = dict.fromkeys(("block", "exporter", "importer"), BLOCKS)
    market = _zeros(MARKET_VARIABLES, blocks | {"quota": ["beef"]})
    market.coords["block_name"] = ("block", list(BLOCKS.values()))
    market["trade"].loc[["BEEF", "WHEA", "CHES"]] = 5
    market["domestic_use"].loc[:, ["BEEF", "WHEA"], "food"] = 20
    market["ad_valorem_tariff"].loc["BEEF", ["BRA", "NOR"], ["EU_WEST", "EU_EAST"]] = 12
    market["specific_tariff"].loc["BEEF", ["BRA", "NOR"], ["EU_WEST", "EU_EAST"]] = 3000
    market["quota_item"].loc[:, "BEEF"] = 1
    market["quota_exporter"].loc[:, "BRA"] = 1
    market["quota_importer"].loc[:, ["EU_WEST", "EU_EAST"]] = 1
    market["in_quota_ad_valorem"][:] = 4
    market["supply_elasticity"][:] = 0.3
    market["demand_elasticity"][:] = -0.4
    market["armington_elasticity"][:] = 3
    market["emission_factor"].loc[["BRA", "NOR"], "BEEF"] = 20
    return BaseYear("small", 2017, farms, market)


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Saves text in a scenario file, in the working directory."""
    monkeypatch.chdir(tmp_path)

    def save(text, name="mine.yaml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    return save


@pytest.fixture
def after(small, saved):
    """The levers after changes, which stand in mine.yaml from its second line."""

    def levers(*changes):
        lines = "".join(f"  - {{{change}}}\n" for change in changes)
        return levers_for(small, load_scenario(saved("changes:\n" + lines)))

    return levers
