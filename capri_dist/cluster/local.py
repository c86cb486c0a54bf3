"""A Dask cluster of processes on this machine, which listens on loopback only.

Dask's own launcher imports the user's script again in every worker, which fails without a
`__main__` guard. So the scheduler runs in this process and each worker is a fresh interpreter.
"""

import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import dask.config
from distributed import LocalCluster

from capri_dist.cluster import worker
from capri_dist.cluster.client import CheckedClient
from capri_dist.errors import CapriError

SECONDS_TO_START = 180
_SETTINGS = {
    # A stolen task would have to build its batch again.
    "distributed.scheduler.work-stealing": False,
    "distributed.scheduler.http.routes": [],
    "distributed.admin.large-graph-warning-threshold": "1GB",
}


@contextmanager
def local_cluster(workers: int, progress: Callable[[str], None]) -> Iterator[CheckedClient]:
    progress(f"Starting {workers} worker{'s' if workers > 1 else ''}")
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_SETTINGS))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="capri-")))
        cluster = LocalCluster(
            n_workers=0,
            host=worker.LOOPBACK,
            protocol="tcp://",
            scheduler_port=0,
            dashboard_address=f"{worker.LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        stack.enter_context(cluster)
        log = folder / "workers.log"
        processes = [
            stack.enter_context(_worker(cluster.scheduler_address, log)) for _ in range(workers)
        ]

        def require(least: int) -> None:
            if sum(process.poll() is None for process in processes) < least:
                last_words = log.read_text(errors="replace").splitlines()[-10:]
                problem = "the workers stopped. They may lack memory. The end of their log:"
                raise CapriError("\n".join([problem, *last_words]))

        client = stack.enter_context(CheckedClient(cluster, lambda _: require(1)))
        deadline = time.monotonic() + SECONDS_TO_START
        while len(client.nthreads()) < workers:
            require(workers)
            if time.monotonic() > deadline:
                raise CapriError(f"the workers did not start within {SECONDS_TO_START} seconds.")
            time.sleep(0.05)
        yield client


@contextmanager
def _worker(scheduler: str, log: Path) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, "-P", "-m", worker.__name__, scheduler, str(log.parent)]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
        # Dask's profiler keeps about 1 MB a member, and each malloc arena keeps its own peak.
        "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
        "MALLOC_ARENA_MAX": "1",
    }
    with (
        log.open("ab") as output,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=output, stderr=output, env=environment
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()
