"""A released version beside this checkout, so that one run can time both."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measure import ROOT, MissingInput

RELEASE = "83408c7"


class Solve(NamedTuple):
    """One timed call. For a tolerance, the `answer` and the `gap` are those of the count."""

    seconds: float
    peak: float
    objective: float
    answer: float
    gap: float
    optimal: bool


@contextmanager
def released() -> Iterator[Path]:
    """A folder that holds the files of the release."""
    git = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if git.returncode:
        raise MissingInput(f"run it in a git clone that has the commit {RELEASE}.")
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(git.stdout)) as archive:
            archive.extractall(folder, filter="data")
        yield Path(folder)


def solve(folder: Path, *, one_thread: bool = True, **asked: Any) -> Solve:
    """Ask the `engine` in this folder one question, in a fresh process."""
    command = [sys.executable, str(Path(__file__).with_name("one_solve.py")), json.dumps(asked)]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    if one_thread:  # Threads of two processes would wait for each other, and most in the release.
        environment["OPENBLAS_NUM_THREADS"] = "1"
    return Solve(*json.loads(subprocess.check_output(command, env=environment)))
