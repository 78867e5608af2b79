"""What J would be with leaders chosen by centrality, or at random."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.files import read
from engine.heuristics import centrality
from engine.heuristics.degree import degree
from engine.linalg.state import LeaderState
from engine.linalg.threads import one_thread
from engine.model.allowance import Count
from engine.model.arrays import FloatArray, PlainFields, frozen
from engine.model.criteria import VARIANCE, Quantity
from engine.model.errors import InputError
from engine.model.measure import Measure
from engine.model.network import Network
from engine.model.posing.leaders import checked_counts
from engine.model.posing.pose import pose
from engine.model.problem import Problem
from engine.model.settings import (
    AUTO,
    LARGEST,
    NOISE_CORRUPTED,
    PerNode,
    Settings,
)
from engine.model.work.progress import Monitor, ProgressCallback
from engine.solver.connected import ConnectedSolver

RULES = {
    "information": "Information centrality",
    "betweenness": "Betweenness",
    "random": "Random picks",
}

# Both limits are counted work, not seconds, so that every machine gives the same curves.
_PATH_BUDGET = 10_000_000  # nodes and edges visited, summed over the sources
_FEWEST_SOURCES = 32
_DRAW_BUDGET = 1_000_000  # nodes × leaders, summed over the draws
_DRAWS = 20, 200  # fewest, most


@dataclass(frozen=True, eq=False, kw_only=True)
class Baselines(PlainFields):
    """J for each of `counts`, under each simple rule.

    Attributes:
        ranked: J with the most central allowed nodes as leaders, by "information" and by
            "betweenness". A rule that was left out or stopped is missing.
        random: J with allowed nodes drawn uniformly: a row for each draw.
        criterion: What the values are the objective of.
    """

    counts: tuple[int, ...]
    ranked: dict[str, FloatArray]
    random: FloatArray
    notices: tuple[str, ...] = ()
    criterion: str = VARIANCE
    _measure: Measure | None = field(default=None, repr=False)  # for `engine.plot`


def baselines(
    network: Any,
    counts: Iterable[int],
    *,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Baselines:
    """Score leaders that are chosen by centrality or at random. The options are those of `select`.

    Returns:
        `Baselines`, with J for each of `counts` in rising order. If the work is cut short, it has
        the rules and the draws that were complete.

    Example:
        >>> import engine
        >>> found = engine.baselines(engine.generate("path:5"), [1], mode="noise-free")
        >>> found.ranked["betweenness"].round(6).tolist()
        [6.0]
    """
    problem = pose(read(network), Settings.among(locals()))
    if problem.is_disconnected:
        raise InputError(
            "The baselines rank the nodes of one connected network. Solve the largest component "
            "alone, or compare with the method degree."
        )
    wanted = tuple(sorted(set(checked_counts(problem, counts))))
    monitor, seed = Monitor(progress, problem.settings.time_limit), problem.settings.seed
    for_sources, for_draws = np.random.default_rng(seed).spawn(2)
    with one_thread():
        context = ConnectedSolver(problem, monitor, AUTO)
        scores = {"information": centrality.information(context.algebra.kernel.diagonal)}
        between, notices = _betweenness(problem.network, for_sources, monitor)
        if between is not None:
            scores["betweenness"] = between
        ranked = {
            name: curve
            for name, score in scores.items()
            if (curve := _curve(context, score, wanted, monitor, RULES[name])) is not None
        }
        random = _random(context, wanted, for_draws, monitor)
    if monitor.interrupted:
        notices += ("The baselines were cut short. Those that are shown are complete.",)
    return Baselines(
        counts=wanted,
        ranked=ranked,
        random=random,
        notices=notices,
        criterion=criterion,
        _measure=problem.measure,
    )


def hubs(problem: Problem, count: int) -> tuple[str, ...]:
    """The labels of the `count` leaders that the degree heuristic picks. It needs no solve."""
    return tuple(
        problem.network.labels[node] for node in degree(problem, Count.of(problem, count)).leaders
    )


def _betweenness(
    network: Network, rng: np.random.Generator, monitor: Monitor
) -> tuple[FloatArray | None, tuple[str, ...]]:
    """Betweenness from as many sources as the quota pays for, and notices on what it assumes."""
    n, sources = network.nodes, _PATH_BUDGET // (network.nodes + network.edges)
    if sources < min(n, _FEWEST_SOURCES):
        return None, ("Betweenness is left out: the network is too large even to sample it.",)
    chosen = np.arange(n) if sources >= n else rng.choice(n, sources, replace=False)
    scores = centrality.betweenness(network, chosen, monitor)
    if scores is None:
        uncountable = "Betweenness is left out: there are too many shortest paths to count."
        return None, () if monitor.interrupted else (uncountable,)
    notices = []
    if sources < n:
        notices.append(
            f"Betweenness is estimated from the shortest paths out of {sources:,} random nodes, "
            f"not all {n:,}."
        )
    if network.weighted:
        notices.append("Betweenness takes 1/weight as the length of an edge.")
    return scores, tuple(notices)


def _random(
    context: ConnectedSolver, counts: tuple[int, ...], rng: np.random.Generator, monitor: Monitor
) -> FloatArray:
    """J for random leaders. A draw is one random order, whose first k nodes lead for each k."""
    n, curves = context.problem.nodes, []
    draws = int(np.clip(_DRAW_BUDGET // (n * counts[-1]), *_DRAWS))
    for done in range(draws):
        order = rng.permutation(n).astype(np.float64)
        curve = _curve(context, order, counts, monitor, RULES["random"], done, draws)
        if curve is None:
            break
        curves.append(curve)
    return frozen(np.array(curves).reshape(-1, len(counts)))


def _curve(
    context: ConnectedSolver,
    scores: FloatArray,
    counts: tuple[int, ...],
    monitor: Monitor,
    stage: str,
    done: int = 0,
    total: int = 1,
) -> FloatArray | None:
    """J with the required nodes and the highest scorers as leaders; None if stopped."""
    problem, algebra, objectives = context.problem, context.algebra, np.empty(len(counts))
    state: LeaderState | None = None
    for at, count in enumerate(counts):
        if monitor.should_stop(stage, (done + at / len(counts)) / total):
            return None
        leaders = Count.of(problem, count).filled(scores, state.leaders if state else None)
        if problem.criterion.quantity is not Quantity.TOTAL_VARIANCE or problem.losses:
            objectives[at] = context.objective(leaders)
            continue
        if state is not None and count == len(state.leaders) + 1:
            state = algebra.joined(state, leaders[-1])
        else:
            state = algebra.state(leaders)
        objectives[at] = state.objective
    return frozen(objectives)
