import urllib.error
import urllib.request

import pytest
import yaml

from capri_dist.cluster.runners import Placement


def test_the_containers_form_a_tls_cluster_that_serves_only_a_health_check(
    deploy, new_cluster, certified
):
    spec = yaml.safe_load((deploy / "kubernetes/cluster.yaml").read_text())["spec"]
    cluster = new_cluster()

    def start(role, *options):
        pod = spec[role]["spec"]
        (container,), (volume,) = pod["containers"], pod["volumes"]
        environment = {entry["name"]: entry["value"] for entry in container["env"]}
        folder = container["volumeMounts"][0]["mountPath"]
        mounted = {f"{folder}/{item['path']}" for item in volume["secret"]["items"]}
        assert {value for value in environment.values() if value.startswith("/")} == mounted
        return cluster.start([*container["args"], *options], environment)

    with start("scheduler"), start("worker", "--no-nanny"):
        cluster.wait_for("Starting worker compute stream")
        with Placement(scheduler=cluster.address).client(print) as client:
            assert [worker[:6] for worker in client.workers()] == ["tls://"]
        fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        with fetch(f"http://127.0.0.1:{cluster.http_port}/health") as answer:
            assert answer.read() == b"ok"
        with pytest.raises(urllib.error.HTTPError, match="404"):
            fetch(f"http://127.0.0.1:{cluster.http_port}/info/main/workers.html")
