"""The draws of all members, as the group `design` holds them."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from scipy import special

from capri_dist.catalog.arrays import Array
from capri_dist.data.schema import BaseYear
from capri_dist.ensemble.designs import MOST_SOBOL_DRAWS, Design
from capri_dist.ensemble.factors import Factor
from capri_dist.ensemble.file import Ensemble
from capri_dist.ensemble.geography import distances
from capri_dist.errors import InputError
from capri_dist.indicators.table import text
from capri_dist.scenario.parameters import PARAMETERS
from capri_dist.store.ensemble_layout import Draws

_VALUES_AT_A_TIME = 2_000_000


def design_variables(
    ensemble: Ensemble, factors: Sequence[Factor], base: BaseYear
) -> dict[str, Draws]:
    """Their values are drawn as they are written, so that they are never all in memory."""
    is_grid = ensemble.design == "grid"
    sizes = {f.entry.name: (is_grid and f.entry.levels) or len(f.cells()) for f in factors}
    if ensemble.design == "sobol" and sum(sizes.values()) > MOST_SOBOL_DRAWS:
        raise InputError(f"a sobol design takes at most {MOST_SOBOL_DRAWS:,} draws a member.")
    design = Design(ensemble.design, ensemble.members, ensemble.seed, sizes)
    variables = {
        factor.entry.name: Draws(_labelled(factor), _values(design, factor, _mixing(factor, base)))
        for factor in factors
    }
    if design.name == "morris":
        first = xr.DataArray(
            np.zeros(len(sizes)),
            {"factor": text("factor", list(sizes), "entry of the ensemble")},
            attrs={"units": "1", "long_name": "probability of the draw", "aggregation": "none"},
        )
        blocks = (
            np.hstack([design.probabilities(name, members) for name in sizes])
            for members in _stretches(design, len(sizes))
        )
        variables["probability"] = Draws(first, blocks)
    return variables


def _stretches(design: Design, width: int) -> Iterator[range]:
    step = max(1, _VALUES_AT_A_TIME // width)
    return (range(design.members)[start : start + step] for start in range(0, design.members, step))


def _values(design: Design, factor: Factor, mixing: Array | None) -> Iterator[Array]:
    """NaN for the labels on which a change does not act."""
    columns = {cell: column for column, cell in enumerate(factor.cells())}
    for members in _stretches(design, int(np.prod(factor.shape))):
        probabilities = design.probabilities(factor.entry.name, members)
        if mixing is not None:
            # A Gaussian copula. A matrix product's last bits would depend on the number of rows.
            scores = np.einsum("mi,ji->mj", special.ndtri(probabilities), mixing)
            probabilities = special.ndtr(scores)
        values = np.full((len(members), *factor.shape), np.nan)
        for change, varied in enumerate(factor.entry.changes):
            drawn = varied.distribution.at(probabilities)
            for cell in factor.cells(change):
                np.moveaxis(values, 0, -1)[change, *cell] = drawn[:, columns[cell]]
        yield values if len(factor.entry.changes) > 1 else values[:, 0]


def _mixing(factor: Factor, base: BaseYear) -> Array | None:
    """The symmetric root of the correlations between the draws' normal scores."""
    entry, cells = factor.entry, np.array(factor.cells())
    if entry.correlation:
        own, count = np.sqrt(1 - entry.correlation), len(cells)
        common = (np.sqrt(1 + (count - 1) * entry.correlation) - own) / count
        return np.asarray(own * np.eye(count) + common)
    if not entry.halves_at_km:
        return None
    # The place comes first in `per`. Draws that differ in another label are independent.
    places, others = list(factor.labels[entry.per[0]]), cells[:, 1:]
    kinds = np.unique(others, axis=0, return_inverse=True)[1].ravel() if others.size else 0 * cells
    try:
        apart = distances(base, places)
    except InputError as error:
        raise InputError(f"{entry.where}: {error}") from None
    root = np.zeros((len(cells), len(cells)))
    for kind in np.unique(kinds):
        alike = np.flatnonzero(kinds == kind)
        correlations = 0.5 ** (apart[np.ix_(cells[alike, 0], cells[alike, 0])] / entry.halves_at_km)
        variances, axes = np.linalg.eigh(correlations)
        root[np.ix_(alike, alike)] = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
    return root


def _labelled(factor: Factor) -> xr.DataArray:
    changes = [varied.central for varied in factor.entry.changes]
    meanings = [
        " ".join(
            [change.operation, change.parameter]
            + [label.typed for labels in change.selection.values() for label in labels]
        )
        for change in changes
    ]
    units = {"1" if c.operation == "scale" else PARAMETERS[c.parameter].unit for c in changes}
    labels = dict(factor.labels)
    if len(changes) > 1:
        listed = {str(number): meaning for number, meaning in enumerate(meanings, 1)}
        labels = {f"{factor.entry.name}_change": listed} | labels
    first = xr.DataArray(np.zeros([len(names) for names in labels.values()]), dims=list(labels))
    for dim, names in labels.items():
        first.coords[dim] = text(dim, list(names), dim)
        first.coords[f"{dim}_name"] = text(dim, list(names.values()), f"name of the {dim}")
    return first.assign_attrs(
        units=" or ".join(sorted(units)), long_name="; ".join(meanings), aggregation="none"
    )
