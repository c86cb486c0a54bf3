"""Writing a store at a URL, where nothing can be renamed.

The root's metadata is the last file to come and the first to go, so that a part of a store never
opens. An earlier store is first copied beside the target, and put back if the write fails.
"""

import posixpath
import secrets
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from capri_dist.errors import CapriError, InputError
from capri_dist.store.folders import require_replaceable
from capri_dist.store.location import Location

ROOT = "zarr.json"
# It exists while a run writes, and only one run can create it.
MARKER = ".capri-partial"


@dataclass(frozen=True)
class Upload:
    """The counterpart of `Target` for a location that is not on this machine."""

    location: Location
    overwrite: bool
    description: str
    is_ours: Callable[[Location], bool]

    def check(self) -> None:
        """Refuse now what could not be written later. Leaves nothing behind."""
        with self.location.access("write"):
            self.location.require_bucket()
            names = self._names(self.location.path)
            if MARKER in names:
                raise self._unfinished()
            self._require_replaceable(names)
            trial = f"{self.location.path}.capri-trial-{secrets.token_hex(4)}"
            self._create(trial)
            self.location.fs.rm_file(trial)

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """An empty local folder, which is uploaded if the block succeeds."""
        self.check()
        with self.location.access("write", CapriError), tempfile.TemporaryDirectory() as scratch:
            yield Path(scratch)
            files = (file for file in Path(scratch).rglob("*") if file.is_file())
            self._publish({f.relative_to(scratch).as_posix(): f.read_bytes() for f in files})

    def _publish(self, new: Mapping[str, bytes]) -> None:
        fs, place = self.location.fs, self.location.path
        suffix = f".capri-earlier-{secrets.token_hex(4)}"
        earlier: dict[str, bytes] = {}
        try:
            self._create(f"{place}/{MARKER}")
        except FileExistsError:
            raise self._unfinished() from None
        try:
            names = [name for name in self._names(place) if name != MARKER]
            self._require_replaceable(names)
            if names:
                contents = fs.cat_ranges([f"{place}/{name}" for name in names], None, None)
                for name, content in zip(names, contents, strict=True):
                    if isinstance(content, Exception):
                        raise content
                    earlier[name] = content
                self._fill(place + suffix, earlier)
        except BaseException:
            self._tidy(suffix)
            raise
        try:
            self._fill(place, new)
        except BaseException as error:
            self._restore(earlier, suffix, error)
            self._tidy(suffix)
            raise
        self._tidy(suffix)

    def _restore(self, earlier: Mapping[str, bytes], suffix: str, error: BaseException) -> None:
        try:
            self._fill(self.location.path, earlier)
        except Exception:
            kept = f" The earlier results are at {self.location}{suffix}." if earlier else ""
            raise CapriError(
                f"Cannot write {self.location}: {self.location.cause(error)} "
                f"What is there now is incomplete.{kept}"
            ) from None

    def _tidy(self, suffix: str) -> None:
        """The store is whole without this, so a failure here must not hide the outcome."""
        with suppress(Exception):
            self.location.fs.rm_file(f"{self.location.path}/{MARKER}")
            self._fill(self.location.path + suffix, {})

    def _fill(self, folder: str, files: Mapping[str, bytes]) -> None:
        """Make `folder` hold these files and no others, but for the marker."""
        fs = self.location.fs
        old = self._names(folder)
        if ROOT in old:
            fs.rm_file(f"{folder}/{ROOT}")
        if rest := [f"{folder}/{name}" for name in old if name not in (ROOT, MARKER)]:
            fs.rm(rest)
        if files:
            paths = {f"{folder}/{name}": content for name, content in files.items()}
            root = paths.pop(f"{folder}/{ROOT}")
            for parent in sorted(set(map(posixpath.dirname, paths))):
                self.location.make_folder(parent)
            fs.pipe(paths)
            fs.pipe_file(f"{folder}/{ROOT}", root)

    def _create(self, path: str) -> None:
        self.location.make_folder(posixpath.dirname(path))
        self.location.fs.pipe_file(path, b"capri-dist", mode="create")

    def _names(self, folder: str) -> list[str]:
        fs = self.location.fs
        with suppress(FileNotFoundError):
            fs.ls(folder)  # `find` passes over a refusal in silence
        return [posixpath.relpath(path, folder) for path in fs.find(folder) if path[-1] != "/"]

    def _require_replaceable(self, names: list[str]) -> None:
        if names:
            ours = self.is_ours(self.location)
            require_replaceable(self.location, ours, self.description, self.overwrite)

    def _unfinished(self) -> InputError:
        return InputError(
            f"another run is writing {self.location}, or was killed while it did. Choose another "
            f"URL or, if no run is under way, delete what is there ({MARKER} too)."
        )
