"""Every question at every size, timed beside a released version in the same run."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.measure import ROOT, MissingInput, duration, table
from benchmarks.races import verdict

RELEASE = "83408c7"
CRITERIA = "variance", "worst", "convergence"
QUESTIONS = (
    *((criterion, goal) for goal in ("count", "budget", "tolerance") for criterion in CRITERIA),
    ("variance", "spare"),
)
NETWORKS = (  # with the number of leaders, and their kind
    ("lattice:8", 6, "noise-corrupted"),
    ("disk:n=120,radius=0.18,seed=2", 6, "noise-free"),
    ("scale-free:n=250,seed=2", 8, "noise-corrupted"),
    ("c-shape:n=500,radius=0.07,seed=2", 8, "noise-free"),
    ("lattice:32", 8, "noise-corrupted"),
    ("small-world:n=1600,seed=2", 10, "noise-free"),
    ("disk:n=2500,radius=0.04,seed=2", 10, "noise-corrupted"),
    ("scale-free:n=5000,seed=2", 10, "noise-free"),
    ("disk:n=8000,radius=0.023,seed=2", 12, "noise-corrupted"),
    ("lattice:115", 12, "noise-free"),
)
_SLACK = 1.02  # A tolerance is this much above what the release reaches with the count.


class Solve(NamedTuple):
    """One timed call. For a tolerance, the `answer` and the `gap` are those of the count."""

    seconds: float
    peak: float
    objective: float
    answer: float
    gap: float
    optimal: bool


Pair = tuple[Solve, Solve]  # by the release, and by this checkout


@contextmanager
def released() -> Iterator[Path]:
    """A folder that holds the package `engine` of the release."""
    git = subprocess.run(["git", "archive", RELEASE, "engine"], cwd=ROOT, capture_output=True)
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


def beside_the_release() -> str:
    with released() as release, ThreadPoolExecutor(2) as pool:
        rows = list(pool.map(lambda row: _every_question(release, *row), NETWORKS[::-1]))[::-1]
    by_question = {question: [row[question] for row in rows] for question in QUESTIONS}
    pairs = [pair for row in rows for pair in row.values()]
    lines = [[f"{name}, {goal}", *_figures(each)] for (name, goal), each in by_question.items()]
    lines += [
        [f"`{source}`", *_figures(list(row.values()))]
        for (source, *_), row in zip(NETWORKS, rows, strict=True)
    ]
    header = ["Mean time", "Of the release's", "Worst answer", "Mean gap", "Proved optimal"]
    share = _time(pairs, 1) / _time(pairs, 0)
    wider = mean(now.gap - before.gap for before, now in pairs)
    met = share <= 0.4 and _worst(pairs) <= 0.005 and wider <= 0.005
    solves = [
        sum(_time(by_question[name, "tolerance"], side) for name in CRITERIA)
        / sum(_time(by_question[name, "count"], side) for name in CRITERIA)
        for side in (0, 1)
    ]
    lost = sum(before.optimal and not now.optimal for before, now in pairs)
    return (
        f"{table(['', *header], [*lines, ['**All**', *_figures(pairs)]])}\n\n"
        f"{verdict('Target 0.4 of the time, no answer 0.5% worse, the gap within half a point', met)}. "
        f"Of the release's proved optima, {lost} are not proved now. A tolerance takes "
        f"{solves[1]:.2f} solves for a count, and took {solves[0]:.2f}. "
        f"{verdict('Target 1.5', solves[1] <= 1.5)}."
    )


def _every_question(
    release: Path, source: str, count: int, mode: str
) -> dict[tuple[str, str], Pair]:
    pairs: dict[tuple[str, str], Pair] = {}
    for criterion, goal in QUESTIONS:
        level = _SLACK * pairs[criterion, "count"][0].objective if goal == "tolerance" else None
        asked = {"criterion": criterion, "goal": goal, "count": count, "level": level}
        before, now = (solve(each, source=source, mode=mode, **asked) for each in (release, ROOT))
        pairs[criterion, goal] = before, now
        print(source, criterion, goal, before, now, file=sys.stderr, flush=True)
    return pairs


def _time(pairs: Sequence[Pair], side: int) -> float:
    return mean(pair[side].seconds for pair in pairs)


def _worst(pairs: Sequence[Pair]) -> float:
    return max(now.answer / before.answer - 1 for before, now in pairs)


def _figures(pairs: Sequence[Pair]) -> list[str]:
    before, now = zip(*pairs, strict=True)
    return [
        duration(_time(pairs, 1)),
        f"{_time(pairs, 1) / _time(pairs, 0):.2f}",
        f"{round(_worst(pairs), 4) + 0:+.2%}",
        " → ".join(f"{mean(each.gap for each in side):.1%}" for side in (before, now)),
        " → ".join(str(sum(each.optimal for each in side)) for side in (before, now)),
    ]
