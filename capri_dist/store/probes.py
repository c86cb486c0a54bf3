"""Finding out whether another machine sees the same store, and may write to it."""

import os
import posixpath
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from capri_dist.errors import InputError
from capri_dist.store.location import Location
from capri_dist.store.uploads import ROOT


@dataclass(frozen=True)
class Probe:
    """A file that a machine must see. A path alone may be each machine's own disk."""

    location: Location
    file: str

    @classmethod
    def of_root(cls, location: Location) -> "Probe":
        return cls(location, f"{location.path}/{ROOT}")

    def confirm(self) -> None:
        location = self.location
        with location.access("reach"):
            location.require_bucket()
            try:
                location.fs.cat_file(self.file)
            except FileNotFoundError:
                raise InputError(
                    f"Cannot reach {location}: it is not the place that the client sees. Use a "
                    "URL, or a folder that all machines share under the same path."
                ) from None
        with _trial_file(location, posixpath.dirname(self.file)):
            pass


@contextmanager
def probe(location: Location) -> Iterator[Probe]:
    """A new file in the store or, if there is none yet, as near to it as can be."""
    with location.access("reach"):
        location.require_bucket()
        if location.fs.exists(f"{location.path}/{ROOT}"):
            folder = location.path
        elif location.is_local:
            folder = _nearest_folder(Path(location.path)).as_posix()
        else:
            folder = posixpath.dirname(location.path)
            location.make_folder(folder)
    with _trial_file(location, folder) as file:
        yield Probe(location, file)


def _nearest_folder(place: Path) -> Path:
    """Not an unfinished store, in which a file left by a killed run would look like the user's."""
    parent = next(folder for folder in place.parents if folder.is_dir())
    stands_alone = place.is_dir() and (os.path.ismount(place) or not os.access(parent, os.W_OK))
    return place if stands_alone else parent


@contextmanager
def _trial_file(location: Location, folder: str) -> Iterator[str]:
    file = posixpath.join(folder, f".capri-trial-{secrets.token_hex(8)}")
    with location.access("write"):
        location.fs.pipe_file(file, b"capri-dist")
    try:
        yield file
    finally:
        with location.access("write"), suppress(FileNotFoundError):
            location.fs.rm_file(file)
