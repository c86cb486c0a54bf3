"""Shows how time and memory grow with the number of farm-type units.

    python benchmarks/units.py [--data eu-nuts2] [--times 1 2 5 10]

Each region is cut into equal parts, each with all of its farm types, so every size has the same
equilibrium. Each size runs `carbon-price` in a new process. Times cover calibration, the reference
and the scenario. It exits with 1 if the equilibria differ. Linux only.
"""

import argparse
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import xarray as xr

from capri_dist.cluster.runners import Placement
from capri_dist.data.load import load_base_year
from capri_dist.data.units import split_units
from capri_dist.equilibrium.model import Method
from capri_dist.scenario.apply import levers_for
from capri_dist.scenario.file import load_with_reference
from capri_dist.simulation import simulate

SAME = 1e-6


def cut(data: xr.Dataset, amounts: tuple[str, ...], parts: int) -> xr.Dataset:
    labels = [f"{region}.{i}" for region in data["region"].values for i in range(parts)]
    data = data.isel(region=np.arange(len(labels)) // parts).assign_coords(region=labels)
    return data.assign({name: data[name] / parts for name in amounts})


def measure(data: str, parts: int) -> tuple[int, float, float, np.ndarray]:
    """Units, seconds, peak megabytes and market prices."""
    whole = load_base_year(data, print)
    farms = cut(whole.farms, ("level", "mineral_fertiliser"), parts)
    types = cut(whole.farm_types, ("level", "farms", "workers"), parts)
    base = split_units(replace(whole, farms=farms, farm_types=types), "farm-types")
    levers = {one.label: levers_for(base, one) for one in load_with_reference(["carbon-price"])}
    with Placement().runner(print) as runner:
        tree = simulate(base, levers, Method(), runner, lambda news: None)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    seconds = float(tree["convergence/seconds"].sum())
    return base.farms.sizes["region"], seconds, peak, tree["market/price"].values


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", default="eu-nuts2")
    parser.add_argument("--times", type=int, nargs="+", default=[1, 2, 5, 10])
    options = parser.parse_args()
    load_base_year(options.data, print)  # builds the data if need be

    runs = []
    for parts in options.times:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            runs.append(pool.submit(measure, options.data, parts).result())
        units, seconds, peak, _ = runs[-1]
        growth = np.divide(runs[-1][:3], runs[0][:3])
        print(
            f"{units:6,} units ({growth[0]:4.1f}×): {seconds:6.1f} s ({growth[1]:4.1f}×), "
            f"{peak:6,.0f} MB ({growth[2]:4.1f}×)",
            flush=True,
        )
    prices = np.array([run[3] for run in runs])
    gap = float((np.ptp(prices, axis=0) / np.maximum(prices[0], 1)).max())
    print(f"Largest relative difference in market/price: {gap:.1e}")
    return int(gap > SAME)


if __name__ == "__main__":
    sys.exit(main())
