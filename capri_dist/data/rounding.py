"""Rounding a base year for its tables."""

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.ratios import ratio
from capri_dist.data.schema import BaseYear
from capri_dist.data.world.quotas import applications, quotas_of

_DIGITS = 4
_QUANTITY_DIGITS = 5
_QUANTITIES = (
    *("level", "output", "marketed", "premium_ceiling"),
    *("trade", "domestic_use", "quota_size"),
)
# Enough to write any sum of rounded flows exactly.
_SUM_DIGITS = 14
# Imports this close to a quota's size fill it exactly.
_BINDING = 1e-9


def rounded(base: BaseYear) -> BaseYear:
    """Significant digits, so a zero stays zero and nothing else becomes zero."""
    market = _rounded(base.market)
    # A flow that is 0 stays 0 in the model, so its duties and costs would only pad the table.
    for variable in market.values():
        if variable.dims == market["trade"].dims:
            variable.values[market["trade"].values == 0] = 0
    market["quota_size"] = market["quota_size"].copy(data=_quota_sizes(base.market, market))
    return BaseYear(base.name, base.year, _rounded(base.farms), market)


def rounded_farm_types(types: xr.Dataset) -> xr.Dataset:
    """The largest type takes up what rounding leaves, so that the sums stay."""
    counts = {name: _significant(types[name].values, _DIGITS) for name in ("farms", "workers")}
    exact = types["level"].values
    level = _significant(exact, _DIGITS)
    is_largest = np.arange(exact.shape[1])[:, None] == exact.argmax(axis=1, keepdims=True)
    level += is_largest * (exact - level).sum(axis=1, keepdims=True)
    return types.copy(data={"level": level, **counts})


def _significant(values: Array, digits: int) -> Array:
    result = np.zeros(values.shape)
    result[values != 0] = [float(f"{value:.{digits}g}") for value in values[values != 0]]
    return result


def _rounded(data: xr.Dataset) -> xr.Dataset:
    return data.copy(
        data={
            name: _significant(values.values, _QUANTITY_DIGITS if name in _QUANTITIES else _DIGITS)
            for name, values in data.items()
        }
    )


def quota_imports(market: xr.Dataset, sizes: Array) -> Array:
    """1000 t that would apply for each quota, were these their sizes."""
    quotas = quotas_of(market.assign(quota_size=("quota", sizes)))
    return applications(quotas, market["trade"].values)


def _quota_sizes(exact: xr.Dataset, rough: xr.Dataset) -> Array:
    """Sizes that leave each quota underfilled, binding or overfilled, as it was.

    Where rounding would change that, the size keeps its ratio to imports instead.
    """

    def regime(imports: Array, sizes: Array) -> Array:
        return np.asarray(np.sign(imports - sizes) * (abs(imports - sizes) > _BINDING * sizes))

    exact_sizes = exact["quota_size"].values
    exact_imports = quota_imports(exact, exact_sizes)
    wanted = regime(exact_imports, exact_sizes)
    sizes: Array = rough["quota_size"].values
    # Bilateral quotas come first, because their sizes decide what spills into the global ones.
    for is_global in (0, 1):
        imports = quota_imports(rough, sizes)
        moved = (regime(imports, sizes) != wanted) & (rough["quota_is_global"].values == is_global)
        per_import = np.where(wanted == 0, 1.0, ratio(exact_sizes, exact_imports))
        sizes = np.where(moved, _significant(imports * per_import, _SUM_DIGITS), sizes)
    return sizes
