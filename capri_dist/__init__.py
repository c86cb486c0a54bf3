"""An open model of EU farm policy and world agricultural markets."""

from importlib import import_module
from typing import TYPE_CHECKING

from capri_dist.errors import BalanceError, CapriError, InputError, NoEquilibriumError

if TYPE_CHECKING:
    from capri_dist.api import open_results, run

__version__ = "0.1.0"
__all__ = [
    "BalanceError",
    "CapriError",
    "InputError",
    "NoEquilibriumError",
    "__version__",
    "open_results",
    "run",
]


def __dir__() -> list[str]:
    return __all__


# The model takes a second to import, which `capri --help` should not wait for. Type checkers don't
# see this function, so that they still report a misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name):
        if name in __all__:
            return getattr(import_module("capri_dist.api"), name)
        raise AttributeError(f"module 'capri_dist' has no attribute {name!r}")
