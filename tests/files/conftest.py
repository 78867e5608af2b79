import json
import shlex
from pathlib import Path

import pytest

from engine.cli.main import main


@pytest.fixture
def copies(pytestconfig):
    """How many damaged copies to read: `copies(100)` is 100 with --all, and else the first 25."""
    return lambda every: every if pytestconfig.getoption("--all") else every // 4


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs a command in the folder of field files. Returns its JSON or None, and its messages."""
    monkeypatch.chdir(Path(__file__).parents[1] / "field")

    def run(arguments):
        try:
            main([*shlex.split(arguments), "--json"])
        except SystemExit:
            return None, capsys.readouterr().err.splitlines()
        found = json.loads(capsys.readouterr().out)
        return found, found["notices"]

    return run
