"""Every cluster here is started by the test, on loopback."""

import os
import socket
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from threadpoolctl import threadpool_info

from capri_dist.cluster import remote
from capri_dist.cluster.runners import Placement
from capri_dist.errors import CapriError, InputError, NoEquilibriumError


def quiet(line):
    pass


@pytest.fixture(scope="module")
def two_workers():
    with Placement(workers=2).runner(quiet) as runner:
        yield runner


@pytest.fixture(params=["in process", "two workers"])
def runner(request):
    if request.param == "two workers":
        yield request.getfixturevalue("two_workers")
    else:
        with Placement().runner(quiet) as in_process:
            yield in_process


def own_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=4,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    )


def test_results_come_in_the_order_of_the_batches(runner):
    held = runner.hold(lambda size: np.arange(size), [4, 2, 3])
    assert runner.map(lambda values, by: by * values.sum(), held, [1, 10, 100]) == [6, 10, 300]


def test_an_object_is_built_once_and_need_not_pickle(runner):
    held = runner.hold(lambda start: (n for n in range(start, 100)), [0, 10, 20])
    calls = [runner.map(lambda counter, _: next(counter), held, [None] * 3) for _ in range(3)]
    assert calls == [[0, 10, 20], [1, 11, 21], [2, 12, 22]]


def test_tasks_and_client_use_one_blas_thread(runner):
    def most_threads(*_):
        return max(pool["num_threads"] for pool in threadpool_info())

    assert runner.map(most_threads, runner.hold(int, [0]), [None]) == [1]
    assert most_threads() == 1


def test_the_first_failure_reaches_the_user_unchanged(runner):
    def fail(region, _=None):
        raise NoEquilibriumError(f"{region} has no feed")

    with pytest.raises(NoEquilibriumError, match=r"^DE21 has no feed$"):
        runner.hold(fail, ["DE21", "DE22"])
    with pytest.raises(NoEquilibriumError, match=r"^DE21 has no feed$"):
        runner.map(fail, runner.hold(str, ["DE21", "DE22"]), [None, None])


def test_a_strided_array_gives_the_same_bits_in_process_and_on_workers(two_workers):
    strided = np.random.default_rng(1).normal(size=(400, 400))[::2, ::2].T

    def total(runner):
        held = runner.hold(np.asarray, [strided])
        return runner.map(lambda a, b: np.einsum("ij,ij->i", a, b).tobytes(), held, [strided])

    with Placement().runner(quiet) as in_process:
        assert total(in_process) == total(two_workers)


def test_a_local_cluster_is_two_processes_that_listen_on_loopback_only(two_workers):
    held = two_workers.hold(int, [0, 1])
    processes = {os.getpid(), *two_workers.map(lambda *_: os.getpid(), held, [None, None])}
    assert len(processes) == 3
    listening = {
        connection.laddr.ip
        for process in processes
        for connection in psutil.Process(process).net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert listening == {"127.0.0.1"}


def test_a_lost_worker_is_replaced_by_another_and_the_last_one_is_reported():
    with Placement(workers=2).runner(quiet) as runner:
        held = runner.hold(int, [1, 2])
        first, second = runner.map(lambda *_: os.getpid(), held, [None, None])
        psutil.Process(first).kill()
        assert runner.map(lambda one, add: one + add, held, [10, 20]) == [11, 22]
        psutil.Process(second).kill()
        with pytest.raises(CapriError, match="the workers stopped"):
            runner.map(lambda one, add: one + add, held, [10, 20])


SCRIPT = """
import asyncio, os, sys
from capri_dist.cluster.runners import Placement

print("started")
with Placement().runner(str) as runner:
    runner.hold(int, [0])
assert "distributed" not in sys.modules

async def notebook_cell():
    with Placement(workers=1).runner(str) as runner:
        return runner.map(lambda *_: os.getpid(), runner.hold(int, [0]), [None])

print(*asyncio.run(notebook_cell()))
"""


def test_a_script_needs_no_main_guard_and_may_run_an_event_loop(tmp_path):
    (tmp_path / "study.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, tmp_path / "study.py"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    started, worker = done.stdout.split()
    assert started == "started"
    assert not psutil.pid_exists(int(worker))


def test_a_worker_with_several_threads_runs_one_task_at_a_time():
    def interval(*_):
        start = time.monotonic_ns()
        time.sleep(0.02)
        return start, time.monotonic_ns()

    with (
        own_cluster(workers=1) as cluster,
        Placement(scheduler=cluster.scheduler_address).runner(quiet) as runner,
    ):
        intervals = runner.map(interval, runner.hold(int, range(4)), [None] * 4)
    moments = [moment for one in sorted(intervals) for moment in one]
    assert moments == sorted(moments)


def test_a_cluster_without_workers_is_refused(monkeypatch):
    monkeypatch.setattr(remote, "SECONDS_WITHOUT_WORKERS", 0.1)
    with (
        own_cluster(workers=0) as cluster,
        pytest.raises(CapriError, match="had no worker"),
        Placement(scheduler=cluster.scheduler_address).runner(quiet),
    ):
        pass


@pytest.mark.parametrize("listens", [False, True], ids=["closed port", "silent server"])
def test_an_unreachable_scheduler_is_named(monkeypatch, listens):
    monkeypatch.setattr(remote, "SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if listens:
            deaf.listen()
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with (
            pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"),
            Placement(scheduler=address).runner(quiet),
        ):
            pass


@pytest.mark.parametrize(
    "options",
    [
        {"workers": 0},
        {"workers": 1.5},
        {"workers": True},
        {"workers": 100_000},
        {"scheduler": ""},
        {"scheduler": "8786"},
        {"scheduler": "foo://x"},
        {"workers": 2, "scheduler": "unused"},
    ],
)
def test_an_impossible_placement_is_refused(options):
    with pytest.raises(InputError):
        Placement(**options)
