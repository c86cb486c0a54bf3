import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_dist.errors import InputError
from capri_dist.scenario.apply import levers_for
from capri_dist.scenario.document import MOST_ALIASES, from_yaml
from capri_dist.scenario.file import (
    MOST_BYTES,
    MOST_FILES,
    load_scenario,
    load_with_reference,
    scenario_from_changes,
)

DROUGHT = """\
title: Dürre
changes:
  - {parameter: yield, region: &dry [DE, EL], activity: cereals, scale: 8e-1}
  - parameter: Carbon-Price
    region: *dry
    set: 010
"""
DROUGHT_CHANGES = [
    {"parameter": "yield", "region": ["DE", "EL"], "activity": ["cereals"], "scale": 0.8},
    {"parameter": "carbon_price", "region": ["DE", "EL"], "set": 10},
]


def refusal(name):
    with pytest.raises(InputError) as error:
        load_scenario(name)
    return str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_gives_its_stem_title_and_changes_in_any_encoding(saved, encoding):
    scenario = load_scenario(saved(DROUGHT.replace("\n", "\r\n").encode(encoding)))
    assert scenario.label == "mine"
    assert scenario.record() == {"title": "Dürre", "changes": DROUGHT_CHANGES}


def test_a_record_is_a_scenario_file_again(saved):
    changes = [*DROUGHT_CHANGES, {"parameter": "premium_ceiling", "set": np.inf}]
    record = scenario_from_changes("made", changes).record()
    assert load_scenario(saved(json.dumps(record, allow_nan=False))).record() == record


def test_a_change_from_python_is_named_by_its_number():
    with pytest.raises(InputError, match="made, change 2: 'scale' needs a finite number"):
        scenario_from_changes("made", [DROUGHT_CHANGES[0], {"parameter": "yield", "scale": np.nan}])


def test_extends_is_relative_to_the_file_and_its_changes_come_first(small, saved):
    saved("extends: carbon-price", "study/parent.yaml")
    child = "extends: parent.yaml\nchanges: [{parameter: carbon_price, region: EL, scale: 0.5}]"
    scenario = load_scenario(saved(child, "study/child.yaml"))
    assert levers_for(small, scenario).carbon_price.tolist() == [100, 100, 100, 50]


def test_a_wrong_label_is_reported_in_the_file_and_line_that_hold_it(small, saved):
    saved("changes:\n- parameter: yield\n  scale: 2\n  region:\n  - DE\n  - XX\n", "parent.yaml")
    with pytest.raises(InputError, match=r"^parent.yaml, line 6: no region 'XX'"):
        levers_for(small, load_scenario(saved("extends: parent.yaml")))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("{parameter: yeild, scale: 2}", "no parameter 'yeild'. Did you mean 'yield'?"),
        ("{paramter: yield, scale: 2}", "Did you mean 'parameter'?"),
        ("{scale: 2}", "names no parameter"),
        ("{parameter: yield, regoin: DE, scale: 2}", "Did you mean 'region'?"),
        ("{parameter: yield, item: WHEA, scale: 2}", "Choose from: region, activity"),
        ("{parameter: yield}", "exactly one of set, scale and add; this has none"),
        ("{parameter: yield, scale: 2, add: 1}", "this has scale and add"),
        ("{parameter: yield, scale: 2, scale: 3}", "'scale' is given twice"),
        ("{parameter: yield, scale: 0,8}", "a comma splits a number"),
        ("{parameter: carbon_price, set: 1,000}", "a comma splits a number"),
        ("{parameter: yield, scale: '0,8'}", "decimal point"),
        ("{parameter: yield, scale: 80%}", "Leave out the per cent sign"),
        ("{parameter: yield, scale:0.8}", "space after each colon"),
        ("{parameter: yield, region: ES, PT, scale: 2}", "square brackets"),
        ("{parameter: yield, region: , scale: 2}", "'region' selects nothing"),
        ("{parameter: yield, region: [], scale: 2}", "'region' selects nothing"),
        ("{parameter: yield, region: [[ES]], scale: 2}", "'region' needs one word"),
        ("{parameter: yield, scale: -0.2}", "scale must be 0 or more"),
        ("{parameter: yield, scale: true}", "needs a finite number"),
        ("{parameter: yield, scale: .nan}", "needs a finite number"),
        ("{parameter: yield, set: .inf}", "needs a finite number"),
        ("{parameter: yield, set: 1e999}", "needs a finite number"),
        ("{parameter: yield, scale: [1, 2]}", "needs one number"),
        ("{parameter: carbon_price, set: -5}", "carbon_price must be 0 or more"),
        ("{parameter: yield, scale: !!float 2}", "no YAML tags"),
        ("{parameter: yield, region: *dry, scale: 2}", "names no complete value"),
        ("&self [*self]", "names no complete value"),
        ("{parameter: yield, scale: 2]", "not valid YAML"),
        ("yield", "a change looks like"),
    ],
)
def test_a_malformed_change_is_refused_with_its_line(saved, change, message):
    found = refusal(saved(f"title: A test\nchanges:\n  - {change}\n"))
    assert found.startswith("mine.yaml, line 3: ")
    assert message in found


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs 'changes:'"),
        ("title: Cut short", "needs 'changes:'"),
        ("- {parameter: yield, scale: 2}", "needs 'changes:'"),
        ("changes:\n", "'changes' needs a list"),
        ("title: A\nchange: []", "line 2: no key 'change'. Did you mean 'changes'?"),
        ("changes: []\nchanges: []", "line 2: the key 'changes' is given twice"),
        ("changes: []\n---\nchanges: []", "line 3: a second document"),
        ("changes:\n\t- {parameter: yield, scale: 2}", "Use spaces, not tabs"),
        ("title: Drought: severe\nchanges: []", "in quotes"),
        ("changes: []\ntitle: a\x07", r"line 2: remove the character '\x07'"),
        ("%YAML 1.9\n---\nchanges: []", "not valid YAML"),
        (
            "extends: drougt",
            "or file 'drougt'. Did you mean 'drought'",
        ),
        ("extends: mine.yaml", "circular: mine.yaml -> mine.yaml"),
    ],
)
def test_a_malformed_file_is_refused(saved, text, message):
    found = refusal(saved(text))
    assert found.startswith("mine.yaml")
    assert message in found


def test_a_circle_of_several_files_is_refused(saved):
    saved("extends: ../a.yaml", "sub/b.yaml")
    assert "circular: a.yaml -> b.yaml -> a.yaml" in refusal(saved("extends: sub/b.yaml", "a.yaml"))


def test_a_chain_of_files_is_limited(saved):
    saved("changes: []", "1.yaml")
    for length in range(2, MOST_FILES + 2):
        saved(f"extends: {length - 1}.yaml", f"{length}.yaml")
    assert load_scenario(f"{MOST_FILES}.yaml").changes == ()
    assert "more than 20 files" in refusal(f"{MOST_FILES + 1}.yaml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * (MOST_BYTES + 1), "larger than 1,000,000 bytes"),
        ("changes: [" + "1," * 100_001 + "]", "more than 100,000 lines and commas"),
        ("changes: " + "[" * 100_000, "more than 10 levels deep"),
        ("a: &a x\nb:\n" + "- *a\n" * (MOST_ALIASES + 1), "more than 10,000 aliases"),
        (
            "a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)),
            "more than 200,000 values",
        ),
    ],
    ids=["size", "length", "nesting", "aliases", "expansion"],
)
def test_a_file_past_a_limit_is_refused(saved, text, message):
    assert message in refusal(saved(text))


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.integers(0, len(DROUGHT)), st.text("{}[],:-?&*!|>'\"%#\\\n\t Ux0.", max_size=6))
def test_damaged_yaml_is_read_or_refused_and_never_crashes(place, damage):
    with suppress(InputError):
        from_yaml(DROUGHT[:place] + damage + DROUGHT[place + 1 :], "mine.yaml")


def test_a_missing_file_gets_the_nearest_one(saved):
    saved(DROUGHT, "study/heatwave.yaml")
    assert "heatwave.yaml'?" in refusal("study/heatwave")
    assert "not a scenario file" in refusal("study")


def test_a_run_starts_with_the_reference_and_holds_each_label_once():
    chosen = load_with_reference(["drought", "reference", "DROUGHT", "carbon_price"])
    assert [scenario.label for scenario in chosen] == ["reference", "drought", "carbon-price"]


@pytest.mark.parametrize("label", ["reference", "drought"])
def test_two_different_scenarios_cannot_share_a_label(saved, label):
    with pytest.raises(InputError, match=f"is labelled '{label}'"):
        load_with_reference(["drought", saved(DROUGHT, f"{label}.yaml")])
