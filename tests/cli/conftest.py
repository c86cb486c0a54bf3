import sys
from typing import NamedTuple

import pytest

from capri_dist.cli.main import main


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def capri(monkeypatch, capsys, tmp_path):
    """Runs the command in an empty folder, on a screen of 80 columns."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def command(line):
        monkeypatch.setattr(sys, "argv", ["capri", *line.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return Ended(end.value.code, *capsys.readouterr())

    return command
