"""A real `dask scheduler` and two `dask worker` processes with TLS, as Compose starts them."""

import os
import shlex
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack, suppress
from functools import partial

import dask.config
import pytest
import yaml

import capri_dist
from capri_dist.cluster.runners import Placement
from capri_dist.errors import InputError
from capri_dist.store.location import Location
from tests.store.conftest import bucket, s3_server  # noqa: F401

JOINED = "Starting worker compute stream"
ENSEMBLE = """
scenario: carbon-price
design: random
members: 2
keep: [supply/level]
seed: 1
vary:
  harvest: {parameter: yield, activity: cereals, scale: {uniform: [0.9, 1.1]}}
"""
WITHOUT_PACKAGE = """
import sys

class Hide:
    def find_spec(name, *_):
        if name == "capri_dist":
            raise ModuleNotFoundError("No module named 'capri_dist'", name=name)

sys.meta_path.insert(0, Hide)
"""


@pytest.fixture(scope="module")
def services(deploy):
    return yaml.safe_load((deploy / "compose/compose.yaml").read_text())["services"]


def start(cluster, service, *options, **environment):
    command = [*shlex.split(service["command"]), *options]
    return cluster.start(command, service["environment"] | environment)


@pytest.fixture(scope="module")
def cluster(new_cluster, services, s3_server):  # noqa: F811
    cluster = new_cluster()
    with ExitStack() as stack:
        stack.enter_context(start(cluster, services["scheduler"]))
        for _ in range(services["worker"]["deploy"]["replicas"]):
            stack.enter_context(start(cluster, services["worker"], "--no-nanny"))
        cluster.wait_for(JOINED, times=2)
        yield cluster


def bits(tree):
    arrays = {f"{node.path}/{name}": node[name] for node in tree.subtree for name in node.data_vars}
    arrays.pop("/convergence/seconds", None)
    return {path: a.values.tobytes() for path, a in arrays.items() if a.dtype.kind in "fi"}


def connect(address, stores=()):
    with Placement(scheduler=address).client(print, stores) as client:
        return client.workers()


def test_a_run_over_tls_gives_the_bits_of_a_run_in_process(cluster, services, tmp_path):
    settings = services["capri"]["environment"].items()
    environment = os.environ | {name: cluster.moved(v) for name, v in settings if "DASK" in name}
    command = [sys.executable, "-m", "capri_dist", "run", "carbon-price", "--out", tmp_path / "out"]
    subprocess.run([*command, "--scheduler", cluster.address], env=environment, check=True)
    alone = capri_dist.run("carbon-price", progress=False)
    assert bits(capri_dist.open_results(tmp_path / "out")) == bits(alone)


def test_an_ensemble_over_tls_into_s3_gives_the_bits_of_one_in_process(
    cluster,
    certified,
    bucket,  # noqa: F811
    tmp_path,
):
    file = tmp_path / "harvests.yaml"
    file.write_text(ENSEMBLE)
    run = partial(capri_dist.run_ensemble, file, market="none")
    run(out=f"{bucket}/out", scheduler=cluster.address)
    remote = capri_dist.open_results(f"{bucket}/out")
    assert remote["design/status"].values.tolist() == ["done"] * 2
    assert bits(remote) == bits(run(out=tmp_path / "out"))
    with pytest.raises(InputError, match="holds an ensemble, which is not replaced"):
        capri_dist.run("carbon-price", out=f"{bucket}/out", overwrite=True)


def test_the_scheduler_greets_only_a_client_with_a_certificate(cluster, certificates):
    def greeting(context):
        place = ("127.0.0.1", int(cluster.address.rpartition(":")[2]))
        with (
            context.wrap_socket(socket.create_connection(place, timeout=60)) as connection,
            suppress(ssl.SSLError, ConnectionError),
        ):
            return connection.recv(8)
        return b""

    context = ssl.create_default_context(cafile=certificates / "ca.pem")
    context.check_hostname = False
    assert not greeting(context)
    context.load_cert_chain(certificates / "client.pem", certificates / "client.key")
    assert greeting(context)


def test_a_client_without_certificates_is_told_what_to_set(cluster):
    with pytest.raises(InputError, match="Set DASK_DISTRIBUTED__COMM__TLS__CA_FILE and"):
        connect(cluster.address)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"ca-file": "other/ca.pem"}, "its certificate is not valid under this machine's CA"),
        ({"client.cert": "other/client.pem", "client.key": "other/client.key"}, "refuses this"),
        ({"client.key": "own/worker.key"}, "worker.key is not the private key"),
        ({"client.cert": "own/lost.pem"}, r"client certificate .*lost\.pem .*No such file"),
        ({"ca-file": "own/client.key"}, "holds no certificate"),
    ],
)
def test_a_wrong_certificate_is_explained(
    cluster, certified, certificates, make_certificates, files, message
):
    folders = {"own": certificates, "other": make_certificates()}
    settings = {
        f"distributed.comm.tls.{key}": str(folders[file.split("/")[0]] / file.split("/")[1])
        for key, file in files.items()
    }
    with dask.config.set(settings), pytest.raises(InputError, match=message):
        connect(cluster.address)


def test_a_worker_that_sees_another_store_is_named(cluster, certified, tmp_path):
    first, _ = connect(cluster.address, [Location.of(tmp_path / "new/out.zarr")])
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match=f"the worker {first} .*not the place that the client"):
        connect(cluster.address, [Location.of("memory://each/its-own.zarr")])


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("sitecustomize.py", WITHOUT_PACKAGE, "has no capri-dist"),
        ("qdldl-0.0.1.dist-info/METADATA", "Name: qdldl\nVersion: 0.0.1", "has qdldl 0.0.1, and"),
    ],
    ids=["no package", "another solver"],
)
def test_an_unfit_worker_is_named_if_it_joins_late_or_is_there(
    cluster, certified, services, tmp_path, file, content, message
):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(content)
    joined = cluster.wait_for(JOINED).count(JOINED)
    with (
        Placement(scheduler=cluster.address).client(print) as client,
        start(cluster, services["worker"], "--no-nanny", PYTHONPATH=str(tmp_path)),
    ):
        cluster.wait_for(JOINED, times=joined + 1)
        late = cluster.wait_for(JOINED).rpartition(JOINED)[2].split()[1]
        for check in (client.require_workers, lambda: connect(cluster.address)):
            with pytest.raises(InputError, match=f"the worker {late} .*{message}"):
                check()


def test_compose_publishes_on_loopback_only_and_gives_each_role_its_own_key(services):
    for role, service in services.items():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
        files = {value for value in service["environment"].values() if "/secrets/" in value}
        assert files == {f"/run/secrets/{name}" for name in service["secrets"]}
        own = "client" if role == "capri" else role
        assert [name for name in service["secrets"] if name.endswith(".key")] == [f"{own}.key"]
