"""Ensembles in an object store, where a lease takes the place of a lock."""

import subprocess
import sys
from dataclasses import replace

import pytest

from capri_dist import InputError, run_ensemble
from capri_dist.store import ensemble_lock
from capri_dist.store.ensemble_lock import Lease, read_lease, sole_use, write_lease
from capri_dist.store.location import Location

STUDY = """
scenario: drought
design: grid
vary: {price: {parameter: carbon_price, set: [10, 20]}}
keep: supply/income
"""


@pytest.fixture(autouse=True)
def short_leases(monkeypatch):
    monkeypatch.setattr(ensemble_lock, "SECONDS_TO_RENEW", 0.02)
    monkeypatch.setattr(ensemble_lock, "SECONDS_TO_SETTLE", 0)


@pytest.fixture
def location(tmp_path):
    return Location.of(f"memory://{tmp_path.name}/store")


def test_a_living_holder_on_this_machine_keeps_others_out(location):
    with sole_use(location, print), pytest.raises(InputError, match="in use by another run"):
        sole_use(location, print).__enter__()
    assert read_lease(location) is None


def test_the_lease_of_a_process_that_has_ended_here_is_taken_at_once(location):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        write_lease(location, replace(Lease.new(), pid=ended.pid))
    with sole_use(location, pytest.fail) as run:
        assert read_lease(location).run == run


def test_a_holder_on_another_machine_keeps_others_out_while_it_renews(location, monkeypatch):
    with sole_use(location, print):
        monkeypatch.setattr("socket.gethostname", lambda: "elsewhere")
        with pytest.raises(InputError, match="in use by another run"):
            sole_use(location, print).__enter__()


def test_a_lease_that_is_not_renewed_expires(location, monkeypatch):
    monkeypatch.setattr(ensemble_lock, "SECONDS_TO_EXPIRE", 0.05)
    write_lease(location, replace(Lease.new(), host="elsewhere"))
    lines = []
    with sole_use(location, lines.append) as run:
        assert read_lease(location).run == run
    assert "A run on elsewhere" in lines[0]


def test_an_ensemble_on_s3_resumes_to_the_bits_of_one_on_disk(bucket, tmp_path, monkeypatch):
    monkeypatch.setattr(ensemble_lock, "SECONDS_TO_RENEW", 5)
    (file := tmp_path / "study.yaml").write_text(STUDY)
    lines = []

    def interrupt(line):
        if "left" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_ensemble(file, out=f"{bucket}/study", market="none", progress=interrupt)
    remote = run_ensemble(file, out=f"{bucket}/study", market="none", progress=lines.append)
    assert "1 of 2 members are pending" in lines[0]
    assert remote.identical(run_ensemble(file, out=tmp_path / "out", market="none", progress=False))
