"""Writing a folder so that readers see all of it or none of it, and nothing is lost unasked."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from capri_dist.errors import CapriError, InputError


class TargetExistsError(InputError):
    """A store is already there, and the caller did not ask to replace it."""


def require_replaceable(name: object, is_ours: bool, description: str, overwrite: bool) -> None:
    if not is_ours:
        raise InputError(
            f"{name} exists and is not {description}, so it is not replaced, "
            "even with --overwrite. Choose another path."
        )
    if not overwrite:
        raise TargetExistsError(
            f"{name} exists. Choose another path, or replace it with --overwrite."
        )


@dataclass(frozen=True)
class Target:
    """Where to write a store. Only a folder that `is_ours` accepts is ever replaced."""

    path: Path
    overwrite: bool
    description: str
    is_ours: Callable[[Path], bool]

    def check(self) -> None:
        """Refuse now what could not be written later. Creates nothing."""
        try:
            self._check(self.path.resolve())
        except (OSError, RuntimeError) as error:
            raise InputError(f"Cannot write {self.path}: {error}.") from error

    def _check(self, place: Path) -> None:
        if place.exists():
            require_replaceable(self.path, self.is_ours(place), self.description, self.overwrite)
        parent = next(folder for folder in place.parents if folder.exists())
        if not parent.is_dir():
            raise InputError(f"Cannot write {self.path}: {parent} is a file, not a folder.")
        if not os.access(parent, os.W_OK | os.X_OK):
            raise InputError(f"Cannot write {self.path}: no permission to write in {parent}.")

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """An empty folder beside the target, which takes its place if the block succeeds."""
        self.check()
        place = self.path.resolve()
        scratch = None
        try:
            place.parent.mkdir(parents=True, exist_ok=True)
            scratch = Path(tempfile.mkdtemp(prefix=".capri-partial-", dir=place.parent))
            (scratch / "new").mkdir()
            yield scratch / "new"
            self._swap(scratch / "new", place, scratch / "old")
        except OSError as error:
            raise CapriError(f"Cannot write {self.path}: {error.strerror or error}.") from error
        finally:
            if scratch is not None:
                shutil.rmtree(scratch, ignore_errors=True)

    def _swap(self, new: Path, place: Path, old: Path) -> None:
        # Another process may write the target at any time, so check again, before and after.
        self.check()
        try:
            if self.overwrite and place.exists():
                place.rename(old)
            new.rename(place)
        except BaseException:
            if old.exists() and not place.exists():
                old.rename(place)
            else:
                self.check()
            raise
