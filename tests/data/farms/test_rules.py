import numpy as np
import pytest
from numpy import nan

from capri_dist.catalog.farm import ACTIVITIES, FEEDS, GOODS
from capri_dist.catalog.places import STATES
from capri_dist.data.farms import costs, crops, elasticities, feed, herds, prices, rents
from capri_dist.data.farms.assumptions import national, nations, table
from capri_dist.data.farms.capreg import NutrientStatistics
from capri_dist.data.farms.nutrients import crop_nutrients, mineral_fertiliser
from capri_dist.data.farms.outputs import meet_totals
from capri_dist.data.farms.production import Observed, Production

AT = {code: i for i, code in enumerate(ACTIVITIES)}
GOOD = {code: i for i, code in enumerate(GOODS)}


@pytest.fixture
def wheat_farms(by_region):
    """Wheat at 5 t/ha in the observed regions and at 10 in the missing one."""
    level = by_region("activity", {"SWHE": 100})
    output = by_region("activity good", {"SWHE SWHE": [5, 5, 5, 10]})
    yields = by_region("activity", {"SWHE": [5, 5, 5, nan]}, nan)
    return Observed(level, yields, np.empty(0)), Production(level, output, 0 * level)


def test_every_assumption_has_a_unit_and_a_source():
    assert table("assumptions").null_count().sum_horizontal().item() == 0


def test_a_region_borrows_from_similar_regions_then_its_nation_then_the_eu(regions):
    values = np.array([[1, nan, nan], [2, 2, nan], [6, 6, 6], [nan, nan, nan]])
    weights = np.array([[1.0], [1], [3], [1]])
    assert regions.borrow(values, weights).tolist() == [[1, 2, 6], [2, 2, 6], [6, 6, 6], [1, 5, 6]]


def test_an_estimate_takes_up_the_gap_to_the_national_total(regions, by_region):
    quantity = by_region("activity good", {"SWHE SWHE": [60, 10, 0, 0]})
    totals = np.zeros((len(nations()), len(GOODS)))
    totals[nations().index("AT"), GOOD["SWHE"]] = 100
    is_observed = np.array([True, False, True, False])[:, None, None]
    met = meet_totals(regions, quantity, is_observed, totals).sum(axis=(1, 2))
    assert met == pytest.approx([60, 40, 0, 0], abs=0.05)


def test_grass_yield_is_the_grass_fed_plus_national_losses(regions, by_region):
    level = by_region("activity", {"GRAE": 5, "GRAI": 5, "SCOW": 10})
    ration = by_region("activity feed", {"SCOW GRAS": 16})
    yields = crops.with_grass_yields(regions, level, level * nan, ration)
    mean = 16 / (1 - 4407 / 21970)
    assert yields[0, [AT["GRAE"], AT["GRAI"]]] == pytest.approx([0.6 * mean, 1.4 * mean])


def test_grassland_meets_the_state_total_and_crops_keep_their_area(regions, by_region):
    level = by_region("activity", {"SWHE": 50, "GRAE": [10, 30, 7, 7]})
    reported = np.full((len(STATES), len(table("eurostat_crops"))), nan)
    reported[list(STATES).index("AT")] = 20
    met = crops.meet_state_land(regions, level, reported)
    assert met == pytest.approx(by_region("activity", {"SWHE": 50, "GRAE": [5, 15, 7, 7]}))


def test_grassland_gives_way_first_when_farmland_is_closed(by_region):
    area = by_region("activity", {"SWHE": 50, "GRAE": 50, "MAIF": 10, "SOWS": 9})
    is_fixed = by_region("activity", {"MAIF": 1}) > 0
    lost = (area - crops.close_farmland(area, np.full(4, 100.0), is_fixed))[0]
    assert lost[AT["SWHE"]] + lost[AT["GRAE"]] == pytest.approx(10)
    assert lost[AT["GRAE"]] > 5 * lost[AT["SWHE"]] > 0


def test_a_missing_state_raises_and_fattens_the_calves_that_it_breeds(regions, by_region):
    only = [0, 0, 0, 1]
    level = by_region("activity", dict.fromkeys(("CAMR", "CAMF", "BULL", "SCOW"), only))
    linked = herds.link_herds(regions, level)[0][3]
    calves, bulls = national("output", ["YCAM", "YBUL"])[nations().index("SI")]
    found = linked[[AT["CAMR"], AT["CAMF"], AT["BULL"], AT["SCOW"]]]
    assert found == pytest.approx([bulls, calves - bulls, bulls, 1])


def test_cull_meat_follows_the_replacement_rate(by_region):
    output = herds.by_products(by_region("activity", {"DCOH": [0.2, 0.4, 0, 0], "BULL": 1}))
    assert output[:2, AT["DCOH"], GOOD["BEEF"]] == pytest.approx([0.06, 0.12])
    assert not output[:, AT["BULL"]].any()


@pytest.mark.parametrize("grass", [0, 1, 50, 500])
def test_herds_meet_their_needs_within_the_fodder_harvest(by_region, grass):
    first = by_region("activity feed", {"SCOW GRAS": 100, "SCOW FCER": 5, "SCOW FPRO": 2})
    content = by_region("feed content", {"GRAS energy": 1, "GRAS protein": 0.025})
    content[:, :2, :2] = [[7.5, 0.11], [6, 0.33]]
    needs = first @ content[..., :2]
    harvest = np.tile([float(grass), 0, 0, 0], (4, 1))
    fed = feed.balance_feed(first, needs, content, harvest, 0.3 * harvest)
    assert fed @ content[..., :2] == pytest.approx(needs)
    assert 0.2 * grass <= fed[0, AT["SCOW"], list(FEEDS).index("GRAS")] <= grass


def test_a_missing_regions_cows_need_energy_in_line_with_their_milk(regions, by_region):
    milk = by_region("activity", {"DCOH": [4, 9, 16, nan]}, nan)
    observed = Observed(np.ones_like(milk), milk, np.empty(0))
    size = feed.relative_size(regions, observed, 10 * np.sqrt(milk), np.nan_to_num(milk, nan=9))
    assert size[:, AT["DCOH"]] == pytest.approx([1, 1, 1, 1.5])


def test_odd_prices_are_mended_and_listed(regions, ledger):
    listed = np.full((len(nations()), len(GOODS)), 400.0)
    goods = [GOOD[code] for code in ("RAPE", "TWIN", "SWHE", "BARL")]
    listed[nations().index("FR"), goods] = [900, 10, nan, 700]
    assert prices.mend_prices(regions, listed, ledger)[2, goods].tolist() == [400, 80, 400, 700]
    changes = ledger.adjustments().select("place", "label", "before", "after").rows()
    assert changes == [("FR10", "RAPE", 900, 400), ("FR10", "TWIN", 10, 80)]


def test_residues_exclude_deposition_and_follow_the_yield(regions, ledger, by_region, wheat_farms):
    need = by_region("activity nutrient", {"SWHE N": [150, 150, 150, nan]}, nan)
    returned = by_region("activity nutrient", {"SWHE N": [50, 50, 10, nan]}, nan)
    listed = NutrientStatistics(need, returned, np.empty(0), np.array([20, 20, 20, nan]))
    found = crop_nutrients(regions, wheat_farms[0], listed, wheat_farms[1], ledger)
    assert found.need[:, AT["SWHE"], 0] == pytest.approx([150, 150, 150, 300])
    assert found.residue[:, AT["SWHE"], 0] == pytest.approx([30, 30, 0, 60])
    assert ledger.adjustments()["place"].to_list() == ["FR10"]


def test_a_missing_state_buys_its_reported_fertiliser(regions, by_region, wheat_farms):
    per_hectare = np.array([[80.0, 20, 10]] * 3 + [[nan] * 3])
    need = by_region("activity", {"SWHE": [100, 100, 100, 200]})[..., None] * np.ones(3)
    reported = np.array([[nan, nan]] * 3 + [[27, 9]])
    use = mineral_fertiliser(regions, per_hectare, wheat_farms[1], need, reported)
    assert use[[0, 3]] == pytest.approx(np.array([[8, 2, 1], [27, 9, 2]]))


def test_crop_costs_exclude_the_whole_nutrient_need_and_fill_constants(by_region):
    listed = np.full((4, len(costs.costed_crops())), nan)
    listed[:, 0] = [700.123, 443.91, 50.123, nan]
    need = by_region("activity nutrient", {"SWHE N": 200})
    other = costs.crop_costs(costs.without_fills(listed), need, by_region("good", {"NITF": 1000}))
    assert other[:, AT["SWHE"]] == pytest.approx([500.123, nan, nan, nan], nan_ok=True)


def test_animal_costs_exclude_feed_and_young_animals(regions, by_region):
    pigs = by_region("activity", {"PIGF": 1})
    production = Production(pigs, by_region("activity good", {"PIGF PORK": 0.1}), pigs)
    listed = np.array([[nan, nan, total] for total in (110, 120, 120, nan)])
    price = by_region("good", {"PORK": 1000, "YPIG": 30})
    share = costs.animal_cost_shares(regions, production, listed, 70 * pigs, price)
    assert share[:, AT["HENS"]] == pytest.approx([0.1, 0.2, 0.2, 0.1])


def test_rent_comes_from_the_smallest_place_that_reports_one(regions, ledger):
    known = {"AT11": [300, 100, nan], "AT1": [200, nan, nan], "AT": [9, 9, 9]}
    known |= {"FR": [nan, nan, 155], "SI0": [nan, 110, nan]}
    reported = np.array([known.get(place, [nan] * 3) for place in rents.rent_places(regions)])
    rent = rents.land_rents(regions, reported, np.full(4, 0.5), ledger)
    assert rent == pytest.approx(np.array([[300, 100], [200, 110], [200, 110], [200, 110]]))


def test_an_elasticity_to_all_outputs_exceeds_that_to_the_main_one(by_region):
    cows = by_region("activity", {"DCOH": 1})
    output = by_region("activity good", {"DCOH COMI": 10, "DCOH BEEF": 0.25})
    price = by_region("good", {"COMI": 300, "BEEF": 4000})
    converted = elasticities.for_all_outputs(0.3 * cows, Production(cows, output, cows), price)
    assert converted[0, AT["DCOH"]] == pytest.approx(0.4)


def test_elasticities_are_limited_then_borrowed_then_assumed(regions, ledger, by_region):
    level = by_region("activity", {"SWHE": 1, "FALL": [1, 1, 1, 0]})
    sourced = by_region("activity", {"SWHE": [16, 1, 1, nan]}, nan)
    revenue = by_region("activity", {"SWHE": [900, 900, 30, 900]})
    found = elasticities.supply_elasticities(regions, sourced, level, revenue, ledger)
    assert found[:, AT["SWHE"]] == pytest.approx([3, 1, 0.1, 3])
    assert found[:, AT["FALL"]] == pytest.approx([0.5, 0.5, 0.5, 0])
    assert ledger.adjustments()["place"].to_list() == ["AT11", "FR10"]
