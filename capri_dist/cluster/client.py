"""A Dask client that works only with workers which run its code and reach its stores."""

import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

from distributed import Client

from capri_dist.catalog.progress import Progress
from capri_dist.cluster.admission import ADVICE, Terms, admitted, examine
from capri_dist.cluster.installation import Installation
from capri_dist.errors import InputError
from capri_dist.store.location import Location
from capri_dist.store.probes import probe

SECONDS_BETWEEN_ROLL_CALLS = 1


class CheckedClient(Client):
    """Only `submit` is guarded, so send all work through it."""

    def __init__(self, cluster: Any, require_any_worker: Callable[[Client], None]) -> None:
        super().__init__(cluster, set_as_default=False)  # type: ignore[no-untyped-call]
        self._require_any_worker = require_any_worker

    def admit(self, wanted: Installation | None, stores: Sequence[Location], say: Progress) -> None:
        """Set the terms of the run, and check the scheduler and the present workers by them."""
        self._terms, self._say = Terms(uuid.uuid4().hex, wanted, tuple(stores)), say
        self._examined: set[str] = set()
        self._processors = {wanted.processor if wanted else None}
        if wanted:
            plain: Client = self
            try:
                verdict = plain.run_on_scheduler(examine, self._terms, [])
            except Exception as error:  # whatever unpickling raises there
                verdict = error
            _require_pass(f"the scheduler {plain.scheduler_info()['address']}", verdict)
        self.require_workers()

    def workers(self) -> list[str]:
        """Those that are there now and have passed. Raises for one that does not pass."""
        plain: Client = self
        present = sorted(plain.nthreads())
        if new := [worker for worker in present if worker not in self._examined]:
            self._examine(new)
        self._last_roll_call = time.monotonic()
        return [worker for worker in present if worker in self._examined]

    def require_workers(self) -> None:
        """Raise if the cluster can no longer do the work. Call it while waiting for tasks."""
        self._require_any_worker(self)
        self.workers()

    def submit(self, func: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if time.monotonic() - self._last_roll_call > SECONDS_BETWEEN_ROLL_CALLS:
            self.require_workers()
        return super().submit(admitted, self._terms, func, *arguments, **options)

    def _examine(self, workers: list[str]) -> None:
        with ExitStack() as stack:
            probes = [stack.enter_context(probe(store)) for store in self._terms.stores]
            verdicts = self.run(examine, self._terms, probes, workers=workers, on_error="return")
        for worker, verdict in sorted(verdicts.items()):
            if isinstance(verdict, OSError):  # it has left
                continue
            _require_pass(f"the worker {worker}", verdict)
            self._examined.add(worker)
            if verdict not in self._processors:
                self._processors.add(verdict)
                self._say(
                    f"The worker {worker} has another kind of processor ({verdict}), so the last "
                    "digits may differ from those of a run on this machine"
                )


def _require_pass(who: str, verdict: object) -> None:
    if isinstance(verdict, InputError):
        raise InputError(f"{who} {verdict}")
    if isinstance(verdict, Exception) and "No module named 'capri_dist'" in str(verdict):
        raise InputError(f"{who} has no capri-dist. {ADVICE}")
    if isinstance(verdict, Exception):
        raise InputError(f"{who} cannot run this version of capri-dist ({verdict}). {ADVICE}")
