"""The stages that work on a search tree, and when each of them ends."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from engine.exact.tree import Tree
from engine.model.choice import is_no_higher
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.model.work.pace import Pace
from engine.plans.plan import Stage
from engine.plans.stages import is_easy, is_open, may_replace_leaders, proof_work, uses_time
from engine.plans.task import Task

_GAP_STOPPED_CLOSING = (
    "Branch and bound ended before the proof was complete, as the gap had all but stopped closing. "
    "Give a time limit to let it go on."
)


def branch(
    task: Task,
    tree: Tree,
    work: float,
    patience: float = math.inf,
    is_enough: Callable[[], bool] = lambda: False,
) -> None:
    """Branch until the optimum is proved, all branching so far has cost `work`, or time is up.

    It also ends once that `is_enough`, or its `Pace` has fallen off for this `patience`. With a
    time limit to use, the patience has no end.
    """
    if tree is not task.tree:
        task.tree, task.tree_work = tree, 0.0
    monitor, best = task.monitor, task.best
    if not is_no_higher(tree.incumbent.objective, best.objective):
        tree.incumbent.offer(best.leaders)
    patience = math.inf if task.has_time_to_use else patience
    is_trial = task.level < best.objective
    pace = Pace(monitor.meter.allow(work - task.tree_work), patience, is_trial)
    while not tree.finished and task.tree_work < work and math.isfinite(tree.step_work):
        has_fallen_off = tree.shows_progress and pace.has_fallen_off(task.open_gap)
        is_reached = best.objective <= task.limits.close_call
        is_decided = task.is_ruled_out or (is_trial and is_reached)
        if has_fallen_off or is_decided or is_enough():
            break
        if monitor.should_stop() or not monitor.may_begin(tree.step_work):
            break
        quota = monitor.meter.allow(work - task.tree_work)
        tree.step(quota.left)
        task.tree_work += quota.spent
        if may_replace_leaders(task) and best.has_answer:
            name = "exact" if tree.finished or task.method == "exact" else "search"
            best.offer(tree.incumbent.leaders, name)
        if tree.finished:
            best.prove(tree.incumbent.objective)
        if tree.finished and tree.lists_ties:
            best.list_ties(tree.incumbent.ties, tree.incumbent.overflowed)
        if task.bound == AUTO:
            best.certify(tree.certificate())


def branching(
    plant: Callable[[Task], Tree], fits: Callable[[Task, float], bool]
) -> tuple[Stage[Task], Stage[Task], Sequence[Stage[Task]]]:
    """Make the stages of branch and bound, on the search tree that `plant` makes for a task.

    `fits` says whether the tree suits an amount of work. Returns the stage of the method "exact",
    that of a proof within the usual wait, and those of the longer proofs that a time limit buys.
    """

    def is_wanted(task: Task) -> bool:
        easy = is_easy(task)
        asked = task.bound == AUTO or (task.method == AUTO and easy)
        return asked and is_open(task) and (easy or fits(task, proof_work(task)))

    def fits_the_time(task: Task) -> bool:
        return uses_time(task) and fits(task, task.monitor.remaining)

    def stage(work: Callable[[Task], float], when: Callable[[Task], bool]) -> Stage[Task]:
        def prove(task: Task) -> None:
            patience = math.inf if is_easy(task) else quotas.BRANCHING_PATIENCE
            branch(task, plant(task), work(task), patience)

        return Stage("branching", prove, when, True)

    def exact(task: Task) -> None:
        _branch_while_it_helps(task, plant(task))

    # A proof that is near makes more search pointless, so one is tried first.
    near = quotas.PROOF + quotas.MORE_ROUNDS * quotas.SEARCH
    return (
        Stage("branching", exact, lambda task: task.method == "exact"),
        stage(proof_work, is_wanted),
        (stage(lambda _: near, fits_the_time), stage(lambda _: math.inf, fits_the_time)),
    )


def _branch_while_it_helps(task: Task, tree: Tree) -> None:
    """With no time limit, branching ends once it has all but stopped closing the gap."""
    gap = math.inf
    task.best.choose(replace(task.best.choice, leaders=tree.incumbent.leaders), "exact")
    while True:
        spell = math.inf if task.monitor.limited else quotas.BRANCHING_SPELL
        branch(task, tree, task.tree_work + spell)
        if tree.finished or task.monitor.limited or task.monitor.expired:
            return
        before, gap = gap, tree.incumbent.objective - tree.bound
        if gap > (1 - quotas.LEAST_CLOSED) * before:
            task.best.notify(_GAP_STOPPED_CLOSING)
            return
