import shlex
import shutil
import sys

import polars as pl
import pytest
import zarr

from capri_dist import CapriError, export
from capri_dist.cli.main import main
from capri_dist.view import exports, extract
from capri_dist.view.formats import tidy


@pytest.fixture
def capri_export(monkeypatch, capsys, tmp_path):
    """Runs the command in an empty folder, and gives its exit status and its messages."""
    monkeypatch.chdir(tmp_path)

    def command(store, options):
        monkeypatch.setattr(sys, "argv", ["capri", "export", str(store), *shlex.split(options)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, capsys.readouterr().err

    return command


def test_a_selection_narrows_the_variables_that_have_its_dimension(capri_export, store):
    status, _ = capri_export(
        store,
        "--out new/A.CSV --variable supply/production,market/price --variable Convergence "
        "--select 'item=piglets, cheese' --select item=oilseeds --select Region=GR",
    )
    table = pl.read_csv("new/A.CSV", infer_schema=False)
    assert status == 0
    farms, market = (table.filter(variable=one) for one in ("supply/production", "market/price"))
    assert set(farms["item"]) == {"YPIG", "RAPE", "SUNF", "SOYA", "OOIL"}
    assert set(market["item"]) == {"CHES", "RAPE", "SUNF", "SOYA"}
    assert set(farms["region"]) == {"EL"}
    assert table.filter(variable="convergence/rounds").height == 3


def test_a_variable_with_none_of_the_labels_is_left_out(results, tmp_path):
    export(results, tmp_path / "a.csv", variables=["supply/price", "market/price"], item="cheese")
    assert set(pl.read_csv(tmp_path / "a.csv")["variable"]) == {"market/price"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out a.xls", "no known suffix"),
        ("--out memory://a.csv", "is a URL"),
        ("--out a.csv --variable market/prize", "Did you mean 'market/price'"),
        ("--out a.csv --select region", "such as region=DE,FR"),
        ("--out a.csv --select out=b.csv", "such as region=DE,FR"),
        ("--out a.csv --select item=chese", "Did you mean 'cheese'"),
        ("--out a.csv --select region=DE,Narnia", "no region 'Narnia'"),
        ("--out a.csv --select region=DE --variable market", "no dimension 'region'"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(
    capri_export, store, tmp_path, options, message
):
    status, err = capri_export(store, options)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert message in err


def test_a_missing_package_is_named(capri_export, store, monkeypatch):
    monkeypatch.setattr(exports, "find_spec", lambda module: None)
    assert capri_export(store, "--out a.gdx") == (
        2,
        "Error: writing .gdx needs more packages: pip install gamsapi gamspy_base\n",
    )


def test_a_file_is_replaced_only_when_asked_and_a_folder_never(capri_export, store, tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    (tmp_path / "b.csv").mkdir()
    few = "--variable supply/income"
    assert capri_export(store, f"--out a.csv {few}")[0] == 2
    assert (tmp_path / "a.csv").read_text() == "mine"
    assert capri_export(store, f"--out b.csv --overwrite {few}")[0] == 2
    assert capri_export(store, f"--out a.csv --overwrite {few}")[0] == 0
    assert pl.read_csv("a.csv").height == 81
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "b.csv"]


def test_a_failed_write_leaves_the_old_file(results, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.csv").write_text("mine")
    monkeypatch.setattr(tidy, "csv_text", full)
    with pytest.raises(CapriError, match="No space left"):
        export(results, tmp_path / "a.csv", overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_missing_or_foreign_store_is_named(capri_export, tmp_path):
    zarr.create_group(tmp_path / "other.zarr")
    for name, message in (("none.zarr", "no result store"), ("other.zarr", "not a result store")):
        status, err = capri_export(name, "--out a.csv")
        assert status == 2
        assert name in err
        assert message in err


@pytest.mark.parametrize("source", ["store", "ensemble_store"])
@pytest.mark.parametrize("damage", [lambda file: file.unlink(), lambda file: file.write_text("?")])
def test_a_damaged_store_is_refused(capri_export, request, tmp_path, source, damage):
    copy = shutil.copytree(request.getfixturevalue(source), tmp_path / "copy.zarr")
    files = [file for file in (copy / "supply" / "income").rglob("*") if file.is_file()]
    damage(min(file for file in files if file.name != "zarr.json"))
    status, err = capri_export(copy, "--out a.csv --variable supply/income")
    assert (status, list(tmp_path.iterdir())) == (2, [copy])
    assert "damaged" in err


def test_a_running_ensemble_gives_its_finished_members_and_says_so(capri_export, ensemble_store):
    status, err = capri_export(ensemble_store, "--out a.parquet --variable supply/income,design")
    note = "3 of 5 members; the unfinished are left out: 1 pending, 1 failed"
    assert (status, err) == (0, f"Wrote a.parquet with {note}.\n")
    table = pl.read_parquet("a.parquet")
    assert table.filter(variable="design/harvest")["member"].to_list() == [0, 2, 4]
    assert pl.read_parquet_metadata("a.parquet")["members"] == note
    status, err = capri_export(ensemble_store, "--out b.csv --select member=1,3")
    assert (status, err) == (
        2,
        "Error: there is no finished member to export: 1 pending, 1 failed.\n",
    )


def test_an_ensemble_is_read_one_chunk_at_a_time(ensemble, monkeypatch):
    read = []

    def counted(block):
        read.append(len(block))
        return block

    tree = ensemble.chunk(member=1)
    income = tree["supply/income"]
    tree["supply/income"] = income.copy(
        data=income.data.map_blocks(counted, meta=income.data._meta)
    )
    (part,) = extract.extract(tree, "supply/income", {}).parts
    assert [sum(read) for _ in part.pieces()] == [1, 2, 3]
