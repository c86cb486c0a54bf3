"""Jacobians by finite differences, for functions that fall apart into independent groups."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from capri_dist.catalog.arrays import Array, Index

_DIFFERENCE = 1e-6


def grouped_jacobian(
    function: Callable[[Array], Array], x: Array, of_input: Index, of_output: Index
) -> sparse.csr_array:
    """Each output depends only on inputs of its own group, so one probe serves all groups.

    Inputs and outputs of group -1 are left out.
    """
    members = [np.flatnonzero(of_input == group) for group in range(of_output.max() + 1)]
    probes = np.full((max(map(len, members)), len(members) + 1), -1)
    for group, inputs in enumerate(members):
        probes[: len(inputs), group] = inputs

    value = function(x)
    slopes = np.empty((len(probes), len(value)))
    for slope, inputs in zip(slopes, probes, strict=True):
        moved = x.copy()
        moved[inputs[inputs >= 0]] += _DIFFERENCE
        slope[:] = (function(moved) - value) / _DIFFERENCE
    column = probes[:, of_output]
    probe, row = np.nonzero((column >= 0) & (slopes != 0))
    return sparse.csr_array((slopes[probe, row], (row, column[probe, row])), (len(value), len(x)))
