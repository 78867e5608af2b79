"""Every question on both sides of each size at which the engine changes its way."""

import csv
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import cycle, product

import engine
from benchmarks import measure
from benchmarks.thresholds.families import FAMILIES, member
from benchmarks.thresholds.questions import LINKS, Question, applies, every_question
from benchmarks.thresholds.table import CANDIDATES, IMPORTANT, LEADERS, NODES, THRESHOLDS, sizes_of
from benchmarks.thresholds.tally import HEADER, Tally
from engine.model.criteria import CRITERIA

_LINK_SIZES = 1_000, 1_024, 1_025, 2_048, 2_049  # where the links' relaxation can hold every node
_MOST_UNLIMITED = 13_000  # nodes; on more, every question has a time limit
_READABLE = "read", "read or refuse", "points"  # in the manifest of the public networks
_SLOW_TO_INVERT = {"scale-free": 6_001, "geometric": 12_001, "lattice": 12_001}  # on more nodes


def listed() -> str:
    rows = [
        (f"`{each.path}`", _shown(each.value), each.counts.capitalize(), each.change)
        for each in THRESHOLDS
    ]
    return measure.table(["Constant", "Value", "Counts", "Beyond it"], rows)


def at_true_size() -> str:
    files = _public_files()
    tallies = {
        "Thresholds on nodes": _every_question_of(_generated(sizes_of(NODES))),
        "On leaders, candidates, nodes that count": _other_counts(),
        "Links near their thresholds": _links(),
        f"{len(files)} public networks": _every_question_of(map(_public, files)),
    }
    return measure.table(["", *HEADER], [[name, *each.row] for name, each in tallies.items()])


def _every_question_of(networks: Iterable[engine.Network]) -> Tally:
    """The kinds of leader alternate, and the question that has no time limit moves on each time."""
    tally, questions = Tally(), every_question()
    for turn, network in enumerate(networks):
        limit = min(0.1 + network.nodes / 10_000, 1)
        unlimited = 5 * turn % len(questions) if network.nodes <= _MOST_UNLIMITED else None
        for place, question in enumerate(questions):
            if applies(question, network):
                noise_free = bool((turn + place) % 2)
                tally.ask(question, network, noise_free, None if place == unlimited else limit)
        print(network.name, tally, file=sys.stderr, flush=True)
    return tally


def _other_counts() -> Tally:
    tally, network = Tally(), member("lattice", 1_600)
    fields = {LEADERS: "count", CANDIDATES: "eligible", IMPORTANT: "important"}
    for turn, (counts, criterion) in enumerate(product(fields, CRITERIA)):
        for size in sizes_of(counts):
            question = replace(Question(criterion), **{fields[counts]: size})  # type: ignore[arg-type]
            tally.ask(question, network, bool(turn % 2), 1)
    print(network.name, tally, file=sys.stderr, flush=True)
    return tally


def _links() -> Tally:
    tally = Tally()
    for turn, network in enumerate(_generated(_LINK_SIZES)):
        for leaders in (0, 4):
            tally.ask(Question(LINKS, count=leaders), network, bool(turn % 2), None)
        print(network.name, tally, file=sys.stderr, flush=True)
    return tally


def _generated(sizes: Iterable[int]) -> Iterator[engine.Network]:
    """The families take turns."""
    families = cycle(FAMILIES)
    for nodes in sizes:
        family = next(each for each in families if nodes <= _SLOW_TO_INVERT.get(each, nodes))
        yield member(family, nodes)


def _public_files() -> list[str]:
    """Those that the folder's manifest says are networks, the smallest first."""
    with measure.path_of("networks/MANIFEST.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        sizes = {row["file"]: row["nodes"] for row in rows if row["expect"] in _READABLE}
    return sorted(sizes, key=lambda name: int(sizes[name]))


def _public(name: str) -> engine.Network:
    return measure.network_of(f"networks/{name}")


def _shown(value: float | tuple[int, ...]) -> str:
    return f"{value[0]:,} to {value[-1]:,}" if isinstance(value, tuple) else f"{value:,.0f}"
