"""One run at a time in the store of an ensemble, and none blocked by a run that was killed.

The run that holds a store names itself in a lease. Its workers read the lease before they write,
so those of an earlier run write nothing. On a disk, a lock of the operating system decides who
holds the store. Object stores have no locks, so there the holder keeps renewing its lease.
"""

import json
import os
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import locket
import psutil

from capri_dist.catalog.progress import Progress
from capri_dist.errors import CapriError, InputError
from capri_dist.store.location import Location

_LOCK, _LEASE = ".capri-lock", ".capri-lease"
LOCK_FILES = frozenset({_LOCK, _LEASE})
SECONDS_TO_RENEW = 5.0
SECONDS_TO_EXPIRE = 30.0
SECONDS_TO_SETTLE = 1.0
_READS = 5


class StoreLostError(CapriError):
    """The run that a worker serves no longer holds the store."""


@dataclass(frozen=True)
class Lease:
    run: str
    host: str
    processes: str  # containers may share a host name, and still not see each other's processes
    pid: int
    started: float
    renewals: int = 0

    @classmethod
    def new(cls) -> "Lease":
        namespace = Path("/proc/self/ns/pid")
        processes = str(namespace.readlink()) if namespace.is_symlink() else ""
        started = psutil.Process().create_time()
        return cls(uuid.uuid4().hex, socket.gethostname(), processes, os.getpid(), started)

    def is_running(self) -> bool:
        """Only the holder's own machine can tell."""
        try:
            process = psutil.Process(self.pid)
            same = abs(process.create_time() - self.started) < 2
            return bool(same and process.status() != psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return False


def read_lease(location: Location) -> Lease | None:
    for _ in range(_READS):
        try:
            return Lease(**json.loads(location.fs.cat_file(f"{location.path}/{_LEASE}")))
        except FileNotFoundError:
            break
        except (ValueError, TypeError):  # some file systems show a renewal half written
            time.sleep(SECONDS_TO_SETTLE / _READS)
    return None


def write_lease(location: Location, lease: Lease) -> None:
    location.fs.pipe_file(f"{location.path}/{_LEASE}", json.dumps(asdict(lease)).encode())


def require_holder(location: Location, run: str) -> None:
    lease = read_lease(location)
    if lease is None or lease.run != run:
        raise StoreLostError(f"{location} was removed, or another run has taken it over.")


@contextmanager
def sole_use(location: Location, progress: Progress) -> Iterator[str]:
    """Hold the store, and yield the name of this run."""
    lease = Lease.new()
    with ExitStack() as stack:
        with location.access("write"):
            if location.is_local:
                stack.enter_context(_locked(location))
                write_lease(location, lease)
                stack.callback(_give_up, location, lease)
            else:
                _take_lease(location, lease, progress)
                stack.callback(_give_up, location, lease)
                stack.enter_context(_renewed(location, lease))
        yield lease.run


def _in_use(location: Location) -> InputError:
    holder = read_lease(location)
    who = f" (process {holder.pid} on {holder.host})" if holder else ""
    return InputError(f"{location} is in use by another run{who}. Wait for it to end, or stop it.")


def _give_up(location: Location, lease: Lease) -> None:
    with suppress(Exception):  # a lease that stays behind blocks nobody
        require_holder(location, lease.run)
        location.fs.rm(f"{location.path}/{_LEASE}")


@contextmanager
def _locked(location: Location) -> Iterator[None]:
    folder = Path(location.path)
    folder.mkdir(parents=True, exist_ok=True)
    lock = locket.lock_file(f"{location.path}/{_LOCK}", timeout=0)
    try:
        lock.acquire()
    except locket.LockError:
        raise _in_use(location) from None
    try:
        yield
    finally:
        with suppress(OSError):  # a run that was refused leaves no empty store
            if [file.name for file in folder.iterdir()] == [_LOCK]:
                (folder / _LOCK).unlink()
                folder.rmdir()
        lock.release()


def _take_lease(location: Location, lease: Lease, progress: Progress) -> None:
    location.make_folder(location.path)
    holder = read_lease(location)
    if holder and (holder.host, holder.processes) == (lease.host, lease.processes):
        if holder.is_running():
            raise _in_use(location)
    elif holder:
        progress(
            f"A run on {holder.host} held {location}. "
            f"Watching for {SECONDS_TO_EXPIRE:.0f} s to see that it has ended"
        )
        # Watching needs no agreement between the machines' clocks.
        deadline = time.monotonic() + SECONDS_TO_EXPIRE
        while (now := read_lease(location)) == holder and time.monotonic() < deadline:
            time.sleep(SECONDS_TO_RENEW / 5)
        if now not in (holder, None):
            raise _in_use(location)
    write_lease(location, lease)
    # Of two runs that start together, the one that wrote last goes on.
    time.sleep(SECONDS_TO_SETTLE)
    if read_lease(location) != lease:
        raise _in_use(location)


@contextmanager
def _renewed(location: Location, lease: Lease) -> Iterator[None]:
    ended = threading.Event()

    def renew() -> None:
        renewals = 0
        while not ended.wait(SECONDS_TO_RENEW):
            renewals += 1
            with suppress(Exception):  # the workers report a store that is lost or out of reach
                require_holder(location, lease.run)
                write_lease(location, replace(lease, renewals=renewals))

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
