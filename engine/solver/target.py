"""The refusals when no leaders are found that reach a target."""

import numpy as np

from engine.linalg.algebra import most_leaders
from engine.model.choice import Score
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO
from engine.model.target import Target
from engine.model.wording import capitalized, counted, quoted
from engine.solver.reach import Reached


def not_reached(problem: Problem, target: Target, found: Result, is_last: bool) -> InputError:
    """The refusal when the result `found` misses the target.

    It calls the target out of reach only if the amount tried `is_last`, and a bound proves it.
    """
    count, method = len(found.leaders), problem.settings.method
    if not is_last:
        return stopped_short(target, count, found.objective)
    bound = found.objective if found.optimal else (found.lower_bound or 0.0) * found.certified
    if target.is_ruled_out_by(bound):
        binding = None if found.binding_node is None else problem.network.index(found.binding_node)
        figures = found.objective, found.variances, found.gains, np.array(found.losses)
        score = Score(*figures, slowest_mode=found.slowest_mode, binding=binding)
        reached = Reached.of(problem, list(map(problem.network.index, found.leaders)), score)
        return out_of_reach(problem, target, count, bound, reached)
    remedy = "give a time limit" if method == AUTO else "choose the method auto"
    return InputError(
        f"The method {method} did not reach {target.wanted}: with {counted(count, 'leader')} it "
        f"gave {target.reached(found.objective)}. Other leaders may. {target.easing}, or {remedy}."
    )


def stopped_short(target: Target, count: int, objective: float) -> InputError:
    """The refusal when the work was stopped at `count` leaders, before the target was reached."""
    return InputError(
        f"The work was stopped before {target.wanted} was reached: {counted(count, 'leader')} "
        f"gave {target.reached(objective)}. Let it run for longer."
    )


def out_of_reach(
    problem: Problem, target: Target, most: int, bound: float, reached: Reached
) -> InputError:
    """The refusal, in one sentence, when `most` leaders are proved to give `bound` or more.

    `reached` is what some set of `most` leaders gives, as far as that was worked out.
    """
    if takes_all := most == problem.counts[-1]:
        limit, remedy = "allowed", "allow more or stronger leaders"
    elif most == most_leaders(problem.nodes):
        limit, remedy = "that fit in memory", "use a coarser network"
    else:
        limit, remedy = "that a few minutes allow", "give a time limit"
    outcome, (objective, obstacle) = target.at_best(bound), reached
    # With every allowed node leading there is only one set, and so no better one.
    is_best = takes_all or (objective is not None and objective <= bound * (1 + 1e-6))
    if objective is not None and is_best:
        outcome = f"{target.reached(objective)} at best"
    elif objective is not None:
        outcome += f", and {target.reached(objective)} can be reached"
    if obstacle is not None and is_best:
        outcome += f", {_obstacle_words(problem)} {quoted(problem.network.labels[obstacle])}"
    return InputError(
        f"{capitalized(target.wanted)} is out of reach: even {counted(most, 'leader')}, the most "
        f"{limit}, {'gives' if most == 1 else 'give'} {outcome}, so {target.easing.lower()} or "
        f"{remedy}."
    )


def _obstacle_words(problem: Problem) -> str:
    """How the node that stands in the way is introduced. No one node decides a sum."""
    if not problem.criterion.adds_up:
        return "held back by the node"
    return "without the leader" if problem.losses else "with the largest part from the node"
