"""The commands in deploy/, run as plain processes on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import dask.config
import distributed  # noqa: F401 (it sets the defaults of the configuration)
import psutil
import pytest
import yaml


@pytest.fixture(scope="session")
def deploy():
    return Path(__file__).parents[2] / "deploy"


@pytest.fixture(scope="session")
def make_certificates(deploy, tmp_path_factory):
    def make():
        folder = tmp_path_factory.mktemp("tls") / "Anna's certificates"
        subprocess.run([deploy / "make-certificates.sh", folder], check=True, capture_output=True)
        return folder

    return make


@pytest.fixture(scope="session")
def certificates(make_certificates):
    return make_certificates()


@pytest.fixture
def certified(certificates):
    settings = yaml.safe_load((certificates / "dask.yaml").read_text())
    tls = dask.config.get("distributed.comm.tls") | settings["distributed"]["comm"]["tls"]
    with dask.config.set({"distributed.comm.tls": tls}):
        yield


@contextmanager
def started(command, folder, environment):
    """A process, which ends with its children when the block does."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path} | environment
    with (folder / "log").open("a") as log:
        process = psutil.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for one in [process, *process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    one.kill()
        process.wait()


def wait_for(folder, words, times=1):
    deadline = time.monotonic() + 180
    while (log := (folder / "log").read_text()).count(words) < times:
        assert time.monotonic() < deadline, log
        time.sleep(0.1)
    return log


class Cluster:
    """Starts the commands of a manifest, with its addresses and files moved to this machine."""

    def __init__(self, folder, certificates):
        self.folder = folder
        with socket.socket() as first, socket.socket() as second:
            first.bind(("127.0.0.1", 0))
            second.bind(("127.0.0.1", 0))
            port, self.http_port = first.getsockname()[1], second.getsockname()[1]
        self.address = f"tls://127.0.0.1:{port}"
        self._moves = {
            "tls://scheduler:8786": self.address,
            "tls://capri-scheduler:8786": self.address,
            "0.0.0.0:8787": f"127.0.0.1:{self.http_port}",
            "0.0.0.0": "127.0.0.1",
            "8786": str(port),
            "/run/secrets": str(certificates),
            "/certificates": str(certificates),
        }

    def moved(self, word):
        old = next((old for old in self._moves if word.startswith(old)), None)
        return self._moves[old] + word.removeprefix(old) if old else word

    def start(self, command, environment):
        environment = {name: self.moved(value) for name, value in environment.items()}
        return started(list(map(self.moved, command)), self.folder, environment)

    def wait_for(self, words, times=1):
        return wait_for(self.folder, words, times)


@pytest.fixture(scope="session")
def new_cluster(tmp_path_factory, certificates):
    return lambda: Cluster(tmp_path_factory.mktemp("cluster"), certificates)
