"""Handing batches of members to workers, one each at a time, so that no queue grows."""

import queue
import time
from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any

from capri_dist.cluster.tasks import Held, pack, perform, perform_on_worker, unpack
from capri_dist.ensemble.members import Ended, Job, Solver
from capri_dist.errors import CapriError

if TYPE_CHECKING:
    from capri_dist.cluster.client import CheckedClient

_SECONDS_BETWEEN_CHECKS = 1


def solve_batches(
    job: Job, starts: Iterable[int], client: "CheckedClient | None"
) -> Generator[Ended, None, None]:
    """Yields as the batches end, in any order."""
    recipe = pack(Solver, job)
    tasks = (pack(Solver.batch, start) for start in starts)
    if client is None:
        solver = Held(recipe)
        yield from (unpack(perform(solver, task)) for task in tasks)
        return

    held = client.submit(Held, recipe, pure=False)
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, str] = {}  # each future with the worker that it went to
    workers: set[str] = set()
    waiting, checked = next(tasks, None), -float("inf")
    while waiting or running:
        if time.monotonic() > checked + _SECONDS_BETWEEN_CHECKS:
            client.require_workers()
            workers, checked = set(client.workers()), time.monotonic()
        for worker in sorted(workers.difference(running.values())):
            if waiting:
                # Left to itself, Dask would send every task to the worker that has the data.
                future = client.submit(
                    perform_on_worker,
                    held,
                    waiting,
                    pure=False,
                    workers=[worker],
                    allow_other_workers=True,
                )
                future.add_done_callback(ended.put)
                running[future], waiting = worker, next(tasks, None)
        try:
            future = ended.get(timeout=_SECONDS_BETWEEN_CHECKS)
        except queue.Empty:
            continue
        outcome = _outcome(future)
        if outcome is None:
            future.add_done_callback(ended.put)
            continue
        del running[future]
        future.release()
        yield outcome._replace(workers=max(len(workers), 1))


def _outcome(future: Any) -> Ended | None:
    """None if the result went with its worker, so that Dask runs the task again."""
    from distributed import KilledWorker

    try:
        outcome: Ended = unpack(future.result(timeout=_SECONDS_BETWEEN_CHECKS))
    except TimeoutError:
        return None
    except KilledWorker:
        return Ended(problem="several workers died on the same member. They may lack memory.")
    except CancelledError:
        raise CapriError("the Dask scheduler dropped the run, or it was lost.") from None
    return outcome
