"""Start a Dask scheduler here and its workers as Slurm jobs, with TLS, until Ctrl-C.

Needs dask-jobqueue, and DASK_CONFIG as make-certificates.sh prints it. See docs/clusters.md.
"""

import argparse
import os
import shlex
import signal
import socket
import sys
import threading

from dask_jobqueue import SLURMCluster
from distributed import Security

NO_WEB_PAGES = "127.0.0.1:0"


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1, help="number of Slurm jobs")
    parser.add_argument("--cores", type=int, default=8, help="workers in each job, one a core")
    parser.add_argument("--gigabytes", type=float, default=2, help="memory for each worker")
    parser.add_argument("--walltime", default="02:00:00")
    parser.add_argument("--queue", help="Slurm partition")
    parser.add_argument("--account")
    parser.add_argument("--host", help="this machine's name or address, as compute nodes reach it")
    parser.add_argument("--show", action="store_true", help="print the job script; submit nothing")
    return parser.parse_args()


def main() -> None:
    chosen, security = options(), Security()
    if not (security.tls_ca_file and security.tls_scheduler_cert and security.tls_worker_cert):
        sys.exit("No certificates: run deploy/make-certificates.sh, and set DASK_CONFIG.")
    # Given `security`, dask-jobqueue would write the keys' paths into the job without quotes.
    exports = [
        f"export {name}={shlex.quote(value)}"
        for name, value in os.environ.items()
        if name == "DASK_CONFIG"
    ]
    with SLURMCluster(
        job_name="capri",
        queue=chosen.queue,
        account=chosen.account,
        walltime=chosen.walltime,
        cores=chosen.cores,
        processes=chosen.cores,
        memory=f"{chosen.cores * chosen.gigabytes}GiB",
        job_script_prologue=exports,
        protocol="tls://",
        worker_extra_args=["--no-dashboard", "--dashboard-address", NO_WEB_PAGES],
        scheduler_options={
            "host": chosen.host or socket.gethostname(),
            "dashboard": False,
            "dashboard_address": NO_WEB_PAGES,
        },
    ) as cluster:
        if chosen.show:
            print(cluster.job_script())
            return
        stop = threading.Event()
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(ending, lambda *_: stop.set())
        cluster.scale(jobs=chosen.jobs)
        print(f"Run capri with --scheduler {cluster.scheduler_address}", flush=True)
        stop.wait()


if __name__ == "__main__":
    main()
