"""Choosing where the batches of a run are solved."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

from capri_dist.cluster.installation import installation
from capri_dist.cluster.tasks import Held, one_blas_thread, only_build, pack, perform, unpack
from capri_dist.equilibrium.runner import BatchRunner
from capri_dist.errors import InputError
from capri_dist.store.location import Location

if TYPE_CHECKING:
    from capri_dist.cluster.client import CheckedClient

# Each worker takes some hundred megabytes, so a slip of the finger could stall the machine.
MOST_WORKERS = max(8, os.cpu_count() or 1)
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9A-Fa-f:]+\]):[0-9]{1,5}")


class InProcess:
    """Runs the tasks one after the other, with no cluster."""

    def hold(self, build: Callable[[Any], Any], inputs: Sequence[Any]) -> Sequence[Held]:
        held = [Held(pack(build, argument)) for argument in inputs]
        self.map(only_build, held, [None] * len(held))
        return held

    def map(
        self, work: Callable[[Any, Any], Any], held: Sequence[Held], inputs: Sequence[Any]
    ) -> list[Any]:
        pairs = zip(held, inputs, strict=True)
        return [unpack(perform(one, pack(work, argument))) for one, argument in pairs]


@dataclass(frozen=True)
class Placement:
    """In this process, on `workers` local processes, or on the cluster at `scheduler`."""

    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        workers, scheduler = self.workers, self.scheduler
        if workers is not None and scheduler is not None:
            raise InputError("give either a number of workers or a scheduler, not both.")
        is_count = isinstance(workers, Integral) and not isinstance(workers, bool)
        if workers is not None and not (is_count and 1 <= workers <= MOST_WORKERS):
            raise InputError(
                f"workers must be a whole number from 1 to {MOST_WORKERS} on this machine, "
                f"not {workers!r}."
            )
        if scheduler is not None and not _ADDRESS.fullmatch(str(scheduler)):
            raise InputError(
                "scheduler must be an address, tcp://HOST:PORT or tls://HOST:PORT, "
                f"not {scheduler!r}."
            )

    @contextmanager
    def client(
        self, progress: Callable[[str], None], stores: Sequence[Location] = ()
    ) -> Iterator["CheckedClient | None"]:
        """A client whose workers run this version and reach `stores`. None in this process."""
        with one_blas_thread():
            if self.workers is not None:
                from capri_dist.cluster.local import local_cluster

                connection = local_cluster(self.workers, progress)
            elif self.scheduler is not None:
                from capri_dist.cluster.remote import remote_cluster

                connection = remote_cluster(self.scheduler, progress)
            else:
                yield None
                return
            with connection as client:
                client.admit(installation() if self.scheduler else None, stores, progress)
                yield client

    @contextmanager
    def runner(self, progress: Callable[[str], None]) -> Iterator[BatchRunner]:
        with self.client(progress) as client:
            if client is None:
                yield InProcess()
            else:
                from capri_dist.cluster.futures import OnCluster

                yield OnCluster(client)
