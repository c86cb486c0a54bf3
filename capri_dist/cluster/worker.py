"""One worker of a local cluster, started as `python -m capri_dist.cluster.worker ADDRESS DIR`."""

import asyncio
import os
import sys
import threading

from distributed import Worker

LOOPBACK = "127.0.0.1"


def _end_with_parent() -> None:
    """The parent holds the other end of standard input, which closes however the parent ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


async def _serve(scheduler: str, folder: str) -> None:
    async with Worker(
        scheduler,
        host=LOOPBACK,
        dashboard=False,
        dashboard_address=f"{LOOPBACK}:0",
        nthreads=1,
        memory_limit=0,
        local_directory=folder,
    ) as worker:
        await worker.finished()


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    asyncio.run(_serve(*sys.argv[1:]))
