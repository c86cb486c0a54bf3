import dask
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from capri_dist import InputError, aggregate
from capri_dist.catalog.farm_types import FARM_TYPES
from capri_dist.indicators.summary import main_effects
from capri_dist.view.variables import variable_paths

SUM = {"units": "1000 t", "aggregation": "sum"}
MEAN = {"units": "EUR/t", "aggregation": "mean", "weight": "own/amount"}
EU = ["EU_WEST", "EU_EAST"]


@pytest.fixture(scope="module")
def regional(made_up):
    tree = made_up(
        {"region": ["DE11", "DE12", "DE21", "EL30", "EL41", "LU00"]},
        amount=([[1, 2, 4, 8, 16, 32]] * 2, SUM),
    )
    names = ["Stuttgart", "Karlsruhe", "Oberbayern", "Attiki", "Voreio Aigaio", "Luxembourg"]
    tree["own"].coords["region_name"] = ("region", names)
    return tree


@pytest.mark.parametrize(
    ("typed", "label", "name", "amount"),
    [
        ("de12", "DE12", "Karlsruhe", 2),
        ("OBERBAYERN", "DE21", "Oberbayern", 4),
        ("de1", "DE1", "DE1", 3),
        ("germany", "DE", "Germany", 7),
        ("GR", "EL", "Greece", 24),
        ("Luxembourg", "LU", "Luxembourg", 32),
        ("eu", "EU", "EU", 63),
        ("All", "all", "all", 63),
    ],
)
def test_any_word_for_a_place_gives_its_total_and_one_label(regional, typed, label, name, amount):
    found = aggregate(regional, "OWN/Amount", region=typed, scenario="policy")
    assert (found["region"], found["region_name"], found.item()) == (label, name, amount)


def test_lists_states_own_groups_and_members_keep_the_dimension(regional):
    def amounts(**selection):
        found = aggregate(regional, "own/amount", scenario="policy", **selection)
        return found.to_series().to_dict()

    assert amounts(region="states") == {"DE": 7, "EL": 24, "LU": 32}
    assert amounts(region=["EU", "DE11", "Germany", "DE"]) == {"EU": 63, "DE11": 1, "DE": 7}
    assert amounts(region={"overlap": ["DE1", "DE11", "LU"]}) == {"overlap": 35}
    assert amounts(region="DE", by="region") == {"DE11": 1, "DE12": 2, "DE21": 4}
    assert amounts(region=regional["own/region"][:2]) == {"DE11": 1, "DE12": 2}


def test_groups_agree_with_the_table_that_a_run_prints(results):
    printed = {effect.name: effect for effect in main_effects(results)}
    for name, scale, variable, selection in [
        ("Cereals: price", 1, "market/price", {"block": "EU", "item": "cereals"}),
        ("Cereal area", 1e-3, "supply/level", {"region": "EU", "activity": "cereals"}),
        ("Premiums", 1e-3, "supply/premiums", {"region": "EU", "scheme": "all"}),
    ]:
        expected = [printed[name].reference, *printed[name].values.values()]
        assert_allclose(scale * aggregate(results, variable, **selection), expected)


def test_a_groups_yield_times_its_area_is_its_production(results):
    crop_yield, area = (
        aggregate(results, path, region="EU", activity="cereals")
        for path in ("supply/yield", "supply/level")
    )
    production = aggregate(results, "supply/production", region="EU", item="cereals")
    assert_allclose(crop_yield * area, production)
    assert [one.units for one in (crop_yield, area, production)] == ["t/ha", "1000 ha", "1000 t"]


def test_every_mean_of_a_run_has_its_weight_and_lies_within_its_labels(results):
    means = [path for path in variable_paths(results) if results[path].aggregation == "mean"]
    assert "supply/land_rent" in means
    for path in means:
        stored = results[path]
        place = stored.dims[1]
        mean = aggregate(results, path, **{place: "all"})
        assert mean.notnull().any()
        assert not (mean > stored.max(place) * (1 + 1e-12)).any()
        assert not (mean < stored.min(place) * (1 - 1e-12)).any()


def test_a_change_in_the_mix_moves_a_ratio_but_not_a_price(made_up):
    same = ([[100, 200], [100, 200]], MEAN)
    tree = made_up(
        {"region": ["AT", "BE"]}, amount=([[3, 1], [1, 3]], SUM), price=same, income_per_farm=same
    )
    assert_array_equal(aggregate(tree, "own/price", region="EU"), [125, 125])
    assert_array_equal(aggregate(tree, "own/income_per_farm", region="EU"), [125, 175])


def test_a_label_without_weight_keeps_its_value_and_does_not_spoil_its_group(made_up):
    tree = made_up(
        {"region": ["AT", "BE", "CY"]},
        amount=([[0, 0, 2]] * 2, SUM),
        ratio=([[np.nan, 7, 5]] * 2, MEAN),
    )
    groups = {"EU": "EU", "BE": "BE", "none": ["AT", "BE"]}
    assert_array_equal(aggregate(tree, "own/ratio", region=groups)[0], [5, 7, np.nan])


def test_income_per_farm_is_known_only_for_the_types_whose_farms_are_counted(made_up):
    tree = made_up(
        {"farm_type": list(FARM_TYPES)},
        amount=([[3, 1, 0, 0, 0, 0, 0, 0, np.nan]] * 2, SUM),
        income_per_farm=([[10, 50, *[np.nan] * 7]] * 2, MEAN),
    )
    found = aggregate(tree, "own/income_per_farm", farm_type=["surveyed", "all"])
    assert_array_equal(found[0], [20, np.nan])


def test_a_groups_trade_with_all_leaves_out_its_sales_to_itself(results):
    def trade(exporter, importer):
        return aggregate(results, "market/trade", exporter=exporter, importer=importer)

    made, used = (
        aggregate(results, path, block="EU") for path in ("market/production", "market/consumption")
    )
    assert_allclose(trade("EU", "all"), trade("EU", "non_EU"))
    assert_allclose(trade("EU", "EU") + trade("EU", "all"), made, atol=1e-5)
    assert_allclose(trade("EU", "EU") + trade("all", "EU"), used, atol=1e-5)
    flows = results["market/trade"].values
    at_home = np.einsum("siee->sie", flows)
    assert_allclose(trade(None, "all"), flows.sum(axis=3) - at_home, atol=1e-8)
    assert_allclose(trade("all", "all"), flows.sum(axis=(2, 3)) - at_home.sum(axis=2), atol=1e-8)
    assert_array_equal(
        trade("EU", None).sel(importer="EU_WEST"),
        results["market/trade"].sel(exporter="EU_EAST", importer="EU_WEST"),
    )


def test_plain_selection_changes_no_figure(results):
    found = aggregate(results, "market/trade", exporter=EU, importer="brazil", item="Beef")
    stored = results["market/trade"].sel(exporter=EU, importer="BRA", item="BEEF")
    xr.testing.assert_equal(found, stored)


def test_units_follow_the_labels(results):
    found = aggregate(results, "supply/price", region="EU", item=["cereals", "piglets"])
    assert list(found["unit"].values) == ["EUR/t", "EUR/head"]
    assert found.units == "EUR/t or EUR/head"
    sows = aggregate(results, "supply/yield", activity="sows")
    assert sows.units == "head/head"
    assert "unit" not in sows.coords


@pytest.mark.parametrize(
    ("variable", "selection", "message"),
    [
        ("supply/level", {"activity": "all"}, "mixes 1000 ha and 1000 head"),
        ("supply/production", {"item": "all"}, "mixes 1000 t and 1000 head"),
        ("supply/price", {"item": {"pigs": ["PORK", "YPIG"]}}, "mixes EUR/t and EUR/head"),
        ("supply/yield", {"activity": "pigs"}, "mixes t/head and head/head"),
        ("supply/cut_factor", {"state": "EU"}, "no total or mean over state"),
        ("supply/income", {"scenario": {"both": ["drought", "reference"]}}, "over scenario"),
        ("supply/level", {"activity": "weat"}, "Did you mean 'soft wheat'"),
        ("supply/level", {"regoin": "DE"}, "Did you mean 'region'"),
        ("supply/level", {"by": "item"}, "has no dimension 'item'"),
        ("supply/level", {"region": []}, "selection of region is empty"),
        ("supply/level", {"region": slice(2)}, "a label is text"),
        ("market/prize", {}, "Did you mean 'market/price'"),
        ("price", {}, "supply/price or market/price"),
    ],
)
def test_what_makes_no_sense_is_refused_with_the_cause(results, variable, selection, message):
    with pytest.raises(InputError, match=message):
        aggregate(results, variable, **selection)


def test_a_mean_without_its_weight_is_refused(made_up):
    tree = made_up({"region": ["AT", "BE"]}, price=([[1, 2], [3, 4]], MEAN))
    assert_array_equal(aggregate(tree, "own/price", region="BE"), [2, 4])
    tree.attrs["ensemble"] = "{}"
    with pytest.raises(InputError, match="own/amount under `keep`"):
        aggregate(tree, "own/price", region="EU")


@pytest.mark.parametrize("variable", ["supply/production", "supply/price"])
def test_an_ensemble_stays_lazy_and_its_unfinished_members_stay_missing(ensemble, variable):
    def never(*_, **__):
        raise AssertionError("the store was read")

    selection = {"region": "states", "item": "cereals"}
    with dask.config.set(scheduler=never):
        lazy = aggregate(ensemble, variable, **selection)
    assert lazy.chunks
    found = lazy.compute()
    assert found.sel(member=[1, 3]).isnull().all()
    assert found.sel(member=[0, 2, 4], region="DE").notnull().all()
    alone = aggregate(ensemble.isel(member=2).compute(), variable, **selection)
    assert_array_equal(found.sel(member=2), alone)
