"""The tasks of a run, which are the same in the client's process and on a worker.

Inputs and results always travel as pickles. Pickling changes how arrays lie in memory, and with
that the order of their sums, so a run that skipped it would differ in the last bits.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import cloudpickle

from capri_dist.errors import CapriError

# Held objects are not thread-safe, nor is Pyomo, and a user's workers may have several threads.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """A sum that is split between threads depends on their number."""
    import scipy.linalg  # noqa: F401 (only libraries that are loaded can be limited)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(limits=1):
        yield


def pack(function: Callable[..., Any], argument: Any) -> bytes:
    return bytes(cloudpickle.dumps((function, argument)))


def unpack(outcome: bytes | CapriError) -> Any:
    if isinstance(outcome, CapriError):
        raise outcome
    return cloudpickle.loads(outcome)


class Held:
    """An object that travels as its recipe, so that any worker can build it again."""

    def __init__(self, recipe: bytes) -> None:
        self._recipe = recipe

    def __reduce__(self) -> tuple[type["Held"], tuple[bytes]]:
        return Held, (self._recipe,)

    @cached_property
    def built(self) -> Any:
        build, argument = unpack(self._recipe)
        return build(argument)


def perform(held: Held, job: bytes) -> bytes:
    work, argument = unpack(job)
    with _ONE_AT_A_TIME:
        return bytes(cloudpickle.dumps(work(held.built, argument)))


def perform_on_worker(held: Held, job: bytes) -> bytes | CapriError:
    """A failure meant for the user is a result here, or Dask would log it as a crash."""
    try:
        with _ONE_AT_A_TIME, one_blas_thread():
            return perform(held, job)
    except CapriError as error:
        return error


def only_build(built: Any, argument: None) -> None:
    """The work that leaves an object built."""
