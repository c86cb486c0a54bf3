"""A Dask cluster that the user runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from distributed import Client

from capri_dist import __version__
from capri_dist.cluster.futures import OnCluster
from capri_dist.errors import CapriError, InputError

SECONDS_TO_CONNECT = 5
SECONDS_WITHOUT_WORKERS = 120


@contextmanager
def remote_cluster(address: str, progress: Callable[[str], None]) -> Iterator[OnCluster]:
    progress(f"Connecting to {address}")
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}). Check that it is running, "
            "and that the address has the form tcp://HOST:PORT or tls://HOST:PORT."
        ) from None

    def require_workers() -> None:
        try:
            if client.status != "running":
                raise ConnectionError
            if not client.nthreads():
                progress(f"Waiting for a worker to join {address}")
                client.wait_for_workers(1, timeout=SECONDS_WITHOUT_WORKERS)
        except TimeoutError:
            raise CapriError(
                f"the Dask scheduler at {address} had no worker for "
                f"{SECONDS_WITHOUT_WORKERS} seconds."
            ) from None
        except OSError:
            raise CapriError(f"lost the Dask scheduler at {address}.") from None

    with client:
        require_workers()
        _require_same_version(client, address)
        yield OnCluster(client, require_workers)


def _require_same_version(client: Client, address: str) -> None:
    """Another version on a worker would give numbers that the store's record does not explain."""

    # A local function travels as code, so it also runs where this package is missing.
    def installed() -> Any:
        try:
            import capri_dist
        except ImportError:
            return None
        return capri_dist.__version__

    versions = {address: client.run_on_scheduler(installed), **client.run(installed)}
    for place, version in versions.items():
        if version != __version__:
            found = f"capri-dist {version}" if version else "no capri-dist"
            raise InputError(
                f"{place} has {found}. Install capri-dist {__version__} for the scheduler and "
                "for every worker."
            )
