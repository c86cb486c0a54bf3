"""Where a store is: a path on this machine, or any URL that fsspec knows."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote

import fsspec
from zarr.abc.store import Store
from zarr.storage import FsspecStore, LocalStore

from capri_dist.errors import CapriError, InputError

_URL = re.compile(r"([\w+-]+::)*[A-Za-z][\w+-]+://")
# What stands between `://` and the last `@`, and the query, which may hold a signature.
_SECRETS = re.compile(r"(?<=://)[^/:@]*(?::.*)?(?=@)|(?<=\?).+")
# The object stores, and the package that serves each.
_PACKAGES = {"s3": "s3fs", "s3a": "s3fs", "gs": "gcsfs", "gcs": "gcsfs", "az": "adlfs"}


@dataclass(frozen=True)
class Location:
    """It travels without credentials: each machine uses those of its own environment."""

    _address: str = field(repr=False)  # an absolute path, or the URL as typed
    _shown: str = field(compare=False)

    @classmethod
    def of(cls, place: "str | os.PathLike[str] | Self") -> Self:
        if isinstance(place, cls):
            return place
        if not isinstance(place, str | os.PathLike) or not os.fspath(place):
            raise InputError(f"a store is a path or a URL, not {place!r}.")
        typed = os.fspath(place)
        if re.match(r"(s3a?|gs|gcs|az|abfss?|https?|s?ftp):/(?!/)", typed):
            raise InputError(
                f"a URL starts with {typed.split(':')[0]}://, with two slashes. In Python, give "
                "it as text: a Path drops one."
            )
        if typed.startswith(("file://", "local://")):
            typed = fsspec.core.strip_protocol(typed)
        if _URL.match(typed):
            return cls(typed.rstrip("/"), _SECRETS.sub("***", typed))
        return cls(os.path.realpath(os.path.expanduser(typed)), typed)  # noqa: PTH111

    def __str__(self) -> str:
        """As the user typed it, less any password or token."""
        return self._shown

    @property
    def is_local(self) -> bool:
        return not _URL.match(self._address)

    @property
    def fs(self) -> Any:
        """The fsspec file system. It keeps no listings, since other machines write too."""
        return self._resolved()[0]

    @property
    def path(self) -> str:
        """The store's path within `fs`."""
        return self._resolved()[1]

    def zarr_store(self, read_only: bool = False) -> Store:
        if self.is_local:
            return LocalStore(Path(self._address), read_only=read_only)
        self._resolved()
        return FsspecStore.from_url(self._address, {"use_listings_cache": False}, read_only)

    def require_bucket(self) -> None:
        """An object store calls a missing bucket a missing file, or creates the bucket."""
        if self._protocol not in _PACKAGES:
            return
        bucket = self.path.partition("/")[0]
        # Rights may cover a prefix only. If they cover nothing, the next request says so.
        with self.access("reach"), suppress(PermissionError):
            try:
                self.fs.ls(bucket)
            except FileNotFoundError:
                raise InputError(f"Cannot reach {self}: there is no bucket '{bucket}'.") from None

    def make_folder(self, folder: str) -> None:
        """Where the file system has folders. Object stores have none."""
        if self._protocol not in _PACKAGES:
            self.fs.makedirs(folder, exist_ok=True)

    @contextmanager
    def access(self, verb: str, failure: type[CapriError] = InputError) -> Iterator[None]:
        """Report what goes wrong as "Cannot `verb` STORE: cause", with no secret in it."""
        try:
            yield
        except CapriError:
            raise
        except Exception as error:  # each back end has exceptions of its own
            if self.is_local and not isinstance(error, OSError):
                raise
            raise failure(f"Cannot {verb} {self}: {self.cause(error)}") from None

    def cause(self, error: BaseException) -> str:
        """The back end's own words, less any secret, and what to do about them."""
        words = str(getattr(error, "strerror", None) or error) or type(error).__name__
        for secret in [] if self.is_local else _SECRETS.findall(self._address):
            for part in filter(None, (secret, unquote(secret), secret.partition(":")[2])):
                words = words.replace(part, "***")
        words = " ".join(words.split()).rstrip(".") + "."
        refused = isinstance(error, PermissionError) or "credential" in words.lower()
        if refused and not self.is_local:
            words += " Check the credentials in this machine's environment, and their rights."
        return words

    @property
    def _protocol(self) -> str:
        return "file" if self.is_local else self._address.partition("://")[0].rpartition("::")[2]

    def _resolved(self) -> tuple[Any, str]:
        if self.is_local:
            return fsspec.filesystem("file", auto_mkdir=True), Path(self._address).as_posix()
        protocol, package = self._protocol, _PACKAGES.get(self._protocol)
        if protocol not in (*fsspec.available_protocols(), *fsspec.registry):
            raise InputError(f"Cannot use {self}: fsspec knows no protocol '{protocol}'.")
        if package and _SECRETS.search(self._address):
            raise InputError(
                f"Cannot use {self}: credentials and options belong in the environment, "
                "not in the URL."
            )
        if package and not re.search("://[^/]+/.", self._address):
            raise InputError(f"{self} names no store. Write {protocol}://BUCKET/results.zarr")
        with self.access("reach"):
            try:
                fs, path = fsspec.url_to_fs(self._address, use_listings_cache=False)
            except ImportError as error:
                advice = f"pip install '{package}>=2025.1'" if package else self.cause(error)
                raise InputError(f"{self} needs one more package: {advice}") from None
        if package and not fs.async_impl:
            raise InputError(f"{self} needs a newer package: pip install '{package}>=2025.1'")
        return fs, str(path).rstrip("/")
