import json
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from capri_dist.errors import CapriError, InputError
from capri_dist.store.results import check_target, open_lazily, open_results, write_results
from capri_dist.store.trees import write_tree


def results(level=1.0):
    supply = xr.Dataset(
        {"level": (("scenario", "region"), [[level, 0.0], [np.nan, 4.0]], {"units": "1000 ha"})},
        {"region": ["NO", "1"], "region_name": ("region", ["Île-de-France", ""])},
    )
    return xr.DataTree.from_dict(
        {
            "/": xr.Dataset(coords={"scenario": ["reference", "Dürre"]}, attrs={"data": "tiny"}),
            "supply": supply,
            "convergence": xr.Dataset({"rounds": ("scenario", [0, 0]), "solver": "stacked"}),
        }
    )


@pytest.fixture
def store(tmp_path):
    write_results(results(), tmp_path / "out.zarr", overwrite=False)
    return tmp_path / "out.zarr"


def first_level(path):
    return open_results(path)["supply/level"].values[0, 0]


def test_figures_labels_and_attributes_round_trip(store):
    opened = open_results(store)
    for group in ("supply", "convergence"):
        xr.testing.assert_identical(opened[group].to_dataset(), results()[group].to_dataset())
    assert opened.attrs["data"] == "tiny"
    assert opened.attrs["format_version"] == 1


def test_plain_xarray_opens_format_3_and_nothing_warns(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        write_results(results(), tmp_path / "out.zarr", overwrite=False)
        tree = xr.open_datatree(tmp_path / "out.zarr", engine="zarr")
        assert tree["supply/level"].sel(scenario="Dürre", region="1") == 4
    assert json.loads((tmp_path / "out.zarr/zarr.json").read_text())["zarr_format"] == 3


def test_results_are_replaced_only_when_asked(store):
    with pytest.raises(InputError, match="--overwrite"):
        write_results(results(2.0), store, overwrite=False)
    assert first_level(store) == 1
    write_results(results(2.0), store, overwrite=True)
    assert first_level(store) == 2
    assert list(store.parent.iterdir()) == [store]


def test_opened_results_can_be_written_back_in_place(store):
    write_results(open_results(store), store, overwrite=True)
    assert first_level(store) == 1


@pytest.mark.parametrize("kind", ["file", "folder", "foreign store", "base year"])
def test_overwrite_spares_what_is_not_a_result_store(tmp_path, kind):
    path = tmp_path / "precious"
    if kind == "file":
        path.write_text("thesis")
    elif kind == "folder":
        path.mkdir()
        (path / "thesis.tex").write_text("thesis")
    elif kind == "foreign store":
        xr.Dataset({"x": ("i", [1.0])}).to_zarr(path, consolidated=False)
    else:
        write_tree(results(), path, "base-year", overwrite=False)
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(InputError, match="is not a result store, so it is not replaced"):
        write_results(results(), path, overwrite=True)
    assert sorted(tmp_path.rglob("*")) == before
    with pytest.raises(InputError, match="is not a result store"):
        open_results(path)


def test_failed_write_keeps_the_earlier_results(store):
    unwritable = results(2.0)
    unwritable["supply"].attrs["odd"] = object()
    with pytest.raises(TypeError):
        write_results(unwritable, store, overwrite=True)
    assert first_level(store) == 1
    assert list(store.parent.iterdir()) == [store]


def test_failed_rename_puts_the_earlier_results_back(store, monkeypatch):
    rename = Path.rename

    def refuse_new(self, target):
        if self.name == "new":
            raise OSError(28, "No space left on device")
        return rename(self, target)

    monkeypatch.setattr(Path, "rename", refuse_new)
    with pytest.raises(CapriError, match="No space left"):
        write_results(results(2.0), store, overwrite=True)
    assert first_level(store) == 1


def test_overwriting_through_a_link_keeps_the_link(store):
    link = store.with_name("latest.zarr")
    link.symlink_to(store)
    write_results(results(2.0), link, overwrite=True)
    assert link.is_symlink()
    assert first_level(store) == 2


def test_checking_a_target_creates_nothing_and_finds_a_file_in_the_way(tmp_path):
    check_target(tmp_path / "new/deep/out.zarr", overwrite=False)
    assert not list(tmp_path.iterdir())
    (tmp_path / "new").write_text("")
    with pytest.raises(InputError, match="new is a file"):
        check_target(tmp_path / "new/deep/out.zarr", overwrite=False)


def test_newer_format_is_refused(store):
    root = json.loads((store / "zarr.json").read_text())
    root["attributes"]["format_version"] = 2
    (store / "zarr.json").write_text(json.dumps(root))
    with pytest.raises(InputError, match=r"format version 2.*Upgrade"):
        open_results(store)


def test_lazy_results_hold_the_same_figures_in_dask_arrays(store):
    lazy = open_lazily(store)
    assert lazy["supply/level"].chunks
    xr.testing.assert_identical(lazy.compute(), open_results(store))


def test_truncated_metadata_is_reported_as_damage(store):
    (store / "zarr.json").write_text('{"attributes": {"capri_')
    with pytest.raises(InputError, match=r"damaged: zarr\.json is not valid"):
        open_results(store)


def test_lost_chunk_is_not_read_as_zeros(store):
    (store / "convergence/rounds/c/0").unlink()
    with pytest.raises(InputError, match="convergence/rounds are missing"):
        open_results(store)


def test_garbled_chunk_is_reported_as_damage(store):
    (store / "supply/level/c/0/0").write_bytes(b"half a copy")
    with pytest.raises(InputError, match="is damaged"):
        open_results(store)
