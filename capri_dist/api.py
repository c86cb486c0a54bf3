"""The Python calls behind the commands."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal, get_args, get_type_hints

import xarray as xr

from capri_dist import __version__
from capri_dist.catalog.lookup import fold, no_such
from capri_dist.cluster.runners import Placement
from capri_dist.data.load import fingerprint, load_base_year
from capri_dist.equilibrium.model import Method
from capri_dist.errors import InputError
from capri_dist.scenario.apply import levers_for
from capri_dist.scenario.file import load_with_reference
from capri_dist.simulation import simulate
from capri_dist.store.results import check_target, open_results, write_results

__all__ = ["open_results", "run"]


def run(
    *scenarios: str | Path | Sequence[str | Path],
    out: str | Path | None = None,
    data: str | Path = "eu-national",
    solver: Literal["stacked", "pyomo"] = "stacked",
    coupling: Literal["newton", "classic"] = "newton",
    market: Literal["armington", "none"] = "armington",
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: bool | Callable[[str], None] = True,
) -> xr.DataTree:
    """Solve the scenarios and the reference, and return the results.

    Args:
        scenarios: built-in names or paths of YAML files, one by one or in a list.
        out: the Zarr store to write. Without it, the results are only returned.
        data: `eu-national`, `eu-nuts2` or the path of a data set.
        solver: of the regions' programmes. `pyomo` needs the extra of that name.
        coupling: how supply and market meet.
        market: `none` solves supply alone, at fixed prices.
        workers: the number of local processes to start. By default all runs in this process.
        scheduler: the address of a running Dask cluster, instead of `workers`.
        overwrite: whether `out` may replace an earlier result store.
        progress: True reports on standard error and False nowhere; a function gets each line.

    Raises:
        InputError: before anything is solved, if a scenario, the data or an option is wrong.
        NoEquilibriumError: if a scenario does not converge. Nothing is written then.
        BalanceError: if a solution breaks an identity.
    """
    report = progress if callable(progress) else _to_standard_error if progress else _nowhere
    method = _method(solver=solver, coupling=coupling, market=market)
    placement = Placement(workers, scheduler)
    chosen = load_with_reference(_flattened(scenarios))
    if out is not None:
        check_target(out, overwrite)
    base = load_base_year(data, report)
    levers = {scenario.label: levers_for(base, scenario) for scenario in chosen}

    with placement.runner(report) as runner:
        results = simulate(base, levers, method, runner, report)
    # Text and numbers only, so that the tree can also be saved as netCDF.
    results.attrs |= {
        "package_version": __version__,
        "data": base.name,
        "base_year": base.year,
        "data_fingerprint": fingerprint(base),
        "scenarios": json.dumps({scenario.label: scenario.record() for scenario in chosen}),
        **asdict(method),
    }
    if out is not None:
        write_results(results, out, overwrite)
        report(f"Wrote {out}")
    return results


def _flattened(scenarios: Iterable[object]) -> list[str | os.PathLike[str]]:
    flat: list[str | os.PathLike[str]] = []
    for given in scenarios:
        for one in given if isinstance(given, list | tuple) else [given]:
            if not isinstance(one, str | os.PathLike):
                kind = type(one).__name__
                raise InputError(f"a scenario is a built-in name or a file's path, not a {kind}.")
            flat.append(one)
    return flat


def _method(**typed: str) -> Method:
    options: dict[str, Any] = {option: fold(str(word)) for option, word in typed.items()}
    for option, allowed in get_type_hints(Method).items():
        if options[option] not in get_args(allowed):
            raise InputError(no_such(option, str(typed[option]), get_args(allowed)))
    if options["solver"] == "pyomo" and not (find_spec("pyomo") and find_spec("pyomo_pounce")):
        raise InputError("the solver 'pyomo' needs two packages: pip install pyomo pyomo-pounce")
    return Method(**options)


def _to_standard_error(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _nowhere(line: str) -> None:
    pass
