"""A Dask cluster that the user runs."""

import asyncio
import ssl
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from distributed import Client, rpc

from capri_dist.cluster.client import CheckedClient
from capri_dist.cluster.tls import connection_arguments
from capri_dist.errors import CapriError, InputError

SECONDS_TO_CONNECT = 5
SECONDS_WITHOUT_WORKERS = 120


@contextmanager
def remote_cluster(address: str, progress: Callable[[str], None]) -> Iterator[CheckedClient]:
    progress(f"Connecting to {address}")
    _require_answer(address)

    def require_workers(client: Client) -> None:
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

    with CheckedClient(address, require_workers) as client:
        yield client


def _require_answer(address: str) -> None:
    """A client would wait for ever on a port where something else listens, such as a dashboard."""
    security = connection_arguments(address)

    async def ask() -> Any:
        async with (
            asyncio.timeout(SECONDS_TO_CONNECT),
            rpc(address, connection_args=security) as peer,
        ):
            return (await peer.identity())["type"]

    try:
        # A notebook's own thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            kind = thread.submit(asyncio.run, ask()).result()
        if kind != "Scheduler":
            raise ValueError(f"a {kind} answers there")
    except Exception as error:  # what is not Dask can answer with anything
        raise InputError(
            f"cannot reach a Dask scheduler at {address}{_diagnosis(address, error)}"
        ) from None


def _diagnosis(address: str, error: BaseException) -> str:
    causes = [error]
    while cause := causes[-1].__cause__ or getattr(causes[-1], "real_error", None):
        causes.append(cause)
    if isinstance(root := causes[-1], ssl.SSLCertVerificationError):
        return (
            f": its certificate is not valid under this machine's CA certificate "
            f"({root.verify_message}). Use the CA that signed it, and renew what has expired."
        )
    if isinstance(error, OSError) and not isinstance(error, TimeoutError):
        if address.startswith("tls://"):
            return (
                ": it closed the connection. Either it does not use TLS, or it refuses this "
                "machine's certificate, which must be unexpired and signed by the cluster's CA."
            )
        return ": it closed the connection. If it uses TLS, write tls:// and set certificates."
    return (
        f" ({str(error) or 'no answer'}). Check that it is running, that this is its own port "
        "(often 8786), not its dashboard's, and that both sides or neither use tls://."
    )
