"""Times the default path against Pyomo with classic rounds, in one process, on one scenario.

    python benchmarks/speed.py [--data eu-nuts2] [--scenario carbon-price]

Both times cover calibration, the reference and the scenario, but not loading the data. It exits
with 1 if the two paths end at different equilibria.
"""

import argparse
import sys
from time import perf_counter

import numpy as np
import xarray as xr

import capri_dist

COMPARED = ("supply/level", "market/price", "market/production", "environment/emissions")
SAME = 1e-6


def difference(first: xr.DataTree, second: xr.DataTree, path: str) -> float:
    """The largest one, as a share of the larger of the reference's value and the scenario's."""
    ours, theirs = np.asarray(first[path]), np.asarray(second[path])
    size = np.abs(ours).max(axis=0)
    return float((np.abs(ours - theirs) / np.where(size > 0, size, 1)).max())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", default="eu-nuts2")
    parser.add_argument("--scenario", default="carbon-price")
    options = parser.parse_args()
    capri_dist.run("reference", data=options.data)  # builds the data, and imports the model

    results, seconds = [], []
    for method in ({}, {"solver": "pyomo", "coupling": "classic"}):
        began = perf_counter()
        tree = capri_dist.run(options.scenario, data=options.data, **method)
        whole = perf_counter() - began
        results.append(tree)
        seconds.append(float(np.sum(tree["convergence/seconds"])))
        print(
            f"{tree.attrs['solver']}, {tree.attrs['coupling']}: {seconds[-1]:.1f} s to solve, "
            f"{whole:.1f} s in all, {np.asarray(tree['convergence/rounds'])[-1]} rounds"
        )
    print(f"The default path solves {seconds[1] / seconds[0]:.0f} times as fast.")
    differences = {path: difference(*results, path) for path in COMPARED}
    for path, gap in differences.items():
        print(f"Largest relative difference in {path}: {gap:.1e}")
    return int(max(differences.values()) > SAME)


if __name__ == "__main__":
    sys.exit(main())
