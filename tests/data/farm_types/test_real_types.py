import numpy as np
import pytest

from capri_dist.catalog.farm import ACTIVITY_GROUPS
from capri_dist.data.farm_types.branches import fodder_passed_on

# FADN's own row for the EU-27 in 2017: thousand farms, and AWU and hectares a farm.
FADN = {
    "field_crops": (1399, 1.33, 44.5),
    "horticulture": (143, 3.20, 6.4),
    "wine": (234, 1.70, 15.0),
    "permanent_crops": (535, 1.38, 12.2),
    "milk": (565, 1.64, 34.4),
    "grazing_livestock": (663, 1.35, 41.3),
    "granivores": (114, 2.29, 38.6),
    "mixed": (832, 1.41, 25.2),
}


def of_group(base, group):
    return base.farm_types["level"].sel(activity=list(ACTIVITY_GROUPS[group])).sum("activity")


def test_types_sum_exactly_to_their_region(either):
    summed = either.farm_types["level"].sum("farm_type")
    np.testing.assert_allclose(summed, either.farms["level"], rtol=1e-13)
    assert either.farm_types.attrs["source"] == "estimate"


def test_eu_nuts2_has_over_1200_units(nuts2):
    assert nuts2.farm_types["level"].any("activity").sum() > 1200


@pytest.mark.parametrize("kind", FADN)
def test_farms_workers_and_land_are_near_fadn_for_the_eu(either, kind):
    farms, workers, land = FADN[kind]
    ours = either.farm_types.sel(farm_type=kind).sum("region")
    assert ours["farms"] == pytest.approx(farms, rel=0.02)
    assert ours["workers"] == pytest.approx(farms * workers, rel=0.03)
    assert of_group(either, "crops").loc[:, kind].sum() == pytest.approx(farms * land, rel=0.2)


def test_every_unit_has_land_and_only_the_residual_lacks_counts(either):
    types = either.farm_types
    exists = types["level"].any("activity")
    assert ((of_group(either, "crops") > 0) == exists).all()
    for name in ("farms", "workers"):
        assert ((types[name] != 0) == exists).all()
        assert (types[name].isnull() == (exists & (types["farm_type"] == "residual"))).all()


def test_no_type_has_a_trace_of_an_activity(either):
    level = either.farm_types["level"]
    share = (level / either.farms["level"]).drop_sel(activity=list(ACTIVITY_GROUPS["fodder"]))
    assert level.where(level > 0).min() > 0.00099
    assert share.where(share > 0).min() > 0.00099


def test_types_grow_most_of_the_fodder_that_they_feed(either):
    assert (of_group(either, "fodder") > 0).values[of_group(either, "ruminants") > 0].all()
    assert fodder_passed_on(either.farm_types["level"].values, either.farms) < 0.15


@pytest.mark.parametrize("pair", [("DCOL", "DCOH"), ("GRAE", "GRAI"), ("BULL", "BULH")])
def test_variants_keep_the_proportions_of_their_region(nuts2, pair):
    low, high = (nuts2.farm_types["level"].sel(activity=code) for code in pair)
    np.testing.assert_allclose(low * high.sum("farm_type"), high * low.sum("farm_type"), rtol=1e-9)
