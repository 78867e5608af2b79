"""The pairs that the search sees, of all pairs of a large network. The bound covers the rest."""

import numpy as np

from engine.links.brief import Brief
from engine.links.candidates import EveryPair
from engine.links.plan import most_links
from engine.links.search import Search
from engine.links.task import LinkTask
from engine.model.arrays import IntArray
from engine.model.work.progress import Monitor

_DRAWS, _DRAWS_A_LINK = 30_000, 4
_HUBS = 2  # so that the loss of one link cuts no node off
_GREEDY_LINKS = 48


def sampled_pairs(brief: Brief, pairs: EveryPair, monitor: Monitor) -> IntArray:
    """The numbers of random pairs, of a ring, and of every pair with a leader or another hub.

    In a connected network the nodes that err most are drawn most often, and all the pairs are
    added among the ends of the links that lower J most.
    """
    problem, nodes = brief.problem, np.arange(brief.problem.nodes)
    rng, chances = np.random.default_rng(problem.settings.seed), np.ones(problem.nodes)
    best = nodes[:0]
    if not problem.joins:
        task = LinkTask(problem, pairs, min(_GREEDY_LINKS, most_links(problem)), monitor)
        ends = np.unique(pairs.take(Search(task).greedy().chosen)[:2])
        heights = problem.importance.weighted(task.sigma.variances)
        best, chances = pairs.starting_at(ends, ends), (heights / (heights.max() or 1)) ** 2 + 1e-3
    hubs = np.lexsort((-problem.network.degrees, ~np.isin(nodes, problem.leaders)))[:_HUBS]
    draws, chances = max(_DRAWS, _DRAWS_A_LINK * (brief.count or 0)), chances / chances.sum()
    first = np.concatenate(
        [np.repeat(hubs, len(nodes)), nodes, rng.choice(nodes, 2 * draws, p=chances)]
    )
    others = rng.choice(nodes, draws, p=chances), rng.choice(nodes, draws)
    second = np.concatenate([np.tile(nodes, _HUBS), np.roll(nodes, 1), *others])
    numbers = np.union1d(best, pairs.numbers(first, second)[first != second])
    numbers = numbers[pairs.take(numbers).weights > 0]
    enough = len(numbers) * brief.times >= (brief.count or 0)
    return numbers if enough else pairs.starting_at(nodes)
