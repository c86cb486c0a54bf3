"""What the loop needs of whatever runs its batches."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol


class BatchRunner(Protocol):
    def hold(self, build: Callable[[Any], Any], inputs: Sequence[Any]) -> Sequence[Any]:
        """Build one object per input, keep it where it was built, and return handles to them."""

    def map(
        self, work: Callable[[Any, Any], Any], held: Sequence[Any], inputs: Sequence[Any]
    ) -> list[Any]:
        """Return `work(object, input)` for each held object and its input, in order."""
