"""Reads pose graphs from g2o and TORO: a record on each line, which begins with its type."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from engine.files.content import Content
from engine.files.graphs.common import invalid
from engine.files.raw import Options, RawNetwork, Record, from_records
from engine.model.arrays import FloatArray
from engine.model.wording import Caution, counted, quoted

# An edge has two ids, a measurement, and the upper triangle of its information matrix by rows.
# For each type: how many numbers follow the ids, and where the block for position is among them.
_EDGES = {
    "EDGE_SE2": (9, [[3, 4], [4, 6]]),
    "EDGE_SE2_XY": (5, [[2, 3], [3, 4]]),
    "EDGE2": (9, [[3, 4], [4, 5]]),
    "EDGE": (9, [[3, 4], [4, 5]]),
    "EDGE_SE3:QUAT": (28, [[7, 8, 9], [8, 13, 14], [9, 14, 18]]),
    "EDGE_SE3": (27, [[6, 7, 8], [7, 12, 13], [8, 13, 17]]),
    "EDGE3": (27, [[6, 7, 8], [7, 12, 13], [8, 13, 17]]),
    "EDGE_SE3_TRACKXYZ": (10, [[4, 5, 6], [5, 7, 8], [6, 8, 9]]),
}
_TO_LANDMARK = ("EDGE_SE2_XY", "EDGE_SE3_TRACKXYZ")  # These lead from a pose to a landmark.
_POSE = re.compile(r"VERTEX([23]?|_SE[23].*)")


def read(content: Content, options: Options) -> RawNetwork:
    """Read a pose graph. An edge's variance is the mean over the coordinates of its position."""
    nodes: list[tuple[str, Record]] = []
    edges: list[tuple[str, str, Record]] = []
    others: Counter[str] = Counter()
    poses: set[str] = set()
    # g2o writes its numbers as the machine's locale does.
    text, commas = re.subn(r",(?<=\d,)(?=\d)", ".", content.text)
    for line, row in enumerate(text.split("\n"), 1):
        kind, *cells = row.partition("#")[0].upper().split() or [""]
        if kind.startswith("VERTEX") and len(cells) > 2:
            nodes.append((cells[0], {"x": cells[1], "y": cells[2]}))
            poses.update(cells[:1] if _POSE.fullmatch(kind) else ())
        elif kind in _EDGES:
            try:
                variance = _variance(cells[2:], *_EDGES[kind])
            except ValueError:
                what = (
                    f"{kind} needs two ids and {_EDGES[kind][0]} numbers, and it may be cut short"
                )
                raise invalid(content, "g2o", line, what) from None
            edges.append((cells[0], cells[1], {"variance": variance}))
            poses.update(cells[: 1 if kind in _TO_LANDMARK else 2])
        elif kind and not kind.startswith("PARAMS"):
            others[kind] += 1
    raw = from_records("g2o", nodes, edges)
    raw.parallel, raw.notices = True, raw.notices if nodes else []
    if edges:
        raw.edge_columns["odometry"] = _odometry(raw, poses)
    if commas:
        raw.notices.append("The commas in numbers are read as decimal points.")
    if edges and all(np.isnan(raw.edge_columns["variance"].astype(float))):
        raw.notices.append(Caution("The edges have no information matrix, so each has weight 1."))
    if fixed := others.pop("FIX", 0):
        raw.notices.append(
            f"{counted(fixed, 'FIX line')} ignored. Require a pose to keep it fixed."
        )
    if others:
        kinds = ", ".join(quoted(kind) for kind, _ in others.most_common(3))
        raw.notices.append(
            Caution(f"Left out {counted(others.total(), 'record')}, such as {kinds}.")
        )
    return raw


def is_edge(row: str) -> bool:
    """Whether a line of the file is read as an edge."""
    return next(iter(row.partition("#")[0].upper().split()), "") in _EDGES


def _odometry(raw: RawNetwork, poses: set[str]) -> FloatArray:
    """For each edge, 1 if it joins two poses that are consecutive in order of id, and else 0."""
    # Of two whole numbers the shorter is the smaller, so ids are ordered without being parsed.
    ordered = sorted(poses, key=lambda pose: (len(pose.lstrip("0")), pose.lstrip("0"), pose))
    rank = {pose: at for at, pose in enumerate(ordered)}
    ranks = np.array([rank.get(node, np.nan) for node in raw.ids])
    return np.where(np.abs(ranks[raw.sources] - ranks[raw.targets]) == 1, 1.0, 0.0)


def _variance(cells: list[str], count: int, block: list[list[int]]) -> float:
    """The mean variance of an edge's position: tr(Ω⁻¹)/d for the d × d information `block` Ω.

    It is NaN if the edge has no information matrix. Raises ValueError unless there are `count`
    cells.
    """
    if len(cells) == block[0][0]:  # The measurement alone.
        return np.nan
    if len(cells) != count:
        raise ValueError
    information = np.array(cells, dtype=np.float64)[np.array(block)]
    if not np.isfinite(information).all():
        raise ValueError
    values = np.linalg.eigvalsh(information).tolist()
    return sum(1 / value for value in values) / len(values) if values[0] > 0 else np.inf
