"""The optimality conditions' Newton matrix for a whole batch, with one sparse LDL factorisation."""

from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from capri_dist.catalog.arrays import Array
from capri_dist.supply.programme import Programme


class NewtonMatrix:
    """[[Hessian + diag(d), use'], [use, -diag(e)]]: quasi-definite, so it needs no pivoting."""

    def __init__(self, programme: Programme) -> None:
        self._shares = shares = programme.shares
        variables = len(programme.scale)
        size = variables + len(programme.limit)
        quadratic, use = sparse.triu(programme.quadratic).tocoo(), programme.use.tocoo()
        first, last = np.sort([shares.total, shares.level], axis=0)
        diagonal = np.arange(size)
        row = [quadratic.row, use.col, diagonal, shares.total, shares.level, first]
        column = [quadratic.col, variables + use.row, diagonal, shares.total, shares.level, last]
        cells, self._cell = np.unique(
            np.concatenate(column) * size + np.concatenate(row), return_inverse=True
        )
        self._constant = np.concatenate([quadratic.data, use.data])
        self._upper = sparse.csc_matrix(
            (np.ones(len(cells)), (cells % size, cells // size)), shape=(size, size)
        )
        self._factors: Any = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_factors": None}

    def factorise(self, diagonal: Array, level: Array, share: Array) -> None:
        """`level` and `share` are those of the share costs, at which their Hessian is taken."""
        bend = self._shares.curvature / level
        values = [self._constant, diagonal, bend, bend * share**2, -bend * share]
        self._upper.data = np.bincount(self._cell, np.concatenate(values))
        if self._factors is None:
            self._factors = qdldl.Solver(self._upper, upper=True)
        else:
            self._factors.update(self._upper, upper=True)

    def solve(self, right: Array) -> Array:
        return np.asarray(self._factors.solve(right))
