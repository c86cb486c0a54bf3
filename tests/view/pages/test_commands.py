import shutil
import socket
import sys

import pytest
import zarr

from capri_dist.cli.main import main


@pytest.fixture
def refusal(monkeypatch, capsys):
    def message(*arguments):
        monkeypatch.setattr(sys, "argv", ["capri", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        out, error = capsys.readouterr()
        assert (stopped.value.code, out) == (2, "")
        return error

    return message


@pytest.mark.parametrize("command", ["browse", "report"])
@pytest.mark.parametrize(
    ("harm", "words"),
    [
        ("missing", "There is no result store"),
        ("foreign", "capri-dist did not write it"),
        ("lost file", "is damaged"),
        ("garbled file", "is damaged"),
        ("lost member", "is damaged"),
    ],
)
def test_a_bad_store_is_refused_at_once(refusal, single, ensemble, tmp_path, command, harm, words):
    store, out = tmp_path / "store.zarr", tmp_path / "report.html"
    if harm == "foreign":
        zarr.create_group(store)
    elif harm == "lost member":
        (shutil.copytree(ensemble, store) / "summary/main_effects/c.2.0.0").unlink()
    elif harm != "missing":
        chunks = (shutil.copytree(single, store) / "market/trade/c").rglob("*")
        chunk = next(path for path in chunks if path.is_file())
        chunk.unlink() if harm == "lost file" else chunk.write_bytes(b"garbled")
    options = ["--out", out] if command == "report" else ["--no-open", "--port", 0]
    message = refusal(command, store, *options)
    assert words in message and str(store) in message
    assert not out.exists()


def test_a_busy_port_is_named(refusal, ensemble):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert f"Port {port} is in use" in refusal("browse", ensemble, "--port", port, "--no-open")


def test_a_missing_package_is_named(refusal, single, monkeypatch):
    monkeypatch.setitem(sys.modules, "hvplot", None)
    assert "pip install hvplot panel" in refusal("browse", single, "--no-open")
