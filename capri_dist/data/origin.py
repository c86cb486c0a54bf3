"""Where a base year's variables came from, so that an error can name the file and the cell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xarray as xr

from capri_dist.errors import InputError


@dataclass(frozen=True)
class Origin:
    name: str
    files: Mapping[tuple[str, str], str] = field(default_factory=dict)

    def of(self, part: str, variable: str) -> str:
        file = self.files.get((part, variable))
        return str(Path(self.name) / file) if file else f"{self.name}, {part}/{variable}"

    def refuse(
        self, part: str, variable: str, wrong: xr.DataArray, cause: str, *shown: xr.DataArray
    ) -> None:
        """Raise if any cell is `wrong`. The fields of `cause` take `shown` at the first one."""
        if not wrong.values.any():
            return
        cells = np.argwhere(wrong.values)
        first = dict(zip(wrong.dims, cells[0], strict=True))
        place = "".join(f", {dim} {wrong[dim].values[index]}" for dim, index in first.items())
        values = (f"{float(array.isel(first, missing_dims='ignore')):.6g}" for array in shown)
        more = f" ({len(cells)} cells fail this check.)" if len(cells) > 1 else ""
        raise InputError(f"{self.of(part, variable)}{place}: {cause.format(*values)}{more}")
