from dataclasses import replace

import pytest
from distributed import LocalCluster

from capri_dist.cluster import admission
from capri_dist.cluster.installation import code_hash, installation
from capri_dist.cluster.runners import Placement
from capri_dist.errors import InputError
from capri_dist.store.location import Location


@pytest.fixture(scope="module")
def address():
    loopback = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", **loopback
    ) as cluster:
        yield cluster.scheduler_address


def pretend(monkeypatch, **differences):
    monkeypatch.setattr(admission, "installation", lambda: replace(installation(), **differences))


@pytest.mark.parametrize(
    ("differences", "message"),
    [
        ({"versions": {"capri-dist": "0.0"}}, "has capri-dist 0.0, and this machine has"),
        ({"code": "edited"}, "has other code"),
    ],
)
def test_a_scheduler_with_other_code_is_named(address, monkeypatch, differences, message):
    pretend(monkeypatch, **differences)
    with (
        pytest.raises(InputError, match=f"the scheduler {address} .*{message}"),
        Placement(scheduler=address).client(print),
    ):
        pass


def test_another_processor_is_reported_and_may_work(address, monkeypatch, capsys):
    pretend(monkeypatch, processor="abacus")
    with Placement(scheduler=address).client(print) as client:
        assert client.submit(abs, -1).result() == 1
    assert "another kind of processor (abacus)" in capsys.readouterr().out


def test_a_worker_that_gets_a_task_unexamined_checks_itself_first(address, monkeypatch, tmp_path):
    with Placement(scheduler=address).client(print, [Location.of(tmp_path / "out")]) as client:
        monkeypatch.setattr(admission, "_passed", set())
        with pytest.raises(InputError, match=r"the worker tcp://.* Cannot reach .*out"):
            client.submit(abs, -1).result()
        (tmp_path / "out").mkdir()
        (tmp_path / "out/zarr.json").touch()
        with monkeypatch.context() as patch:
            pretend(patch, code="edited")
            with pytest.raises(InputError, match=r"the worker tcp://.* has other code"):
                client.submit(abs, -2).result()
        assert client.submit(abs, -3).result() == 3


def test_a_worker_that_lacks_an_optional_package_is_named(address):
    with (
        Placement(scheduler=address).client(print) as client,
        pytest.raises(InputError, match=r"the worker tcp://.* lacks the package no_such_solver"),
    ):
        client.submit(__import__, "no_such_solver").result()


def test_the_hash_of_the_code_sees_an_edit_but_not_line_endings(tmp_path):
    hashes = []
    for text in (b"rent = 1\n", b"rent = 1\r\n", b"rent = 2\n"):
        (tmp_path / "land.py").write_bytes(text)
        hashes.append(code_hash(tmp_path))
    assert hashes[0] == hashes[1] != hashes[2]
