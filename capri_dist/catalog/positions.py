"""Where codes stand along a dimension."""

from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray


def positions(codes: Iterable[str], dimension: Iterable[str]) -> NDArray[np.int64]:
    place = {code: i for i, code in enumerate(dimension)}
    return np.array([place[code] for code in codes], dtype=np.int64)


def among(dimension: Iterable[str], codes: Collection[str]) -> NDArray[np.bool_]:
    return np.array([code in codes for code in dimension], dtype=bool)
