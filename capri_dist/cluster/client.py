"""A Dask client that works only with workers which give this machine's numbers."""

from collections.abc import Callable, Sequence
from typing import Any

from distributed import Client

from capri_dist import __version__
from capri_dist.errors import InputError
from capri_dist.store.location import Location


class CheckedClient(Client):
    def __init__(self, cluster: Any, require_workers: Callable[[Client], None]) -> None:
        super().__init__(cluster, set_as_default=False)
        self._require_workers = require_workers

    def require_workers(self) -> None:
        """Raise if the cluster can no longer do any work. Call it while waiting for tasks."""
        self._require_workers(self)

    def check(self, stores: Sequence[Location]) -> None:
        # A local function travels as code, so it also runs where this package is missing.
        def installed() -> Any:
            try:
                import capri_dist
            except ImportError:
                return None
            return capri_dist.__version__

        versions = {"the scheduler": self.run_on_scheduler(installed), **self.run(installed)}
        for place, version in versions.items():
            if version != __version__:
                found = f"capri-dist {version}" if version else "no capri-dist"
                raise InputError(
                    f"{place} has {found}. Install capri-dist {__version__} for the scheduler and "
                    "for every worker."
                )
