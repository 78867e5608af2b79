"""The stages that criteria share, and the plan for a task."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.heuristics.chains import crowded_chains, evenly_along_chains
from engine.heuristics.degree import degree
from engine.heuristics.greedy import Greedy
from engine.model.allowance import Allowance
from engine.model.choice import TIE, Choice
from engine.model.results import Certificate
from engine.model.settings import AUTO, GIVEN, NOISE_FREE, NONE
from engine.model.work import quotas
from engine.model.work.pace import ENDLESS, Patience
from engine.plans.plan import Stage, run
from engine.plans.task import Context, Task

SEARCHING = AUTO, "search", "exact"  # the methods that go on from the swaps
_ZERO = "Every node that counts can be a noise-free leader, so the least objective is 0."
_NO_FOLLOWER = "CR2 relaxes the choice of followers, and there is none, so it was not solved."
_HURRIED = (
    "The sweep is long, so each count got less search and proof than it would alone. Give a time "
    "limit or fewer counts for smaller gaps."
)


def solve(task: Task) -> None:
    """Run the task's plan to its end."""
    run(plan_of(task), task, task.best, rescue)


def plan_of(task: Task) -> list[Stage[Task]]:
    """The criterion's plan, or a short one if the optimum is 0 or only one set is allowed."""
    if task.effort < 1:
        task.best.notify(_HURRIED)
    plan: Sequence[Stage[Task]] = (*task.solver.plan, _NAMED_BOUND)
    if zero_error_set(task) is not None:
        plan = _ZERO_PLAN
    elif takes_the_only_set(task.context, task.allowance) and not task.given:
        plan = _ONLY_SET_PLAN
    return [*_START, *plan]


def takes_the_only_set(context: Context, allowance: Allowance) -> bool:
    """Whether to skip the plan, because only one set is allowed and greedy would be slow."""
    if context.method not in SEARCHING or allowance.only_set is None:
        return False
    slow = context.solver.greedy_work(context, allowance.size) > quotas.SEARCH / 10
    return slow and not context.algebra.estimated


def rescue(task: Task) -> None:
    """Make an answer after a stop: score the pending leaders, or else complete greedy's picks."""
    task.best.finish_choosing()
    if not task.best.has_answer and task.method != GIVEN and task.context.is_factored:
        task.best.choose(task.choice("greedy"), "greedy")


def zero_error_set(task: Task) -> tuple[int, ...] | None:
    """The noise-free leaders that make the objective 0, if every node that counts may lead."""
    problem, allowance = task.problem, task.allowance
    if problem.mode != NOISE_FREE or problem.losses or problem.importance.rank >= allowance.most:
        return None
    needed = tuple(
        sorted({*np.flatnonzero(problem.importance.values).tolist(), *allowance.required})
    )
    return needed if allowance.has_room_for(needed) else None


def by_degree(task: Task) -> Choice:
    return degree(task.problem, task.allowance)


def greedy_choice(task: Task, shared: Greedy, new: Callable[[], Greedy]) -> Choice:
    """Greedy's leaders: from the `shared` order for a count, or else the best of `new` runs."""
    if task.allowance.is_plain_count(task.problem):
        return shared.choice(task.allowance)
    first, *others = task.allowance.rankings
    best = new().choice(first)
    quick = task.solver.greedy_work(task.context, first.size) <= quotas.SLOW_GREEDY
    for ranking in others * (quick or task.method == "greedy"):
        if not task.monitor.expired:
            best = min(best, new().choice(ranking), key=task.rough_objective)
    return best


def leaders_to_aim_at(task: Task) -> tuple[int, ...]:
    """The best leaders so far, to guide a bound; or () if better ones are quick to find."""
    slow = task.solver.greedy_work(task.context, task.allowance.size) > quotas.SWAP
    return task.best.leaders if slow or task.method in SEARCHING else ()


def may_replace_leaders(task: Task) -> bool:
    """Whether better leaders that turn up on the way may be reported."""
    return task.method in (AUTO, "exact")


def is_hurried(task: Task) -> bool:
    """Whether the method is "auto" with no time limit, which keeps the wait short."""
    return task.method == AUTO and not task.has_time_to_use


def swap_work(task: Task, usual: float) -> float:
    """The quota for swaps: `usual` for "auto" with no time limit, and otherwise all they need."""
    return min(usual, task.limits.work) if is_hurried(task) else task.monitor.patience


def search_patience(task: Task) -> Patience:
    """When a search has stopped paying. One that is named, or has time to use, goes on."""
    if not is_hurried(task):
        return ENDLESS
    times = 1 if task.allowance.is_count else quotas.BUDGET_PATIENCE
    if task.level < task.best.objective < task.level * (1 + quotas.NEAR_MISS):
        times *= quotas.NEAR_MISS_PATIENCE
    least, most = quotas.PATIENT_WORK
    rounds = quotas.PATIENT_ROUNDS + task.allowance.picks
    return Patience(times * rounds, times * least, times * most)


def proof_work(task: Task) -> float:
    """What a proof may cost within an interactive wait."""
    return quotas.PROOF * task.proof_effort


def wants_search(task: Task) -> bool:
    """Whether the method is "search", or is "auto" or "exact" and enumeration is not cheaper."""
    return task.method == "search" or (task.method in (AUTO, "exact") and not is_easy(task))


def is_open(task: Task) -> bool:
    """Whether no search tree has finished. A bound may still have proved the leaders optimal."""
    return task.tree is None or not task.tree.finished


def uses_time(task: Task) -> bool:
    """Whether there is a time limit, and "auto" has an open gap to spend it on."""
    return task.has_time_to_use and AUTO in (task.method, task.bound) and is_open(task)


def choose(method: str, when: Callable[[Task], bool]) -> Stage[Task]:
    """A stage that reports the leaders of one method."""

    def report(task: Task) -> None:
        task.best.choose(task.choice(method), method)

    return Stage(method, report, when, chooses=True)


def longer_search(
    search: Callable[[Task, Choice], Choice], fits: Callable[[Task, float], bool]
) -> Stage[Task]:
    """Make the stage that searches on under a time limit, leaving enough time for the bound."""

    def go_on(task: Task) -> None:
        share = 1 / 3 if task.bound == AUTO else 1
        share = quotas.SEARCH_SHARE if fits(task, task.monitor.remaining) else share
        with task.monitor.share(share):
            found = search(task, task.best.choice)
        task.best.choose(found, "search")
        if task.tree is not None:
            task.tree.incumbent.offer(found.leaders)

    def is_wanted(task: Task) -> bool:
        return uses_time(task) and task.method == AUTO

    return Stage("longer search", go_on, is_wanted, needs_time=True, chooses=True)


def is_easy(task: Task) -> bool:
    return task.solver.is_easy(task.problem, task.allowance) and not task.algebra.estimated


def _factor(task: Task) -> None:
    _ = task.algebra


def _named_method(task: Task) -> None:
    choice = Choice(task.given) if task.method == GIVEN else task.choice(task.method)
    task.best.choose(choice, task.method)


def _quick_bound(task: Task) -> None:
    task.best.certify(task.solver.quick_bound(task))


def _shares_the_time(task: Task) -> bool:
    """Whether to compute a named bound early, since "auto" will use up the time limit."""
    return bool(task.named_bound) and task.method == AUTO and task.monitor.limited


def _named_bound(task: Task) -> None:
    task.best.report(task.certificate(task.named_bound))


def _wants_spacing(task: Task) -> bool:
    """Whether search is wanted, and three leaders or more stand on one chain."""
    return (
        wants_search(task)
        and not (task.best.optimal or task.algebra.estimated)
        and bool(crowded_chains(task.problem.network, task.allowance, task.best.leaders))
    )


def _space_evenly(task: Task) -> None:
    context, work = task.context, quotas.SEARCH / 2 * task.effort
    found = evenly_along_chains(
        task.problem.network,
        task.allowance,
        task.best.leaders,
        context.objective,
        work,
        task.monitor,
    )
    task.best.offer(found, "search")


def _zero_leaders(task: Task) -> None:
    filled = task.allowance.filled(task.problem.network.degrees, zero_error_set(task))
    task.best.choose(Choice(filled), "exact")


def _zero_bound(task: Task) -> None:
    notices = (_ZERO, *[_NO_FOLLOWER] * (task.named_bound == "cr2"))
    task.best.report(Certificate(name="exact", value=0.0, notices=notices))


def _only_set(task: Task) -> None:
    best = task.best
    best.choose(Choice(task.allowance.only_set or ()), "exact")
    best.prove(task.context.objective(best.leaders) * (1 - TIE / 4))
    best.list_ties([best.leaders], False)
    if task.named_bound:
        best.report(task.certificate(task.named_bound))
    elif task.bound == AUTO:
        best.report(Certificate(name="exact", value=best.objective))


_START = (
    Stage("factorization", _factor),
    Stage("leaders", _named_method, lambda task: task.method not in SEARCHING, chooses=True),
)
_ZERO_PLAN = (
    Stage("leaders", _zero_leaders, lambda task: task.method in SEARCHING),
    Stage("bound", _zero_bound, lambda task: task.bound != NONE),
)
_ONLY_SET_PLAN = (Stage("leaders", _only_set),)
SWAP = choose("swap", lambda task: task.method in SEARCHING)
EARLY_BOUND = Stage(
    "bound", _quick_bound, lambda task: task.method in SEARCHING and task.bound == AUTO, share=1 / 2
)
BOUNDS = (
    Stage("bound", _quick_bound, lambda task: task.bound == AUTO and not task.best.has_bound),
    Stage("bound", _named_bound, _shares_the_time, share=1 / 2),
)
# Otherwise a named bound comes last, so that it cannot change the way to the leaders.
_NAMED_BOUND = Stage(
    "bound", _named_bound, lambda task: bool(task.named_bound) and not _shares_the_time(task)
)
SPACING = Stage("spacing", _space_evenly, _wants_spacing, needs_time=True, chooses=True)
