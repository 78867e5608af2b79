"""The degree heuristic: the best-connected nodes lead. And leaders drawn at random."""

import numpy as np

from engine.model.allowance import Allowance
from engine.model.choice import Choice
from engine.model.network import component_of
from engine.model.problem import Problem


def at_random(allowance: Allowance) -> tuple[int, ...]:
    """Allowed leaders drawn at random, with a fixed seed."""
    lots = np.random.default_rng(0).permutation(len(allowance.free))
    return allowance.filled(lots.astype(np.float64))


def degree(problem: Problem, allowance: Allowance) -> Choice:
    """The nodes of highest weighted degree, once each component has the leaders that it needs."""
    degrees, start = problem.network.degrees, problem.required
    if problem.is_disconnected:
        numbers = component_of(problem.network)
        start = problem.with_enough(degrees)
        start = start if allowance.has_room_for(start) else problem.cheapest_leaders()
        degrees = np.where(np.bincount(numbers, problem.importance.values)[numbers], degrees, -1)
    return Choice(allowance.filled(degrees, start))
