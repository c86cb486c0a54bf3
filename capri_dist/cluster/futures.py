"""Batches as tasks on a Dask cluster."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from itertools import cycle
from typing import Any, NamedTuple

from distributed import KilledWorker

from capri_dist.cluster.client import CheckedClient
from capri_dist.cluster.tasks import Held, only_build, pack, perform_on_worker, unpack
from capri_dist.errors import CapriError

_SECONDS_BETWEEN_CHECKS = 1


class Handle(NamedTuple):
    future: Any  # of a `Held`
    home: str  # the worker that built it; another takes over if that one is lost


class OnCluster:
    def __init__(self, client: CheckedClient) -> None:
        self._client = client

    def hold(self, build: Callable[[Any], Any], inputs: Sequence[Any]) -> Sequence[Handle]:
        while not (workers := self._client.workers()):
            self._client.require_workers()
        held = [
            Handle(self._submit(home, Held, pack(build, argument)), home)
            for argument, home in zip(inputs, cycle(workers))
        ]
        self.map(only_build, held, [None] * len(held))
        return held

    def map(
        self, work: Callable[[Any, Any], Any], held: Sequence[Handle], inputs: Sequence[Any]
    ) -> list[Any]:
        futures = [
            self._submit(one.home, perform_on_worker, one.future, pack(work, argument))
            for one, argument in zip(held, inputs, strict=True)
        ]
        # In order, so that the first failure is the same on any number of workers.
        return [unpack(self._outcome(future)) for future in futures]

    def _submit(self, home: str, task: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(
            task, *arguments, pure=False, workers=[home], allow_other_workers=True
        )

    def _outcome(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=_SECONDS_BETWEEN_CHECKS)
            except TimeoutError:
                if future.status == "error":
                    raise
                self._client.require_workers()
            except KilledWorker:
                raise CapriError(
                    "several workers died on the same batch of regions. They may lack memory."
                ) from None
            except CancelledError:
                raise CapriError("the Dask scheduler dropped the run, or it was lost.") from None
