"""The pairs that the search sees, of all pairs of a large network. The bound covers the rest."""

import numpy as np

from engine.links.brief import Brief
from engine.links.candidates import EveryPair
from engine.links.scoring import score
from engine.model.arrays import IntArray
from engine.model.work.progress import Monitor

_DRAWS, _DRAWS_A_LINK = 60_000, 4
_HUBS = 2  # so that the loss of one link cuts no node off


def sampled_pairs(brief: Brief, pairs: EveryPair, monitor: Monitor) -> IntArray:
    """The numbers of every pair with a hub, and of random pairs, most often of nodes that err much.

    The hubs are leaders, or else the best connected nodes.
    """
    problem, nodes = brief.problem, np.arange(brief.problem.nodes)
    rng, chances = np.random.default_rng(problem.settings.seed), np.ones(problem.nodes)
    if not problem.joins:
        heights = problem.importance.weighted(score(problem, monitor).variances)
        chances = (heights / (heights.max() or 1)) ** 2 + 1e-3
    hubs = np.lexsort((-problem.network.degrees, ~np.isin(nodes, problem.leaders)))[:_HUBS]
    draws = max(_DRAWS, _DRAWS_A_LINK * (brief.count or 0))
    first = np.append(
        np.repeat(hubs, len(nodes)), rng.choice(nodes, draws, p=chances / chances.sum())
    )
    second = np.append(
        np.tile(nodes, _HUBS), rng.choice(nodes, draws // 2, p=chances / chances.sum())
    )
    second = np.append(second, rng.choice(nodes, len(first) - len(second)))
    numbers = np.unique(pairs.numbers(first, second)[first != second])
    numbers = numbers[pairs.take(numbers).weights > 0]
    enough = len(numbers) * brief.times >= (brief.count or 0)
    return numbers if enough else pairs.starting_at(nodes)
