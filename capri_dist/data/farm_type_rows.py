"""Farm types as a tidy table, with one row for each figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.farm import ACTIVITIES
from capri_dist.catalog.farm_types import FARM_TYPES, SURVEY_NAMES
from capri_dist.catalog.lookup import Vocabulary, quoted
from capri_dist.catalog.places import STATES, state_of
from capri_dist.catalog.ratios import ratio
from capri_dist.data.csv_rows import Rows, read_rows
from capri_dist.data.farm_type_schema import ESTIMATE, farm_type_dataset
from capri_dist.errors import InputError

FARM_TYPE_FILE = "farm_types.csv"
HEADINGS = ("region", "farm_type", "variable", "value")
_DIGITS = 12  # leaves out the noise of scaling
_COUNTS = {"farms": "number of farms", "workers": "annual work units"}
_TYPES = Vocabulary(
    "farm type",
    FARM_TYPES,
    synonyms={name: (code,) for code, names in SURVEY_NAMES.items() for name in names},
    advice=f"The types are {', '.join(FARM_TYPES)}.",
)
_VARIABLES = Vocabulary(
    "variable",
    ACTIVITIES | _COUNTS,
    advice="Give farms, workers or one activity: see `capri list activities`.",
)


@dataclass(frozen=True)
class FarmTypeRows:
    """A table's figures by region, type and variable; NaN where it has no row."""

    path: Path
    values: Array
    lines: Index

    @classmethod
    def read(cls, path: Path, regions: xr.Dataset) -> Self:
        rows = read_rows(path, HEADINGS)
        if not rows.lines:
            raise InputError(f"{path} has no rows below its header.")
        words = dict(zip(HEADINGS, (_regions(regions), _TYPES, _VARIABLES), strict=False))
        cells = zip(*(_positions(rows, name, known) for name, known in words.items()), strict=True)
        shape = [len(known.names) for known in words.values()]
        values, lines = np.full(shape, np.nan), np.zeros(shape, dtype=np.int64)
        for row, (cell, value) in enumerate(zip(cells, rows.numbers("value"), strict=True)):
            if lines[cell]:
                labels = ", ".join(rows.cells[name][row] for name in words)
                raise rows.error(row, f"{labels} is already on line {lines[cell]}.")
            if not 0 <= value < np.inf:
                raise rows.error(
                    row, f"the value is {value:g}, but must be 0 or a positive number."
                )
            values[cell], lines[cell] = value, rows.lines[row]
        return cls(path, values, lines)

    @property
    def level(self) -> Array:
        return np.nan_to_num(self.values[..., : len(ACTIVITIES)])

    def counts(self, level: Array) -> tuple[Array, Array]:
        """Farms and workers: 0 for a type with no `level`, and NaN where they are not known."""
        counts = np.where(
            level.sum(axis=2, keepdims=True) > 0, self.values[..., len(ACTIVITIES) :], 0
        )
        return counts[..., 0], counts[..., 1]


def read_estimate(path: Path, regions: xr.Dataset) -> xr.Dataset:
    """A data set's own table. Its levels are rounded, so they count as proportions."""
    table = FarmTypeRows.read(path, regions)
    scale = ratio(regions["level"].values, table.level.sum(axis=1))
    level = table.level * scale[:, None]
    return farm_type_dataset(regions, level, *table.counts(level), ESTIMATE)


def rows_of(types: xr.Dataset) -> Iterator[tuple[str, ...]]:
    """The figures that are known and not 0."""
    counts = [types[name].values for name in _COUNTS]
    values = np.dstack([*counts, types["level"].values])
    labels: tuple[list[str], ...]
    labels = types["region"].values.tolist(), list(FARM_TYPES), [*_COUNTS, *ACTIVITIES]
    for cell in zip(*np.nonzero(values > 0), strict=True):
        keys = (codes[i] for codes, i in zip(labels, cell, strict=True))
        yield *keys, np.format_float_positional(values[cell], _DIGITS, False, False, "-")


def _regions(regions: xr.Dataset) -> Vocabulary:
    codes = regions["region"].values.tolist()
    names = dict(zip(codes, regions["region_name"].values.tolist(), strict=True))
    synonyms: dict[str, tuple[str, ...]] = {
        "GR" + code[2:]: (code,) for code in codes if state_of(code) == "EL"
    }
    for state, name in STATES.items():
        synonyms[state] = synonyms[name] = tuple(code for code in codes if state_of(code) == state)
    advice = "The table must have the regions of the data set: see `capri list regions`."
    return Vocabulary("region", names, synonyms=synonyms, advice=advice)


def _positions(rows: Rows, heading: str, known: Vocabulary) -> list[int]:
    codes, found = list(known.names), {}
    for row, cell in enumerate(rows.cells[heading]):
        if cell in found:
            continue
        try:
            code, *more = known.codes(cell)
        except InputError as error:
            raise rows.error(row, str(error)) from error
        if more:
            cause = f"{quoted(cell)} has {len(more) + 1} regions. Give each its own rows."
            raise rows.error(row, cause)
        found[cell] = codes.index(code)
    return [found[cell] for cell in rows.cells[heading]]
