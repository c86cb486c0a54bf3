"""Results as tidy tables."""

from collections.abc import Iterable

import numpy as np
import polars as pl
import xarray as xr

from capri_dist.errors import InputError
from capri_dist.view.aggregation import aggregate
from capri_dist.view.selection import Words
from capri_dist.view.variables import cell_units

# A spreadsheet takes text that starts so for a formula. An apostrophe is guarded too, so that
# taking one away always gives the text back.
_FORMULA = r"^([\s]*[=+\-@＝＋－＠]|[\t\r\n'])"
_FIRST = (
    *("member", "scenario", "state", "region", "farm_type", "block"),
    *("activity", "item", "exporter", "importer"),
)


def to_frame(
    source: xr.DataTree | xr.DataArray,
    variable: str | None = None,
    *,
    by: str | Iterable[str] = (),
    **selection: Words | None,
) -> pl.DataFrame:
    """A tidy polars frame, with one row for each figure.

        to_frame(results, "supply/level", region="EU")
        to_frame(compare(results, "market/price", how="percent"))

    Args:
        source: a result tree, or an array such as `aggregate` and `compare` return.
        variable: with a tree, a path such as `market/price`.
        by: with a tree, as in `aggregate`.
        selection: with a tree, as in `aggregate`.

    Returns:
        For each dimension, and each label that was selected alone, a column of codes and one of
        long names, `<dimension>_name`. Then `value` and the row's `unit`. NaN stays NaN.
    """
    if isinstance(source, xr.DataArray):
        if variable is not None or by or selection:
            raise InputError("to_frame takes an array alone. Select with aggregate or compare.")
        return _tidy(source)
    if variable is None:
        raise InputError("to_frame takes an array, or results and a path such as 'market/price'.")
    return _tidy(aggregate(source, variable, by=by, **selection))


def csv_text(frame: pl.DataFrame, *, header: bool = True) -> str:
    """CSV in which NaN is an empty cell, and text that looks like a formula has `'` before it."""

    def guarded(text: pl.Expr) -> pl.Expr:
        return text.cast(pl.String).str.replace(_FORMULA, "'${1}")

    safe = frame.with_columns(
        guarded(pl.selectors.string(include_categorical=True) | pl.selectors.enum()),
        pl.selectors.float().fill_nan(None),
    )
    safe.columns = pl.select(guarded(pl.lit(pl.Series(frame.columns)))).to_series().to_list()
    return safe.write_csv(include_header=header)


def _tidy(array: xr.DataArray) -> pl.DataFrame:
    def column(name: str, labels: xr.Variable) -> pl.Series:
        """Repeats positions, not text, which would take far more time and memory."""
        shape = [labels.sizes.get(dim, 1) for dim in array.dims]
        rows = np.broadcast_to(np.arange(labels.size).reshape(shape), array.shape).ravel()
        return _series(name, labels).gather(rows)

    alone = [
        str(name)
        for name, coord in array.coords.items()
        if not coord.dims and not str(name).endswith(("_name", "unit"))
    ]
    keys = in_column_order([*alone, *map(str, array.dims)])
    columns = [
        column(name, array[name].variable)
        for key in keys
        for name in (key, f"{key}_name")
        if name == key or name in array.coords
    ]
    return pl.DataFrame(
        [*columns, _series("value", array.variable), column("unit", cell_units(array))]
    )


def _series(name: str, variable: xr.Variable) -> pl.Series:
    values = variable.values.ravel()
    if values.dtype.kind in "OUT":
        return pl.Series(name, [str(text) for text in values.tolist()], pl.String)
    return pl.Series(name, values)


def in_column_order(dims: Iterable[str]) -> list[str]:
    """It is the same whichever of them were selected alone."""
    return sorted(
        dict.fromkeys(dims), key=lambda dim: _FIRST.index(dim) if dim in _FIRST else len(_FIRST)
    )
