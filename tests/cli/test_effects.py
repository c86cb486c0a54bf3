import pytest

from capri_dist.cli.effects import show_effects
from capri_dist.indicators.summary import Effect

SIX = ["carbon-price", "no-coupled-support", "drought", "mercosur", "free-trade", "my_own_study_2"]


@pytest.fixture
def lines(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def shown(*effects):
        show_effects(effects)
        return capsys.readouterr().out.splitlines()

    return shown


@pytest.mark.parametrize(
    ("reference", "value", "cells"),
    [
        (400.0, 350.0, "400.0 350.0 -12.5%"),
        (3500.0, 3499.9999, "3,500 3,500 0.0%"),
        (None, -2.5, "-2.50"),
        (0.0, 1.0, "0.00 1.00 +1.00"),
        (-2.0, -1.0, "-2.00 -1.00 +1.00"),
    ],
)
def test_one_scenario_shows_its_level_and_its_change(lines, reference, value, cells):
    row = lines(Effect("Beef", "Mt", reference, {"mine": value}))[-1]
    assert row.split() == ["Beef,", "Mt", *cells.split()]


def test_a_balance_changes_in_its_unit_even_where_it_is_positive(lines):
    row = lines(Effect("Beef: net exports", "Mt", 0.01, {"mine": -0.49}, is_net=True))[-1]
    assert row.split()[-3:] == ["0.01", "-0.49", "-0.50"]


@pytest.mark.parametrize("count", [2, 6, 14])
def test_every_figure_and_word_stays_whole_within_80_columns(lines, count):
    labels = [*SIX, *(f"variant-{i}" for i in range(8))][:count]
    values = {label: 1000.0 * (i + 2) for i, label in enumerate(labels)}
    shown = lines(Effect("Emissions outside the EU", "Mt CO2e", 1000.0, values))
    words = " ".join(shown).split()
    assert max(map(len, shown)) <= 80
    assert [word for word in words if "%" in word] == [
        f"+{100 * (i + 1):,}.0%" for i in range(count)
    ]
    assert {"Emissions", "outside", "CO2e"} <= set(words)
