import os
import sys

from capri_dist.cluster.runners import Placement

# Stand-ins for Slurm's commands: a job is a plain process.
SBATCH = 'cp "$1" job.sh; env -u DASK_CONFIG bash job.sh >>log 2>&1 & echo "Submitted batch job $!"'
SCANCEL = 'echo "cancelled $1" >>log'


def test_the_job_script_starts_a_worker_that_joins_over_tls(
    deploy, new_cluster, certificates, certified, tmp_path
):
    for name, script in (("sbatch", SBATCH), ("scancel", SCANCEL)):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    command = [sys.executable, str(deploy / "slurm/cluster.py"), "--host", "127.0.0.1"]
    environment = {
        "PATH": os.pathsep.join([str(tmp_path), os.environ["PATH"]]),
        "DASK_CONFIG": str(certificates / "dask.yaml"),
    }
    cluster = new_cluster()
    with cluster.start([*command, "--cores", "1", "--queue", "short"], environment) as script:
        address = cluster.wait_for("--scheduler tls://").partition("--scheduler ")[2].split()[0]
        with Placement(scheduler=address).runner(print) as runner:
            assert runner.map(lambda one, by: one * by, runner.hold(int, [6]), [7]) == [42]
        script.terminate()
        assert script.wait(120) == 0
    assert "#SBATCH -p short" in (cluster.folder / "job.sh").read_text()
    assert "cancelled" in (cluster.folder / "log").read_text()
