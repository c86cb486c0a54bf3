"""Times the browser's first page for an ensemble, beside that for a single run on the same data.

    python benchmarks/browse.py ENSEMBLE_STORE [--single STORE] [--page overview]

For each store it starts `capri browse`, asks for the page, and stops the server. The time runs
from the command's start until the server has sent the page, for which it computes every figure and
chart. The web browser's own drawing is left out. The memory is the server's peak resident size.
It runs on Linux and macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from urllib.request import ProxyHandler, build_opener

import capri_dist
from capri_dist.store.results import open_lazily

RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def first_page(store: str, page: str) -> tuple[float, float, float]:
    """Seconds until the server listens, seconds until the page is sent, and peak megabytes."""
    command = [sys.executable, "-m", "capri_dist", "browse", store, "--port", "0", "--no-open"]
    start = perf_counter()
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert server.stdout and server.stderr
    if not (url := server.stdout.readline().strip()):
        sys.exit(server.stderr.read())
    try:
        listening = perf_counter() - start
        build_opener(ProxyHandler({})).open(f"{url}?page={page}").read()
        sent = perf_counter() - start
    finally:
        server.terminate()
    peak = os.wait4(server.pid, 0)[2].ru_maxrss * RSS_UNIT / 1e6
    if "Traceback" in (log := server.stderr.read()):
        sys.exit(log)
    return listening, sent, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ensemble")
    parser.add_argument("--single", help="by default, carbon-price is solved on the same data")
    parser.add_argument("--page", default="overview")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        single = asked.single or str(Path(folder) / "single.zarr")
        if not asked.single:
            facts = open_lazily(asked.ensemble).attrs
            options = [f"--{key}={facts[key]}" for key in ("data", "units", "market")]
            command = [sys.executable, "-m", "capri_dist", "run", "carbon-price", "--out", single]
            subprocess.run([*command, *options], check=True, stdout=subprocess.DEVNULL)
        print(f"capri-dist {capri_dist.__version__}, page {asked.page}")
        print(f"{'':12}  members  figures, MB  start, s  page, s  peak, MB")
        for name, store in (("single run", single), ("ensemble", asked.ensemble)):
            tree = open_lazily(store)
            done = (tree["design/status"] == "done").sum().item() if "design" in tree else 1
            listening, sent, peak = first_page(store, asked.page)
            size = tree.nbytes / 1e6
            print(f"{name:12}{done:9,}{size:13,.0f}{listening:10.1f}{sent:9.1f}{peak:10,.0f}")


if __name__ == "__main__":
    main()
