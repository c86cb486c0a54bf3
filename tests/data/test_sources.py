import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from capri_dist.data.sources import Source, source_folder
from capri_dist.errors import InputError

CONTENTS = {"capri/levels.csv": b"region,SWHE\n", "eurostat/rents.csv": b"geo,rent\n"}


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    monkeypatch.delenv("CAPRI_SOURCES", raising=False)
    monkeypatch.setenv("CAPRI_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def published(tmp_path):
    for name, content in CONTENTS.items():
        path = tmp_path / "published" / name
        path.parent.mkdir(parents=True)
        path.write_bytes(content)
    return tmp_path / "published"


@pytest.fixture
def server(published):
    """Serves the published files; hangs up on every request once `offline` is set."""

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not self.server.offline:
                super().do_GET()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=published)) as server:
        server.offline = False
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def wanted(server):
    address = f"http://127.0.0.1:{server.server_port}"
    return [
        Source(name, hashlib.sha256(content).hexdigest(), f"{address}/{name}")
        for name, content in CONTENTS.items()
    ]


def test_sources_are_downloaded_once_with_progress(wanted, server):
    lines = []
    folder = source_folder(wanted, None, lines.append)
    assert {name: (folder / name).read_bytes() for name in CONTENTS} == CONTENTS
    server.offline = True
    assert source_folder(wanted, None, lines.append) == folder
    assert lines == [f"Downloading {name} ({i} of 2)" for i, name in enumerate(CONTENTS, 1)]


def test_damaged_download_is_fetched_again(wanted):
    path = source_folder(wanted, None, print) / "capri/levels.csv"
    path.write_bytes(b"reg")
    source_folder(wanted, None, print)
    assert path.read_bytes() == CONTENTS["capri/levels.csv"]


def test_offline_message_lists_just_the_missing_files_and_how_to_supply_them(wanted, server):
    source_folder(wanted[:1], None, print)
    server.offline = True
    with pytest.raises(InputError, match=r"(?s)connection failed.*CAPRI_SOURCES") as raised:
        source_folder(wanted, None, print)
    assert f"eurostat/rents.csv (missing): {wanted[1].url}" in str(raised.value)
    assert "levels.csv" not in str(raised.value)


def test_download_with_another_checksum_is_not_kept(wanted, published, tmp_path):
    (published / "capri/levels.csv").write_bytes(b"<html>Sign in</html>")
    with pytest.raises(InputError, match="does not have the published checksum"):
        source_folder(wanted, None, print)
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_file_gone_from_the_server_is_named(wanted, published):
    (published / "eurostat/rents.csv").unlink()
    with pytest.raises(InputError, match=r"rents\.csv: the server answered 404"):
        source_folder(wanted, None, print)


def test_given_folder_comes_before_the_environment_and_that_before_downloads(
    wanted, published, monkeypatch
):
    monkeypatch.setenv("CAPRI_SOURCES", str(published))
    assert source_folder(wanted, None, print) == published
    monkeypatch.setenv("CAPRI_SOURCES", str(published / "typo"))
    assert source_folder(wanted, published, print) == published
    with pytest.raises(InputError, match=r"typo \(from CAPRI_SOURCES\) does not exist"):
        source_folder(wanted, None, print)


def test_edited_source_is_refused(wanted, published):
    (published / "capri/levels.csv").write_bytes(b"region,SWHE\nDE11,1\n")
    with pytest.raises(InputError, match=r"levels\.csv \(differs from the published file\)"):
        source_folder(wanted, published, print)
