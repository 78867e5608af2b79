"""The pruned enumerations against the plain driver, which scores each set by its own inverse."""

from collections.abc import Callable
from functools import partial

import engine
from benchmarks.measure import duration, table, timed
from engine.links.candidates import EveryPair
from engine.links.problem import pose_links
from engine.links.proof.exact import by_inverting, set_count
from engine.links.task import LinkTask
from engine.model.allowance import Count
from engine.model.posing import per_node
from engine.model.posing.pose import pose
from engine.model.settings import Settings
from engine.model.work.progress import Monitor
from engine.plans.brute_force import BruteForce
from engine.solver.connected import solver_of


def against_the_plain_driver() -> str:
    rows = [_leaders("variance", 4), _leaders("convergence", 4), _links(2)]
    return table(["On lattice:6x6", "Sets", "The whole call", "Plain driver", "Ratio"], rows)


def _leaders(criterion: str, count: int) -> list[str]:
    network = engine.generate("lattice:6x6")
    problem = pose(network, Settings(criterion=criterion))
    parts = network.weights.toarray(), problem.softness, problem.importance
    plain = BruteForce(solver_of(problem), problem.losses, *parts)
    allowance = Count.of(problem, count)
    pruned = partial(engine.select, network, count, criterion=criterion, method="exact")
    name = f"{count} leaders, {criterion}"
    return _race(name, allowance.set_count, pruned, lambda: plain.best(allowance)[0])


def _links(count: int) -> list[str]:
    network = engine.generate("lattice:6x6")
    problem = pose_links(network, (), {})
    task = LinkTask(
        problem, EveryPair(network, per_node.median_weight(network), False, True), count, Monitor()
    )
    pruned = partial(engine.add_links, network, count)
    return _race(f"{count} links", set_count(task), pruned, lambda: by_inverting(task)[0])


def _race(
    name: str,
    sets: float,
    pruned: Callable[[], engine.Result | engine.LinkResult],
    plain: Callable[[], float],
) -> list[str]:
    (seconds, result), (plain_seconds, optimum) = timed(pruned, 3), timed(plain)
    if not (result.optimal and abs(result.objective - optimum) <= 1e-8 * optimum):
        raise RuntimeError(f"The two enumerations disagree on {name}.")
    times = duration(seconds), duration(plain_seconds), f"{plain_seconds / seconds:.0f}×"
    return [name, f"{sets:,.0f}", *times]
