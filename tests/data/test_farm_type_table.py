import zipfile
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from capri_dist.catalog.bundled import bundled
from capri_dist.data.farm_type_table import read_farm_types
from capri_dist.data.load import fingerprint, load_base_year
from capri_dist.data.table_writer import write_tables
from capri_dist.data.zarr_layout import write_store
from capri_dist.errors import InputError

HEADER = "region,farm_type,variable,value\n"
POLAND = """\
PL71,field_crops,SWHE,40
PL71,field_crops,farms,2
PL71,mixed,SWHE,10
PL71,mixed,GRAE,20
PL71,mixed,PIGF,10
PL71,mixed,workers,1.5
"""


@pytest.fixture
def split(tiny, tmp_path):
    """A base year in which every farm is mixed."""
    rows = tiny.farms["level"].to_series().items()
    path = tmp_path / "all.csv"
    path.write_text(HEADER + "".join(f"{r},mixed,{a},{level}\n" for (r, a), level in rows))
    types = read_farm_types(path, tiny).assign_attrs(source="estimate")
    return replace(tiny, farm_types=types)


@pytest.fixture
def read(split, tmp_path):
    def read_text(rows, base=split, header=HEADER):
        (tmp_path / "mine.csv").write_text(header + rows, encoding="utf-8")
        return read_farm_types(tmp_path / "mine.csv", base)

    return read_text


def wheat(types):
    return types["level"].loc["PL71", ["field_crops", "mixed", "residual"], "SWHE"].values


def test_table_replaces_its_regions_and_the_others_keep_the_estimate(read, split):
    types = read(POLAND)
    assert wheat(types).tolist() == [40, 10, 0]
    xr.testing.assert_equal(types.drop_sel(region="PL71"), split.farm_types.drop_sel(region="PL71"))
    assert types.attrs["source"] == "user's table for 1 of 3 regions, estimate for the others"


def test_counts_that_are_left_out_are_not_known(read):
    polish = read(POLAND).sel(region="PL71", farm_type=["field_crops", "mixed", "wine"])
    np.testing.assert_array_equal(polish["farms"], [2, np.nan, 0])
    np.testing.assert_array_equal(polish["workers"], [np.nan, 1.5, 0])


@pytest.mark.parametrize(
    ("given", "expected", "note"),
    [
        (25, [25, 10, 15], "residual type (most for PL71 SWHE: 35 against 50)"),
        (70, [43.75, 6.25, 0], "scaled down (most for PL71 SWHE: 80 against 50)"),
        (39.99, [39.99 * 50 / 49.99, 10 * 50 / 49.99, 0], "estimate for the others"),
    ],
)
def test_types_are_made_to_sum_to_the_region_and_the_source_says_how(read, given, expected, note):
    types = read(POLAND.replace("SWHE,40", f"SWHE,{given}"))
    assert wheat(types) == pytest.approx(expected, rel=1e-14)
    assert types.attrs["source"].endswith(note)


def test_long_names_and_fadns_spelling_work_in_any_case(read):
    typed = POLAND.replace("PL71", "łódzkie").replace("SWHE", "Soft Wheat")
    typed = typed.replace("field_crops", "(1) Fieldcrops").replace("farms", "FARMS")
    typed = read(typed, header="Region,Farm Type,Variable,Value\n")
    xr.testing.assert_identical(typed, read(POLAND))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SWHE,40", "SWHE,40000", "line 2: the types of PL71 have 40010 of SWHE.*only 50.*1000 ha"),
        ("PIGF,10", "SOWS,1", "line 6: the types of PL71 have 1 of SOWS.*only 0"),
        ("SWHE,40", "SWHE,0.4", "30.4 thousand ha, under half of the region's 70"),
        ("SWHE,40", "SWHE,-4", "line 2: the value is -4"),
        ("SWHE,40", "SWHE,inf", "line 2: the value is inf"),
        ("mixed,SWHE", "field crops,swhe", "line 4: .* is already on line 2"),
        ("mixed,SWHE", "mixd,SWHE", "line 4: no farm type 'mixd'. Did you mean"),
        ("mixed,SWHE", "mixed,cereals", "line 4: no variable 'cereals'"),
        ("PL71,mixed", "Germany,mixed", "line 4: 'Germany' has 2 regions"),
        ("PL71,mixed", "PL99,mixed", "line 4: no region 'PL99'"),
        ("field_crops,farms", "wine,farms", "line 3: wine in PL71 has farms or workers, but no"),
        ("farms,2", "farms,0", "line 3: field_crops in PL71 has a level, so this cannot be 0"),
        (POLAND, "", "no rows"),
    ],
)
def test_bad_table_is_refused_with_file_place_and_cause(read, old, new, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        read(POLAND.replace(old, new, 1))


def test_table_must_list_every_region_of_a_data_set_without_types(read, tiny):
    with pytest.raises(InputError, match="no rows for region DE11, and tiny has no farm types"):
        read(POLAND, tiny)


def test_workbook_gives_the_same_as_csv_and_errors_name_its_rows(read, split, tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book, path = openpyxl.Workbook(), tmp_path / "mine.xlsx"
    book.active.append([])
    book.active.append(HEADER.strip().split(","))
    for *labels, value in (line.split(",") for line in POLAND.splitlines()):
        book.active.append([*labels, float(value)])
    book.create_sheet("notes")
    book.save(path)
    xr.testing.assert_identical(read_farm_types(path, split), read(POLAND))

    book.active["C4"] = "farmz"
    book.save(path)
    with pytest.raises(InputError, match="line 4: no variable 'farmz'"):
        read_farm_types(path, split)
    book["notes"]["A1"] = "From the census"
    book.save(path)
    with pytest.raises(InputError, match="several sheets"):
        read_farm_types(path, split)


def test_archive_that_is_no_workbook_is_refused(split, tmp_path):
    with zipfile.ZipFile(tmp_path / "mine.zip", "w") as archive:
        archive.writestr("mine.csv", HEADER + POLAND)
    with pytest.raises(InputError, match="not a workbook"):
        read_farm_types(tmp_path / "mine.zip", split)


def test_built_in_table_serves_as_a_users_table(national):
    types = read_farm_types(bundled("stores") / "eu-national" / "farm_types.csv", national)
    xr.testing.assert_equal(types, national.farm_types)
    assert types.attrs["source"] == "user's table"


def test_store_keeps_types_and_boundaries_and_only_types_change_the_fingerprint(
    read, split, tmp_path
):
    base = replace(split, farm_types=read(POLAND), boundaries='{"credit":"©"}')
    write_store(base, {}, tmp_path / "tiny.zarr", overwrite=False)
    stored = load_base_year(tmp_path / "tiny.zarr", print)
    xr.testing.assert_identical(stored.farm_types, base.farm_types)
    assert stored.boundaries == base.boundaries
    assert fingerprint(stored) == fingerprint(replace(base, boundaries=None)) != fingerprint(split)


def test_store_whose_types_do_not_sum_is_refused(split, tmp_path):
    split.farm_types["level"].loc["DE21", "wine", "SWHE"] = 1e-6
    write_store(split, {}, tmp_path / "tiny.zarr", overwrite=False)
    with pytest.raises(InputError, match="farm_types/level, region DE21, activity SWHE: the types"):
        load_base_year(tmp_path / "tiny.zarr", print)


def test_a_data_sets_own_table_gives_proportions(read, split, tmp_path):
    write_tables(replace(split, farm_types=read(POLAND)), tmp_path / "tiny", overwrite=False)
    path = tmp_path / "tiny" / "farm_types.csv"
    path.write_text(path.read_text().replace("field_crops,SWHE,40", "field_crops,SWHE,90"))
    assert wheat(load_base_year(path.parent, print).farm_types) == pytest.approx([45, 5, 0])
    path.write_text(path.read_text().replace("PL71,mixed,PIGF,10\n", ""))
    with pytest.raises(InputError, match=r"farm_types\.csv, region PL71, activity PIGF"):
        load_base_year(path.parent, print)
