"""Every kind of question, and how its answer is checked."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

import engine
from benchmarks.thresholds import direct
from benchmarks.thresholds.families import with_small_components
from engine.model.arrays import FloatArray
from engine.model.criteria import CRITERIA
from engine.model.network import symmetric_weights

LINKS = "links"
_MOST_EDGES = 90_000  # With more, one direct inversion takes from ten seconds to minutes.
_FEW_ELIGIBLE = 6
_EVERY_SET_UP_TO = 2_001  # nodes, on which every set of those few is inverted
_MOST_JOINED = 30  # components that links are asked to join


@dataclass(frozen=True)
class Question:
    """What is asked of a network.

    Attributes:
        subject: A criterion, or `LINKS`.
        goal: "count", "budget" or "tolerance". For convergence, the last is a target rate.
        count: Of leaders, beyond those that the components need. Links are always 12.
        important: How many nodes count, drawn at random; 0 for all.
        eligible: How many may lead, around the best-connected node; 0 for all.
    """

    subject: str
    goal: str = "count"
    count: int = 4
    spare: int = 0
    important: int = 0
    eligible: int = 0
    components: bool = False


class Answer(NamedTuple):
    """What the engine said, beside the `true` objective, which is None if it was not inverted.

    Attributes:
        margin: How far an estimated objective may be from the true one.
        is_allowed: Whether the leaders or links are what was asked for.
        optimum: By inverting every allowed set, where that was done.
    """

    objective: float
    margin: float
    bound: float
    true: float | None
    is_allowed: bool
    optimum: float = math.inf


def every_question() -> list[Question]:
    """Those with an importance come late, since each needs a new kernel."""
    asked = [Question(name, goal) for goal in ("count", "budget", "tolerance") for name in CRITERIA]
    asked += [Question(name, spare=1) for name, row in CRITERIA.items() if row.takes_spare]
    asked += [Question(name, eligible=_FEW_ELIGIBLE) for name in CRITERIA]
    asked += [Question(LINKS, count=0), Question(LINKS)]
    asked += [Question(name, important=15) for name in CRITERIA]
    return asked + [Question(name, components=True) for name in (*CRITERIA, LINKS)]


def applies(question: Question, network: engine.Network) -> bool:
    joins = question.subject == LINKS and question.components
    return not joins or network.components <= _MOST_JOINED


def ask(
    question: Question, whole: engine.Network, noise_free: bool, time_limit: float | None
) -> Answer:
    network = with_small_components(whole) if question.components else whole.largest_component
    kappa = None if noise_free else np.where(network.degrees > 0, network.degrees, 1.0)
    options: dict[str, Any] = {"mode": "noise-free"} if kappa is None else {"kappa": kappa}
    options |= {"components": "all", "model": "dynamics", "time_limit": time_limit}
    return (_links if question.subject == LINKS else _leaders)(question, network, kappa, options)


def _leaders(
    question: Question, network: engine.Network, kappa: FloatArray | None, options: dict[str, Any]
) -> Answer:
    n, rng, criterion = network.nodes, np.random.default_rng(network.nodes), question.subject
    importance = _on_some(question.important, rng.uniform(0.2, 5, n), rng)
    eligible, costs = (
        _around_the_hub(network, question.eligible or n),
        rng.choice([1.0, 2.0, 4.0], n),
    )
    options |= {"criterion": criterion, "spare": question.spare}
    options |= {"importance": importance} if question.important else {}
    options |= {"eligible": eligible} if question.eligible else {}

    def inverted(leaders: list[int]) -> float | None:
        if network.edges > _MOST_EDGES:
            return None
        given = network.weights, leaders, kappa, importance
        return direct.objective(*given, criterion, question.spare)

    count, level = question.count + network.components - 1, math.inf
    if question.goal == "count":
        options["count"] = count
    elif question.goal == "budget":
        options |= {"budget": 1.5 * count, "cost": costs}
    else:  # What some leaders at random reach is sure to be within reach.
        drawn = rng.choice(n, count, replace=False).tolist()
        level = inverted(drawn) or _evaluated(network, drawn, options)
        mean = level / importance.sum() if criterion == "variance" else level
        is_time = CRITERIA[criterion].is_time
        options |= {"target_rate": 1 / level} if is_time else {"tolerance": math.sqrt(mean / 2)}
    result = engine.select(network, **options)
    leaders = list(map(network.index, result.leaders))
    meets = {
        "count": len(set(leaders)) == count,
        "budget": costs[leaders].sum() <= 1.5 * count,
        "tolerance": result.objective <= level * (1 + 1e-6),
    }
    bound = result.lower_bound if result.certified else None
    allowed = bool(meets[question.goal] and eligible[leaders].all())
    answer = Answer(
        result.objective, result.objective_error, bound or 0, inverted(leaders), allowed
    )
    if question.eligible != _FEW_ELIGIBLE or n > _EVERY_SET_UP_TO:
        return answer
    sets = combinations(np.flatnonzero(eligible).tolist(), count)
    return answer._replace(optimum=min(inverted(list(each)) or 0 for each in sets))


def _around_the_hub(network: engine.Network, count: int) -> FloatArray:
    """1 on `count` nodes, the fewest hops from the best-connected one, and 0 elsewhere."""
    if count >= network.nodes:
        return np.ones(network.nodes)
    order, _ = breadth_first_order(network.weights, int(network.degrees.argmax()))
    return np.isin(np.arange(network.nodes), order[:count]).astype(np.float64)


def _evaluated(network: engine.Network, leaders: list[int], options: dict[str, Any]) -> float:
    labels = [network.labels[node] for node in leaders]
    return engine.evaluate(network, labels, bound="none", **options).objective


def _links(
    question: Question, network: engine.Network, kappa: FloatArray | None, options: dict[str, Any]
) -> Answer:
    n, count = network.nodes, 12 + network.components - 1
    leaders = np.random.default_rng(n).choice(n, question.count, replace=False).tolist()
    options = options if leaders else {"time_limit": options["time_limit"]}
    labels = [network.labels[node] for node in leaders]
    result = engine.add_links(network, count, leaders=labels, **options)
    first, second = np.array([list(map(network.index, link)) for link in result.links]).T
    added = symmetric_weights(n, first, second, np.array(result.weights))
    weights, true = sparse.csr_array(network.weights + added), None
    if network.edges <= _MOST_EDGES:
        given = weights, leaders, kappa, np.ones(n)
        true = direct.objective(*given) if leaders else direct.leaderless(weights)
    are_new = weights.nnz == network.weights.nnz + 2 * count
    bound = result.lower_bound * result.certified
    return Answer(result.objective, result.objective_error, bound, true, are_new)


def _on_some(count: int, values: FloatArray, rng: np.random.Generator) -> FloatArray:
    """The values on `count` nodes and 0 elsewhere; or 1 everywhere, for a count of 0."""
    return values * (rng.permutation(len(values)) < count) if count else np.ones(len(values))
