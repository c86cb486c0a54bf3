"""Writing a base year as a folder of tables."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from capri_dist.data.farm_type_rows import FARM_TYPE_FILE, HEADINGS, rows_of
from capri_dist.data.schema import BaseYear
from capri_dist.data.table_layout import (
    HEAD_COLUMNS,
    HEAD_FILE,
    LISTS,
    TABLES,
    VARIABLES,
    Column,
    Table,
)
from capri_dist.store.folders import Target
from capri_dist.store.trees import FORMAT_VERSION

_README = "README.md"
_INTRODUCTION = Path(__file__).parent / "tables" / "eu-national.md"


def tables_target(path: Path, overwrite: bool) -> Target:
    def is_ours(place: Path) -> bool:
        """A file that someone added to the folder is not ours to delete."""
        ours = {HEAD_FILE, FARM_TYPE_FILE, _README, *(table.file for table in TABLES)}
        return (place / HEAD_FILE).is_file() and all(file.name in ours for file in place.iterdir())

    return Target(path, overwrite, "a folder with nothing but the tables of a data set", is_ours)


def write_tables(base: BaseYear, path: Path, overwrite: bool) -> None:
    """Figures are written as they are: round them first."""
    with tables_target(path, overwrite).draft() as folder:
        _write(folder / HEAD_FILE, HEAD_COLUMNS, [(str(FORMAT_VERSION), str(base.year))])
        for table in TABLES:
            _write(folder / table.file, table.headings, _rows(table, getattr(base, table.part)))
        if base.farm_types is not None:
            _write(folder / FARM_TYPE_FILE, HEADINGS, rows_of(base.farm_types))
        (folder / _README).write_text(_readme(), encoding="utf-8", newline="\n")


def _write(path: Path, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([headings, *rows])


def _rows(table: Table, data: xr.Dataset) -> Iterator[list[str]]:
    keys = [data[dim].values for dim in table.keys]
    names = [data[table.name_column].values] if table.name_column else []
    columns = [_cells(column, data, table.keys) for column in table.columns]
    for cell in np.ndindex(*map(len, keys)):
        texts = [column.item(cell) for column in columns]
        if not table.sparse or any(text != "0" for text in texts):
            labels = [key[index] for key, index in zip(keys, cell, strict=True)]
            yield [*labels, *(name.item(cell) for name in names), *texts]


def _cells(column: Column, data: xr.Dataset, keys: tuple[str, ...]) -> np.ndarray:
    variable = data[column.variable].transpose(*keys, ...)
    if column.variable in LISTS:
        labels = data[column.dimension].values
        return np.array([" ".join(labels[flags > 0]) for flags in variable.values])
    values = (variable.sel({column.dimension: column.label}) if column.label else variable).values
    cells = np.full(values.shape, "0", dtype=object)
    cells[values != 0] = [repr(value).removesuffix(".0") for value in values[values != 0].tolist()]
    return cells


def _readme() -> str:
    lines = ["| File | One row for each | Column | Unit | Meaning |", "|---|---|---|---|---|"]
    for table in TABLES:
        lead = f"`{table.file}` | {', '.join(table.keys)}{' (if not all 0)' * table.sparse}"
        for name, column in {column.variable: column for column in table.columns}.items():
            dims, units, meaning = VARIABLES[table.part][name]
            heading = f"{name}.<{column.dimension}>" if column.label else name
            if name in LISTS:
                units, meaning = "labels", f"each {dims[-1]} of the quota, with spaces between"
            lines.append(f"| {lead} | `{heading}` | {units} | {meaning} |")
            lead = " | "
    return _INTRODUCTION.read_text(encoding="utf-8") + "\n" + "\n".join(lines) + "\n"
