"""The lower bounds on J, and which of them "auto" takes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter

from engine.bounds.cheap import crowd_bound, degree_bound, degree_minorant
from engine.bounds.cover import few_nodes
from engine.bounds.cover.program import ProgramError
from engine.bounds.cr1 import cr1_bound
from engine.bounds.cr2.bound import cr2_bound
from engine.bounds.heat.bound import Heat
from engine.bounds.minorant import Minorant
from engine.bounds.overlap.bound import overlap_bound
from engine.bounds.spectral import WEIGHTED_NODES, WHOLE_IF_NEEDED, Spectrum
from engine.bounds.tight import tight_bound
from engine.heuristics.degree import at_random
from engine.heuristics.swap import swap
from engine.model.allowance import Count
from engine.model.choice import Choice
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.settings import AUTO
from engine.model.work import costs, quotas
from engine.plans import stages
from engine.plans.cover import without_a_factor
from engine.plans.task import Context, Task, once

RELAXATIONS = "cr1", "cr2", "tight", "overlap", "heat"  # the bounds that come with shares
_CROWDS = 3, 8  # the sizes of the oversized sets in `reach_bound`, as multiples of a count
_VALUE = attrgetter("value")


@once
def mode_count(task: Task) -> int:
    """How many slow modes to find: three for each leader, and up to eight if they are cheap."""
    algebra, nodes, count = task.algebra, task.problem.nodes, task.allowance.size
    few, many = (count + 2, 0) if algebra.estimated else (3 * count + 4, 8 * count + 16)
    most = max(quotas.SWAP, algebra.greedy_work(count)) * task.effort
    size = quotas.MODE_COUNTS[0]
    for more in quotas.MODE_COUNTS[1:]:
        work = algebra.modes_work(more) + costs.heat(nodes, more, count)
        cheap = size < many and work <= quotas.HEAT * task.effort
        needed = size < few and work <= 3 * most
        if (cheap or needed) and more * nodes <= quotas.MOST_MODE_ENTRIES:
            size = more
    return min(size, task.problem.importance.rank)


@once
def heat(task: Task) -> Heat:
    """The task's heat bound, which keeps its best proof so far."""
    stop = partial(task.monitor.should_stop, "Solving the heat bound", 0.5)
    return Heat(task.problem, task.allowance, stop)


def quick_bound(task: Task, branching_follows: bool) -> Certificate:
    """The first bound of "auto": the heat bound, or the spectral one if branching follows.

    Where the heat bound may be weak, both are found and the higher is taken.
    """
    if branching_follows:
        return task.certificate("spectral")
    found, count, problem = task.certificate("heat"), task.allowance.most, task.problem
    if task.monitor.expired:
        return found
    if task.algebra.estimated:
        return max(found, _estimated_spectral(task), key=_VALUE)
    crowded = count > mode_count(task) and problem.nodes <= WHOLE_IF_NEEDED
    fits = problem.importance.is_even or problem.nodes <= WEIGHTED_NODES
    if fits and (crowded or found.notices):
        return max(found, task.certificate("spectral"), key=_VALUE)
    return found


def improve_heat_bound(task: Task) -> None:
    """Give the heat bound more steps, then more modes while they pay, in half the time left."""
    size, rank, found = mode_count(task), task.problem.importance.rank, task.certificate("heat")
    most = min(2 * quotas.MODE_COUNTS[-1], rank, quotas.MOST_MODE_ENTRIES / task.problem.nodes)
    with task.monitor.share(1 / 2):
        while not task.monitor.should_stop():
            before, found = found.value, _heat_bound(task, size, quotas.MORE_STEPS)
            task.best.certify(found)
            paid = found.value - before >= (task.best.objective - found.value) / 50
            if size >= most or (size > mode_count(task) and not paid):
                break
            size = min(2 * size, rank)


def few_nodes_count(problem: Problem) -> bool:
    return problem.importance.rank < quotas.FEW_NODES


def cover_misfit(name: str, problem: Problem) -> str:
    if name != "cover" or few_nodes_count(problem):
        return ""
    return f"is for the variance only where at most {quotas.FEW_NODES} nodes count"


def cover_may_help(task: Task) -> bool:
    wide = task.best.lower_bound < (1 - quotas.FEW_NODES_GAP) * task.best.objective
    few = few_nodes_count(task.problem) and not (
        task.problem.importance.is_even or task.algebra.estimated
    )
    return task.bound == AUTO and wide and few and stages.is_open(task)


def try_cover(task: Task) -> None:
    task.best.certify(task.certificate("cover"))


def _cover(task: Task) -> Certificate:
    """The cover bound on J, from cuts for each node that counts.

    The sets that it rounds on the way are improved by swaps, and offered as answers.
    """
    algebra, allowance, best = task.algebra, task.allowance, task.best
    if algebra.estimated:
        return without_a_factor(task)
    found = Certificate(name="cover", value=degree_bound(task.problem, allowance), converged=False)
    work = quotas.COVER * (quotas.MORE_ROUNDS if task.has_time_to_use else task.effort)
    quota, idle = task.monitor.meter.allow(work), 0
    start = best.leaders or at_random(allowance)
    try:
        for minorant, shares, leaders in few_nodes.rounds(algebra, allowance, start, task.rng):
            value = minorant.least(allowance)
            idle = 0 if value > found.value * 1.001 else idle + 1
            if value > found.value:
                found = Certificate(name="cover", value=value, relaxed=shares, converged=False)
            if stages.may_replace_leaders(task) and best.leaders:
                best.offer(swap(algebra, allowance, Choice(leaders), quotas.EASY).leaders, "search")
            if idle == 2 or quota.exceeded:
                break
    except ProgramError as error:
        return replace(found, notices=(error.notice,))
    return replace(found, converged=idle == 2)


def reach_bound(task: Task) -> float:
    """A quick lower bound, from random sets that are a few times as large as any allowed set."""
    problem, allowance = task.problem, task.allowance
    if task.algebra.estimated:
        return 0.0
    sizes = {min(times * allowance.most, int(allowance.may_lead.sum())) for times in _CROWDS}
    crowds = (at_random(Count.of(problem, size)) for size in sizes)
    return max(crowd_bound(task.algebra, crowd, allowance) for crowd in crowds)


def minorants(task: Task) -> Iterator[tuple[Minorant, int]]:
    asked = task.problem.settings.bound
    if asked == AUTO:
        yield degree_minorant(task.problem), task.problem.nodes
        if stages.zero_error_set(task) is None:
            task.certificate("heat")
    if asked in (AUTO, "heat") and "heat" in task.certificates and not task.allowance.only_set:
        task.monitor.meter.add(
            costs.heat(task.problem.nodes, mode_count(task), task.allowance.size)
        )
        yield heat(task).best.minorant, task.allowance.most


def _heat_bound(task: Task, size: int, effort: float = 1.0) -> Certificate:
    """Improve the heat bound with `size` modes, starting from its best multipliers so far."""
    proof = heat(task)
    proof.stopped = task.monitor.should_stop()
    if size and not proof.stopped:
        proof.improve(task.algebra.kernel, task.context.modes(size), effort)
    return proof.certificate(estimated=task.algebra.estimated)


def _estimated_spectral(task: Task) -> Certificate:
    """The spectral bound of a sketched network, whose noise harms it less than the heat bound."""
    silenced, size = task.allowance.most - 1, mode_count(task)
    values = task.context.modes(size).values[:silenced] if size else ()
    value = (
        task.algebra.kernel.trace - float(sum(values)) if size and len(values) == silenced else 0.0
    )
    return Certificate(name="spectral", value=value, certified=False)


@once
def _spectrum(context: Context) -> Spectrum:
    return Spectrum(context.algebra)


def _cr2(task: Task) -> Certificate:
    """The bound CR2. Each count starts from the solution for the count before it."""
    memo = task.context.memo
    found = cr2_bound(task.problem, task.allowance.most, task.monitor, warm=memo.get("cr2"))
    memo["cr2"] = found
    return found


def _if_time_allows(
    name: str, first_step: Callable[[int], float], bound: Callable[[Task], Certificate]
) -> Callable[[Task], Certificate]:
    """Wrap a bound whose first step cannot be stopped, so that it starts only if there is time."""

    def in_time(task: Task) -> Certificate:
        if task.monitor.may_begin(first_step(task.problem.nodes)):
            return bound(task)
        notice = (
            f"The time limit is too short for the {name} bound, so it rests on the degrees alone. "
            "It holds, but it is weak."
        )
        value, even = degree_bound(task.problem, task.allowance), task.allowance.even_shares
        return Certificate(name=name, value=value, converged=False, relaxed=even, notices=(notice,))

    return in_time


def _cr1(task: Task) -> Certificate:
    return cr1_bound(task.problem, task.allowance, task.monitor)


def _tight(task: Task) -> Certificate:
    return tight_bound(task.problem, task.allowance.most, task.monitor)


def _overlap(task: Task) -> Certificate:
    return overlap_bound(task.problem, task.allowance, task.algebra.pseudoinverse, task.monitor)


BOUNDS: dict[str, Callable[[Task], Certificate]] = {
    "cr1": _if_time_allows("cr1", costs.inverse, _cr1),
    "cr2": _cr2,
    "spectral": lambda task: _spectrum(task.context).bound(task.allowance),
    "tight": _if_time_allows("tight", costs.eigenpairs, _tight),
    "overlap": _if_time_allows("overlap", costs.overlap_start, _overlap),
    "cover": _cover,
    "heat": lambda task: _heat_bound(task, mode_count(task)),
}
