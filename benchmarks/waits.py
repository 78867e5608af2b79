"""The default's wait for every question at every size, beside that of a release."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.measure import ROOT, duration, table
from benchmarks.races import verdict
from benchmarks.release import Solve, released, solve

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
_WITH_A_MINUTE = (
    ("c-shape:n=200,radius=0.1,seed=2", 9, "noise-free", "variance"),
    ("lattice:32", 8, "noise-corrupted", "worst"),
    ("scale-free:n=250,seed=2", 8, "noise-corrupted", "convergence"),
    ("lattice:115", 12, "noise-free", "worst"),
)

Pair = tuple[Solve, Solve]  # by the release, and by this checkout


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
    wider = mean(now.gap - before.gap for before, now in pairs)
    met = _time(pairs, 1) <= 0.4 * _time(pairs, 0) and _worst(pairs) <= 0.005 and wider <= 0.005
    others = [
        pair for (_, goal), each in by_question.items() if goal != "tolerance" for pair in each
    ]
    lines += [["All but tolerances", *_figures(others)], ["All", *_figures(pairs)]]
    before, now = (
        sum(_time(by_question[name, "tolerance"], side) for name in CRITERIA)
        / sum(_time(by_question[name, "count"], side) for name in CRITERIA)
        for side in (0, 1)
    )
    lost = sum(old.optimal and not new.optimal for old, new in pairs)
    target = "Target 0.4 of the time, no answer 0.5% worse, the mean gap within half a point"
    return (
        f"{table(['Question or network', *header], lines)}\n\n{verdict(target, met)}. Of the "
        f"release's proofs, {lost} are not finished now. A tolerance takes {now:.2f} times as long "
        f"as a count, and {before:.2f} times in the release. {verdict('Target 1.5', now <= 1.5)}."
    )


def on_large_lattices() -> str:
    """One process at a time, with every core."""
    lines = []
    with released() as release:
        for side, criterion, share, memory, gap in (
            (316, "variance", 0.7, 4e9, 0.01),
            (1000, "variance", 0.8, 4e9, 0.01),
            (316, "worst", None, 4e9, 0.25),
        ):
            asked: dict[str, Any] = {"source": f"lattice:{side}", "criterion": criterion}
            asked |= {"count": 20, "mode": "noise-free", "one_thread": False}
            repeats = range(5 if (side, criterion) == (316, "variance") else 1)
            runs = [[solve(each, **asked) for each in (release, ROOT)] for _ in repeats]
            before, now = (min(each) for each in zip(*runs, strict=True))
            ratio = now.seconds / before.seconds
            met = ratio <= (share or ratio) and now.peak <= memory and now.gap <= gap
            lines.append(
                [
                    f"{side}×{side}, {criterion}",
                    f"{duration(before.seconds)} → {duration(now.seconds)}",
                    f"{ratio:.2f}",
                    f"{before.peak / 1e9:.2f} → {now.peak / 1e9:.2f} GB",
                    f"{before.gap:.2%} → {now.gap:.2%}",
                    verdict(f"{share}, " * bool(share) + f"{memory / 1e9:g} GB, {gap:.0%}", met),
                ]
            )
    return table(["Lattice", "Time", "Ratio", "Peak memory", "Gap", "Target"], lines)


def with_a_minute() -> str:
    lines = []
    with released() as release, ThreadPoolExecutor(2) as pool:
        for source, count, mode, criterion in _WITH_A_MINUTE:
            asked: dict[str, Any] = {"count": count, "mode": mode, "criterion": criterion}
            runs = [
                pool.submit(solve, each, source=source, time_limit=60, **asked)
                for each in (release, ROOT)
            ]
            before, now = (run.result() for run in runs)
            lines.append([f"`{source}`", criterion, *_figures([(before, now)])[2:4]])
    return table(["With `--time-limit 60`", "Criterion", "Answer", "Gap"], lines)


def _every_question(
    release: Path, source: str, count: int, mode: str
) -> dict[tuple[str, str], Pair]:
    pairs: dict[tuple[str, str], Pair] = {}
    for criterion, goal in QUESTIONS:
        level = _SLACK * pairs[criterion, "count"][0].objective if goal == "tolerance" else None
        asked: dict[str, Any] = {"criterion": criterion, "goal": goal, "count": count}
        asked["level"] = level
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
        " → ".join(f"{mean(each.gap for each in side):.2%}" for side in (before, now)),
        " → ".join(str(sum(each.optimal for each in side)) for side in (before, now)),
    ]
