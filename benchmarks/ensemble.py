"""Measures an ensemble of a carbon price, with uncertain elasticities and yields.

    python benchmarks/ensemble.py run [--members 1000]      convergence, memory, files and bytes
    python benchmarks/ensemble.py speedup [--members 40]    two workers against one
    python benchmarks/ensemble.py load [--members 100000]   laying out a store, and a task's cost

Each exits with 1 if it misses its target. Paces run from the first member's end to the last's.
"""

import argparse
import os
import re
import sys
import tempfile
from contextlib import nullcontext, suppress
from pathlib import Path
from time import perf_counter, process_time
from typing import Any, NamedTuple

import numpy as np
import psutil
import xarray as xr

import capri_dist
from capri_dist.cluster.runners import Placement
from capri_dist.ensemble.dispatch import solve_batches
from capri_dist.ensemble.kept import paths_of
from capri_dist.ensemble.members import Job
from capri_dist.store.ensemble_layout import Members
from capri_dist.store.ensemble_lock import sole_use
from capri_dist.store.location import Location

STUDY = """
scenario: carbon-price
design: latin-hypercube
members: MEMBERS
seed: 1
vary:
  supply: {parameter: supply_elasticity, scale: {uniform: [0.5, 1.5]}}
  demand: {parameter: demand_elasticity, scale: {uniform: [0.5, 1.5]}}
  trade: {parameter: armington_elasticity, scale: {uniform: [0.5, 1.5]}}
  weather:
    parameter: yield
    activity: [cereals, oilseeds, fodder]
    scale: {truncated-normal: [1, 0.1, 0.7, 1.3]}
    per: region
    correlation: {halves_at_km: 700}
"""
LEAST_CONVERGED, MOST_GROWTH, LEAST_SPEEDUP = 0.995, 1.1, 1.7
EMPTY_TASKS = 2_000
MB = 1e6


class Sample(NamedTuple):
    members: int
    seconds: float
    client: float  # MB, with the scheduler
    worker: float  # MB, the largest


def study(folder: Path, members: int) -> Path:
    (folder / "study.yaml").write_text(STUDY.replace("MEMBERS", str(members)))
    return folder / "study.yaml"


def sampled(out: Path, options: Any, workers: int) -> tuple[xr.DataTree, list[Sample]]:
    samples, client = [], psutil.Process()

    def note(line: str) -> None:
        print(line, file=sys.stderr)
        if count := re.match(r"([\d,]+) of ", line):
            worker = max(child.memory_info().rss for child in client.children())
            done = int(count[1].replace(",", ""))
            samples.append(Sample(done, perf_counter(), client.memory_info().rss / MB, worker / MB))

    file = study(out.parent, options.members)
    tree = capri_dist.run_ensemble(file, out=out, data=options.data, workers=workers, progress=note)
    return tree, samples


def pace(samples: list[Sample]) -> float:
    """The slope of time on members, which workers that end together do not bias."""
    return float(np.polyfit([s.members for s in samples], [s.seconds for s in samples], 1)[0])


def run(folder: Path, options: Any) -> bool:
    began = perf_counter()
    tree, samples = sampled(folder / "store", options, workers=2)
    done = np.asarray(tree["design/status"]) == "done"
    print(f"{done.size:,} members on 2 workers: {(perf_counter() - began) / 60:.1f} min")
    print(f"A member takes a worker {2 * pace(samples):.2f} s")
    print(f"Converged: {done.sum():,} ({done.mean():.1%})")
    for member in np.flatnonzero(~done):
        print(f"  member {member}: {np.asarray(tree['design/reason'])[member]}")

    growth = []
    for process in ("client", "worker"):
        fifths = np.array_split([getattr(sample, process) for sample in samples], 5)
        early, late = np.median(fifths[1]), np.median(fifths[4])
        growth.append(late / early)
        print(
            f"Memory of the {process}: {early:.0f} MB in the second fifth, {late:.0f} in the last"
        )

    chunks = [file for file in (folder / "store").rglob("c.*") if file.is_file()]
    sizes = {
        path: sum(file.stat().st_size for file in (folder / "store" / path).glob("c.*"))
        for path in paths_of(tree)
    }
    size = sum(sizes.values()) / MB
    print(f"A member: {len(chunks) / done.size:.1f} files, {size / done.size:.3f} MB")
    for path in sorted(sizes, key=sizes.__getitem__, reverse=True)[:3]:
        print(f"  {path}: {sizes[path] / done.size / MB:.3f} MB")
    return bool(done.mean() >= LEAST_CONVERGED and max(growth) <= MOST_GROWTH)


def speedup(folder: Path, options: Any) -> bool:
    trees, paces = [], []
    for workers in (1, 2):
        began = perf_counter()
        tree, samples = sampled(folder / f"on-{workers}", options, workers)
        trees.append(tree)
        paces.append(pace(samples))
        print(f"On {workers}: {paces[-1]:.2f} s a member, {perf_counter() - began:.0f} s in all")
    paths = set(paths_of(trees[0])) - {"convergence/seconds"}
    same = all(trees[0][path].equals(trees[1][path]) for path in paths)
    print(f"Two workers are {paces[0] / paces[1]:.2f} times as fast; same results: {same}")
    return same and paces[0] / paces[1] >= LEAST_SPEEDUP


def load(folder: Path, options: Any) -> bool:
    """A task whose members are marked already costs the scheduler as much as any other."""

    def stop(line: str) -> None:
        if line.startswith("Laid out"):
            raise InterruptedError

    capri_dist.run("reference", data=options.data, progress=False)
    location, began = Location.of(folder / "store"), perf_counter()
    with suppress(InterruptedError):
        file = study(folder, options.members)
        capri_dist.run_ensemble(file, out=location.path, data=options.data, progress=stop)
    size = sum(file.stat().st_size for file in (folder / "store").rglob("*")) / MB
    print(f"Laying out {options.members:,} members: {perf_counter() - began:.0f} s, {size:.0f} MB")
    print(f"The client then holds {psutil.Process().memory_info().rss / MB:.0f} MB")

    store = Members(location)
    store.mark(store.batch_at(0), [True] * store.batch)
    with sole_use(location, print) as name, Placement(2).client(print, [location]) as client:
        job = Job(None, None, (), (), location, name)  # type: ignore[arg-type]
        list(solve_batches(job, [0] * 10, client))
        began, most = process_time(), 0
        for _ in solve_batches(job, [0] * EMPTY_TASKS, client):
            most = max(most, len(client.cluster.scheduler.tasks))  # type: ignore[union-attr]
        cost = (process_time() - began) / EMPTY_TASKS
    print(f"A task of {store.batch} members costs client and scheduler {1000 * cost:.1f} ms of CPU")
    print(f"The scheduler knew at most {most} of {EMPTY_TASKS:,} tasks at a time")
    return most < EMPTY_TASKS / 10


def main() -> int:
    parts = {"run": (run, 1000), "speedup": (speedup, 40), "load": (load, 100_000)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", nargs="?", default="run", choices=parts)
    parser.add_argument("--members", type=int)
    parser.add_argument("--data", default="eu-nuts2")
    parser.add_argument("--keep", type=Path, help="a new folder, in which the stores are kept")
    options = parser.parse_args()
    measure, members = parts[options.part]
    options.members = options.members or members
    if options.members < 10:
        parser.error("a pace needs at least 10 members")
    print(f"{options.data}, on {os.cpu_count()} cores")
    if options.keep:
        options.keep.mkdir(parents=True)
    with nullcontext(options.keep) if options.keep else tempfile.TemporaryDirectory() as folder:
        return int(not measure(Path(folder), options))


if __name__ == "__main__":
    sys.exit(main())
