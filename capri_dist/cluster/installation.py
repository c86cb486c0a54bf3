"""What decides the numbers that a machine computes, so that machines can be compared."""

import hashlib
import platform
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from capri_dist import __version__

_PACKAGE = Path(__file__).resolve().parent.parent
_NOT_ON_WORKERS = ("cli", "view", "stability", "_bundled")
_PACKAGES = ("numpy", "scipy", "qdldl", "pandas", "xarray", "zarr", "pyomo", "pounce-solver")


@dataclass(frozen=True)
class Installation:
    versions: dict[str, str]
    code: str  # a hash, since two checkouts can share a version number
    processor: str

    def conflict_with(self, client: "Installation") -> str | None:
        """Why this one may not work for `client`. Optional packages count where both have them."""
        for name, wanted in client.versions.items():
            if (found := self.versions.get(name, wanted)) != wanted:
                return f"has {name} {found}, and this machine has {wanted}"
        if self.code != client.code:
            return f"has other code than this machine under the same version, {__version__}"
        return None


@cache
def installation() -> Installation:
    """Kept from the first call, as the code is that a process has loaded."""
    import scipy.linalg  # noqa: F401 (only libraries that are loaded are listed)
    from threadpoolctl import threadpool_info

    versions = {"capri-dist": __version__, "Python": "{}.{}".format(*sys.version_info)}
    for name in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    kernels = {pool.get("architecture") for pool in threadpool_info()} - {None}
    return Installation(versions, code_hash(), " ".join([platform.machine(), *sorted(kernels)]))


def code_hash(package: Path = _PACKAGE) -> str:
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(package).as_posix() for file in package.rglob("[!.]*")):
        if name.endswith((".py", ".csv")) and name.split("/")[0] not in _NOT_ON_WORKERS:
            lines = (package / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + hashlib.sha256(lines).digest())
    return digest.hexdigest()
