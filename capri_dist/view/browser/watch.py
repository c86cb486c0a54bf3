"""A store that may change while it is being browsed."""

from pathlib import Path

from capri_dist.store.ensembles import PENDING
from capri_dist.store.location import Location
from capri_dist.view.pages.source import Source


class WatchedStore:
    def __init__(self, store: str | Path) -> None:
        self.location = Location.of(store)
        self._source = self._open()

    def current(self, look_for_members: bool) -> Source:
        """Opened anew after `--overwrite`, or figures of two runs would stand side by side."""
        is_running = PENDING in self._source.status
        if self._stamp() != self._opened or (look_for_members and is_running):
            self._source = self._open()
        return self._source

    def _open(self) -> Source:
        stamp, source = self._stamp(), Source.open(self.location)
        source.check()
        self._opened = stamp
        return source

    def _stamp(self) -> str:
        with self.location.access("read"):
            try:
                return str(self.location.fs.ukey(f"{self.location.path}/zarr.json"))
            except (FileNotFoundError, NotADirectoryError):
                return ""
