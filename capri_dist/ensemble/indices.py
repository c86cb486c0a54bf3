"""Sensitivity indices of one result, from its value in every member."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.ensemble.designs import MORRIS_LEVELS

NAMES = {
    "grid": ("first_order", "total_order"),
    "sobol": ("first_order", "total_order", "first_order_conf", "total_order_conf"),
    "morris": ("mu", "mu_star", "sigma", "mu_star_conf"),
}
_BOOTSTRAP_SEED = 1


def of_one_result(
    analyse: Callable[[Array], Array], design: str, factors: int, values: Array, noise: float
) -> Array:
    """By index and factor. A result that does not vary has no variance to share out."""
    shape = len(NAMES[design]), factors
    if not np.isfinite(values).all():
        return np.full(shape, np.nan)
    if np.ptp(values) <= noise:
        return np.full(shape, 0.0 if design == "morris" else np.nan)
    return analyse(np.array(values, dtype=float))


def grid(levels: Sequence[int], values: Array) -> Array:
    """S_i = Var(E[y | x_i]) / Var(y) and T_i = E[Var(y | all but x_i)] / Var(y)."""
    cube, axes = values.reshape(levels), range(len(levels))
    first = [cube.mean(tuple(other for other in axes if other != i)).var() for i in axes]
    total = [cube.var(i).mean() for i in axes]
    return np.asarray(np.array([first, total]) / cube.var())


def sobol(factors: int, values: Array) -> Array:
    from SALib.analyze.sobol import analyze

    found = analyze(_problem(factors), values, calc_second_order=False, seed=_BOOTSTRAP_SEED)
    return np.array([found[name] for name in ("S1", "ST", "S1_conf", "ST_conf")], dtype=float)


def morris(probabilities: Array, values: Array) -> Array:
    from SALib.analyze.morris import analyze

    problem = _problem(probabilities.shape[1])
    found = analyze(problem, probabilities, values, num_levels=MORRIS_LEVELS, seed=_BOOTSTRAP_SEED)
    return np.array([found[name] for name in NAMES["morris"]], dtype=float)


def _problem(factors: int) -> dict[str, Any]:
    return {"num_vars": factors, "names": [f"x{i}" for i in range(factors)]}
