"""Stores on an S3 server that the tests start on loopback."""

import pickle
import socket
import sys
from pathlib import Path

import fsspec
import pytest
import xarray as xr

from capri_dist.errors import CapriError, InputError
from capri_dist.store.location import Location
from capri_dist.store.results import check_target, open_lazily, open_results, write_results


def prices(price):
    market = xr.Dataset({"price": ("block", [price, 0.0])}, {"block": ["NOR", "Türkiye"]})
    return xr.DataTree.from_dict({"market": market})


def price_at(url):
    return open_results(url)["market/price"].values[0]


def beside(url):
    location = Location.of(url)
    return [path.rpartition("/")[2] for path in location.fs.ls(location.path.rpartition("/")[0])]


@pytest.fixture
def url(bucket):
    write_results(prices(1.0), f"{bucket}/out.zarr", overwrite=False)
    return f"{bucket}/out.zarr"


@pytest.fixture
def failing(monkeypatch, url):
    """Make the uploads fail of which `fails(path)` is true."""

    def install(fails):
        system = type(Location.of(url).fs)
        upload = system._pipe_file

        async def flaky(self, path, *arguments, **options):
            if fails(path):
                raise OSError("connection lost")
            await upload(self, path, *arguments, **options)

        monkeypatch.setattr(system, "_pipe_file", flaky)
        system.clear_instance_cache()

    return install


def test_results_round_trip_and_open_lazily_or_without_this_package(url):
    for opened in (open_results(url), open_lazily(url), xr.open_datatree(url, engine="zarr")):
        assert opened["market/price"].sel(block=["Türkiye", "NOR"]).values.tolist() == [0, 1]
    assert open_lazily(url)["market/price"].chunks
    assert not open_results(url)["market/price"].chunks


def test_results_are_replaced_only_when_asked_and_then_wholly(url):
    with pytest.raises(InputError, match="--overwrite"):
        check_target(url, overwrite=False)
    write_results(xr.DataTree.from_dict({"other": prices(2.0)["market"]}), url, overwrite=True)
    assert sorted(beside(f"{url}/any")) == ["other", "zarr.json"]
    assert beside(url) == ["out.zarr"]


@pytest.mark.parametrize("key", ["precious", "precious/thesis.tex"])
def test_overwrite_spares_other_objects(bucket, key):
    fsspec.filesystem("s3").pipe_file(f"{bucket}/{key}", b"thesis")
    with pytest.raises(InputError, match="not a result store, so it is not replaced"):
        write_results(prices(1.0), f"{bucket}/precious", overwrite=True)
    with pytest.raises(InputError, match="capri-dist did not write it"):
        open_results(f"{bucket}/precious")
    assert fsspec.filesystem("s3").cat_file(f"{bucket}/{key}") == b"thesis"


@pytest.mark.parametrize("step", ["capri-earlier", "out.zarr/market/price/c", "out.zarr/zarr.json"])
def test_a_failed_write_keeps_the_earlier_results(url, failing, step):
    once = iter([True])
    failing(lambda path: step in path and next(once, False))
    with pytest.raises(CapriError, match="connection lost"):
        write_results(prices(2.0), url, overwrite=True)
    assert price_at(url) == 1
    assert beside(url) == ["out.zarr"]


def test_a_write_that_cannot_be_undone_never_opens_and_names_the_earlier_results(url, failing):
    failing(lambda path: "out.zarr/market/price/c" in path)
    with pytest.raises(CapriError, match="The earlier results are at") as failure:
        write_results(prices(2.0), url, overwrite=True)
    assert price_at(str(failure.value).split()[-1].rstrip(".")) == 1
    with pytest.raises(InputError, match="is incomplete"):
        open_results(url)
    with pytest.raises(FileNotFoundError):
        xr.open_datatree(url, engine="zarr")


def test_a_second_writer_is_refused(url):
    Location.of(url).fs.pipe_file(f"{url}/.capri-partial", b"")
    with pytest.raises(InputError, match="another run is writing"):
        write_results(prices(2.0), url, overwrite=True)
    assert price_at(url) == 1


@pytest.mark.parametrize("opener", [open_results, open_lazily])
def test_a_lost_object_is_not_read_as_zeros(url, opener):
    Location.of(url).fs.rm_file(f"{url}/market/price/c/0")
    with pytest.raises(InputError, match="market/price are missing"):
        opener(url)


def test_a_missing_store_and_a_missing_bucket_are_told_apart(bucket):
    with pytest.raises(InputError, match="There is no result store at s3://"):
        open_results(f"{bucket}/out.zarr")
    for use in (lambda url: write_results(prices(1.0), url, False), open_results):
        with pytest.raises(InputError, match="there is no bucket 'misspelt'"):
            use("s3://misspelt/out.zarr")


def test_credentials_that_the_server_refuses_are_named_as_the_cause(url, monkeypatch):
    from moto import settings

    monkeypatch.setattr(settings, "INITIAL_NO_AUTH_ACTION_COUNT", 0)
    for use in (lambda: check_target(url, True), lambda: open_results(url)):
        with pytest.raises(InputError, match=r"out\.zarr: .*Check the credentials"):
            use()


def test_another_file_system_works_too():
    url = "memory://study/out.zarr"
    write_results(prices(1.0), url, overwrite=False)
    write_results(prices(2.0), url, overwrite=True)
    assert price_at(url) == 2
    fsspec.filesystem("memory").rm("study", recursive=True)


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ("s4://bucket/out.zarr", "no protocol 's4'"),
        ("s3://bucket", "names no store"),
        (Path("s3://bucket/out.zarr"), "two slashes"),
        ("s3://key:hunter/2@bucket/out.zarr", r"s3://\*\*\*@bucket/out.zarr: credentials"),
        ("", "a path or a URL"),
    ],
)
def test_a_wrong_url_is_explained(bucket, place, message):
    with pytest.raises(InputError, match=message):
        check_target(place, overwrite=False)


def test_a_missing_back_end_is_named(bucket, monkeypatch):
    monkeypatch.setitem(sys.modules, "s3fs", None)
    monkeypatch.delitem(sys.modules["fsspec.registry"]._registry, "s3")
    with pytest.raises(InputError, match="pip install 's3fs"):
        open_results(f"{bucket}/out.zarr")


def test_no_message_shows_a_secret_of_the_url(s3_server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for server in (f"127.0.0.1:{closed.getsockname()[1]}", s3_server.removeprefix("http://")):
            url = f"http://anna:hunter2@{server}/none/out.zarr?signature=hunter3"
            with pytest.raises(InputError, match=r"\*\*\*@127") as failure:
                open_results(url)
            assert "hunter" not in f"{failure.value} {Location.of(url)!r}"
    assert Location.of(url).cause(OSError(f"no {url}, hunter2")).count("hunter") == 0


def test_a_relative_path_means_the_same_folder_on_a_worker(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sent = pickle.dumps(Location.of("out.zarr"))
    monkeypatch.chdir(tmp_path.parent)
    assert pickle.loads(sent) == Location.of(f"file://{tmp_path}/out.zarr")
