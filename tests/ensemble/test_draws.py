import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from capri_dist import InputError
from capri_dist.ensemble.designs import DESIGNS, Design
from capri_dist.ensemble.geography import centre_of, distances, state_centres

UNIFORM = {"parameter": "yield", "scale": {"uniform": [1, 2]}}
NORMAL = {"parameter": "yield", "scale": {"normal": [1, 0.1]}}


@pytest.mark.parametrize("name", DESIGNS)
def test_a_member_s_draws_do_not_depend_on_the_members_drawn_with_it(name):
    design = Design(name, 24, 7, {"a": 4, "b": 6} if name == "grid" else {"a": 1, "b": 1})
    for entry in "ab":
        singly = [design.probabilities(entry, range(i, i + 1)) for i in range(24)]
        assert np.array_equal(np.concatenate(singly), design.probabilities(entry, range(24)))
    other_seed = replace(design, seed=8).probabilities("b", range(24))
    assert np.array_equal(other_seed, np.concatenate(singly)) == (name == "grid")


@pytest.mark.parametrize("design", ["random", "latin-hypercube"])
def test_another_entry_leaves_an_entry_s_draws_as_they_were(drawn, design):
    both = drawn({"new": UNIFORM, "old": UNIFORM}, design=design)
    assert both["old"].equals(drawn({"old": UNIFORM}, design=design)["old"])
    assert not np.isin(both["new"], both["old"]).any()


def test_more_random_members_leave_the_first_as_they_were(drawn):
    vary = {"x": NORMAL | {"per": "region", "correlation": {"halves_at_km": 500}}}
    assert drawn(vary, members=50)["x"][:3].equals(drawn(vary, members=3)["x"])


def test_a_latin_hypercube_has_one_member_in_each_stratum_of_each_label(drawn):
    values = drawn({"x": UNIFORM | {"per": "region"}}, design="latin-hypercube", members=40)["x"]
    assert (np.arange(40) == np.sort(np.floor(40 * (values - 1)), axis=0).T).all()
    assert len({tuple(np.argsort(column)) for column in values.values.T}) == 27


def test_a_grid_has_every_combination_once_and_a_list_moves_together(drawn):
    pair = [UNIFORM | {"scale": [1, 2, 3]}, {"parameter": "demand", "scale": [6, 5, 4]}]
    grid = drawn({"one": UNIFORM | {"scale": [7, 8]}, "pair": pair}, design="grid", members=None)
    rows = np.column_stack([grid["one"], grid["pair"]]).tolist()
    assert rows == [[one, *both] for one in (7, 8) for both in ((1, 6), (2, 5), (3, 4))]


@pytest.mark.parametrize(
    ("law", "mean", "sd"),
    [
        ({"uniform": [1, 4]}, 2.5, 3 / 12**0.5),
        ({"normal": [2, 0.3]}, 2, 0.3),
        ({"lognormal": [2, 0.2]}, 2 * np.exp(0.02), 2 * np.exp(0.02) * np.expm1(0.04) ** 0.5),
        ({"triangular": [1, 2, 6]}, 3, (21 / 18) ** 0.5),
        ({"beta": [2, 6, 1, 3]}, 1.5, 2 * (12 / 576) ** 0.5),
        (
            {"truncated-normal": [2, 0.5, 2, 9]},
            2 + (0.5 / np.pi) ** 0.5,
            (0.25 - 0.5 / np.pi) ** 0.5,
        ),
        ([1, 2, 6], 3, (14 / 3) ** 0.5),
    ],
)
def test_distributions_have_the_moments_of_their_arguments(drawn, law, mean, sd):
    values = drawn({"x": UNIFORM | {"scale": law}}, design="latin-hypercube", members=3000)["x"]
    assert [values.mean(), values.std()] == pytest.approx([mean, sd], rel=3e-3)


def test_one_correlation_holds_between_all_labels_and_keeps_their_distribution(drawn):
    entry = UNIFORM | {"per": "region", "correlation": 0.6}
    values = drawn({"x": entry}, members=4000)["x"].values
    correlations = np.corrcoef(stats.norm.ppf(values - 1).T)
    assert correlations == pytest.approx(0.6 + 0.4 * np.eye(27), abs=0.05)
    assert stats.kstest(values[:, 5], stats.uniform(1, 1).cdf).pvalue > 0.01


def test_correlation_halves_with_distance(drawn, either):
    entry = NORMAL | {"per": "region", "correlation": {"halves_at_km": 500}}
    values = drawn({"x": entry}, base=either, members=4000)["x"]
    apart = distances(either, values["region"].values)
    assert np.corrcoef(values.T) == pytest.approx(0.5 ** (apart / 500), abs=0.08)
    assert values.std("member").values == pytest.approx(0.1, rel=0.06)


def test_distance_ties_places_and_leaves_activities_apart(drawn, national):
    chosen = {"region": ["ES", "PT"], "activity": ["SWHE", "BARL"], "per": ["activity", "region"]}
    entry = NORMAL | chosen | {"correlation": {"halves_at_km": 425}}
    values = drawn({"x": entry}, members=4000)["x"].sel(
        region=["ES", "PT"], activity=["SWHE", "BARL"]
    )
    expected = np.kron([[1, 0.5], [0.5, 1]], np.eye(2))
    assert np.corrcoef(values.values.reshape(-1, 4).T) == pytest.approx(expected, abs=0.05)
    # One degree of latitude is 111 km, and Luxembourg and Sweden lie 13 degrees apart.
    assert 13 * 111 < distances(national, ["LU", "SE"])[0, 1] < 15 * 111


def test_labels_without_the_crop_take_no_draw(drawn, national):
    values = drawn({"x": UNIFORM | {"activity": "OLIV", "per": "region"}})["x"]
    grown = national.farms["level"].sel(activity="OLIV") > 0
    assert 0 < grown.sum() < 27
    assert (values.notnull() == grown).all()


def test_the_states_centres_are_those_of_their_regions(nuts2):
    features = json.loads(nuts2.boundaries)["features"]
    for state, centre in state_centres().items():
        shapes = [feature["geometry"] for feature in features if feature["id"].startswith(state)]
        assert centre == pytest.approx(centre_of(shapes), abs=0.06)


def test_regions_without_boundaries_have_no_distances(national):
    with pytest.raises(InputError, match="no boundary for DE21"):
        distances(national, ["DE21"])
