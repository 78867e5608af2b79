"""Requests that would take too long are refused before the wait, with the limit stated."""

import bisect
from collections.abc import Sequence
from functools import partial

from engine.linalg.algebra import most_leaders
from engine.model.allowance import Allowance
from engine.model.errors import InputError
from engine.model.settings import GIVEN
from engine.model.wording import counted
from engine.model.work import quotas
from engine.plans.stages import takes_the_only_set
from engine.plans.task import Context


def most_affordable(context: Context) -> int:
    """The most leaders that fit in memory and, with no time limit, take a few minutes at most."""
    counts = range(1, min(context.problem.counts[-1], most_leaders(context.problem.nodes)) + 1)
    return max(
        bisect.bisect(counts, _patience(context), key=partial(context.solver.greedy_work, context)),
        1,
    )


def check_wait(context: Context, allowances: Sequence[Allowance]) -> None:
    """Refuse what cannot be answered in a few minutes, unless there is a time limit."""
    if context.monitor.limited or context.method == GIVEN:
        return
    if not (allowances := [each for each in allowances if not takes_the_only_set(context, each)]):
        return
    counts = [allowance.size for allowance in allowances]
    problem, most = context.problem, max(counts)
    if (
        context.method == "exact"
        and max(map(context.solver.proof_work, allowances)) > quotas.LONGEST
    ):
        raise InputError(
            f"Proving the best {counted(most, 'leader')} among {problem.nodes:,} nodes could take "
            "days. Choose the method auto, which says how close to optimal it is, or give a time "
            "limit."
        )
    if context.method != "degree" and most > (limit := most_affordable(context)):
        raise InputError(
            f"Choosing {most:,} leaders among {problem.nodes:,} nodes would take too long. Choose "
            f"at most {limit:,}, or give a time limit."
        )
    if (stride := _least_stride(context, counts)) > 1:
        raise InputError(
            f"A sweep of {len(counts):,} counts on {problem.nodes:,} nodes would take too long. "
            f"Ask for at most {max(len(counts) // stride, 1):,} of them, or give a time limit."
        )


def _least_stride(context: Context, counts: Sequence[int]) -> int:
    """By what factor a sweep has too many counts. Each costs a few states at the least."""
    least = sum(4 * context.algebra.state_work(count) for count in counts[1:])
    return int(least / _patience(context)) + 1


def _patience(context: Context) -> float:
    """The most work that a request may take. It grows on a huge network, where a solve is slow."""
    return max(context.monitor.patience, 1000 * context.algebra.kernel.solve_work)
