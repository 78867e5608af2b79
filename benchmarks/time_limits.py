"""How long the heaviest questions take under a short time limit, against what is promised."""

from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from threadpoolctl import threadpool_limits

import engine
from benchmarks.measure import table, timed
from engine.linalg.grounded import grounded_inverse
from engine.model.work.costs import inverse

_COMPONENTS = "300 small lattices"
_LIMITS = {"lattice:100x100": 0.5, "lattice:316x316": 1.0, _COMPONENTS: 0.5}
_QUESTIONS: dict[str, dict[str, Any]] = {
    "1,000 leaders": {"count": 1000},
    "1,000 leaders with a spare": {"count": 1000, "spare": 1},
    "1,000 leaders, worst, with a spare": {"count": 1000, "criterion": "worst", "spare": 1},
    "1,000 leaders, convergence": {"count": 1000, "criterion": "convergence"},
    "A budget": {"budget": 2000},
    "A tolerance with costs, worst": {"tolerance": 1.0, "criterion": "worst"},
    "A target rate with costs": {"target_rate": 0.01, "criterion": "convergence"},
}


def against_the_promise() -> str:
    columns = [_column(source, limit) for source, limit in _LIMITS.items()]
    header = ["", *(f"{source}, {limit:g} s" for source, limit in _LIMITS.items())]
    shares = table(header, zip([*_QUESTIONS, "500 links"], *columns, strict=True))
    return f"{shares}\n\nIn this run, one unit of counted work took {_pace():.1f} s."


def _pace(nodes: int = 2000) -> float:
    """Seconds for each unit of counted work, from a dense inverse on one core."""
    weights = np.ones((nodes, nodes)) - np.eye(nodes)
    with threadpool_limits(1):
        seconds, _ = timed(partial(grounded_inverse, weights, np.ones(nodes)), 3)
    return seconds / inverse(nodes)


def _column(source: str, limit: float) -> list[str]:
    lattices = (nx.grid_2d_graph(6, 6 + at % 3) for at in range(300))
    is_split = source == _COMPONENTS
    network = engine.read(nx.disjoint_union_all(lattices)) if is_split else engine.generate(source)
    usual: dict[str, Any] = {"components": "all", "time_limit": limit}
    engine.select(network, network.components, method="degree", bound="none", **usual)
    costs = np.random.default_rng(0).integers(1, 9, network.nodes).astype(float)
    calls: list[Callable[[], object]] = [
        partial(engine.select, network, cost=None if "count" in asked else costs, **asked | usual)
        for asked in _QUESTIONS.values()
    ]
    calls.append(partial(engine.add_links, network, 500, **usual))
    cells = []
    for call in calls:
        seconds, answered = timed(partial(_is_answered, call))
        cells.append(f"{seconds / (1.5 * limit + 1):.2f}" + ("" if answered else ", not reached"))
    return cells


def _is_answered(call: Callable[[], object]) -> bool:
    try:
        call()
    except engine.InputError as refusal:
        if "Let it run for longer" not in str(refusal):
            raise
        return False
    return True
