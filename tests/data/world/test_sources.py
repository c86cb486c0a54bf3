import shutil

import pytest

from capri_dist.data.world import sources as files
from capri_dist.data.world.build import SOURCES, build_market
from capri_dist.errors import InputError

HEADER = "importer,exporter,commodity,value\n"


@pytest.fixture
def folder(mock_sources, tmp_path):
    return shutil.copytree(mock_sources, tmp_path / "sources")


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize(
    "content", [None, b"", b"<html>Not found</html>", b"\xff\xfe\x00\x01", b"[]"]
)
def test_a_missing_or_foreign_file_is_named(folder, mock_farms, name, content):
    if content is None:
        (folder / name).unlink()
    else:
        (folder / name).write_bytes(content)
    with pytest.raises(InputError, match=name.removeprefix("capri/")):
        build_market(folder, mock_farms, lambda news: None)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("CH,BRA,MILK,much", "line 2: 'value' is not a number"),
        ("CH,BRA,MILK,nan", "line 2: 'value' is not a number"),
        ("CH,BRA,MILK,", "line 2: 'value' is not a number"),
        ("CH,BRA,MILK,-1", "MILK from BRA to CH is negative"),
        ("World,World,WHEA,1", "line 3: it repeats"),
    ],
)
def test_a_bad_flow_is_refused_with_its_cause(folder, line, cause):
    path = folder / files.TRADE_FLOWS
    path.write_text(path.read_text().replace(HEADER, f"{HEADER}{line}\n"))
    with pytest.raises(InputError, match=cause):
        files.read_trade(folder)


def test_a_matrix_that_is_cut_short_is_refused(folder):
    path = folder / files.TRADE_FLOWS
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:5000]))
    with pytest.raises(InputError, match=r"no flows for the commodity .*BIOD"):
        files.read_trade(folder)


def test_the_files_aggregates_stay_out_of_the_matrix(mock_sources):
    assert files.read_trade(mock_sources).max() == 1e5


def test_substitution_counts_products_and_not_inputs(mock_world):
    substitution = mock_world[1].data["supply_substitution"].sel(block="BRA")
    assert substitution.sel(item=["WHEA", "BARL"]).values == pytest.approx([0.2 / 0.8, 0])


def test_capris_demand_elasticities_hold_for_the_eu_only(mock_world):
    pork = mock_world[1].data["demand_elasticity"].sel(item="PORK")
    assert list(pork["block"].values[pork == -0.123]) == ["EU_WEST", "EU_EAST"]


def test_the_order_of_the_lines_changes_no_bit(folder, mock_world):
    path = folder / files.TRADE_FLOWS
    path.write_text(HEADER + "".join(path.read_text().splitlines(keepends=True)[:0:-1]))
    again = build_market(folder, mock_world[0], lambda news: None)
    assert again.data.identical(mock_world[1].data)
    assert again.adjustments.equals(mock_world[1].adjustments)
