"""The check that a worker passes before it works for a run. This side runs on the worker."""

import asyncio
import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from distributed import get_worker

from capri_dist.cluster.installation import Installation, installation
from capri_dist.errors import InputError
from capri_dist.store.location import Location
from capri_dist.store.probes import Probe

SECONDS_TO_ANSWER = 90
ADVICE = "Install the same capri-dist everywhere, with constraints.txt, and start it again."
# The runs for which this process has passed.
_passed: set[str] = set()


@dataclass(frozen=True)
class Terms:
    """What one run asks of its workers. Those of a local cluster need show no installation."""

    run: str
    installation: Installation | None
    stores: tuple[Location, ...]

    def require(self, probes: Sequence[Probe]) -> None:
        if self.installation and (conflict := installation().conflict_with(self.installation)):
            raise InputError(f"on {socket.gethostname()} {conflict}. {ADVICE}")
        for probe in probes:
            try:
                probe.confirm()
            except InputError as error:
                raise InputError(f"on {socket.gethostname()}: {error}") from None


async def examine(terms: Terms, probes: Sequence[Probe]) -> InputError | str | None:
    """The reason to refuse this machine, or else its processor if the terms ask for it."""

    def verdict() -> InputError | str | None:
        try:
            terms.require(probes)
        except InputError as error:
            return error
        if len(probes) == len(terms.stores):
            _passed.add(terms.run)
        return installation().processor if terms.installation else None

    try:
        # In a thread, so that the worker's heartbeat goes on.
        return await asyncio.wait_for(asyncio.to_thread(verdict), SECONDS_TO_ANSWER)
    except TimeoutError:
        stores = ", ".join(map(str, terms.stores)) or "its own files"
        return InputError(f"had no answer from {stores} in {SECONDS_TO_ANSWER} seconds.")


def admitted(terms: Terms, task: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
    """Do `task`. A worker that has just joined can get one before the client has examined it."""
    if terms.run not in _passed:
        try:
            terms.require([Probe.of_root(store) for store in terms.stores])
        except InputError as error:
            raise InputError(f"the worker {get_worker().address} {error}") from None
        _passed.add(terms.run)
    try:
        return task(*arguments, **options)
    except ModuleNotFoundError as error:
        raise InputError(
            f"the worker {get_worker().address} lacks the package {error.name}. {ADVICE}"
        ) from None
