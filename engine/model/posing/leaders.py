"""Checking a number of leaders, a budget, or a user's own leaders, against a problem."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.checks import as_float, as_int, shown
from engine.model.columns import Column, Notation
from engine.model.columns.column import bare_number
from engine.model.columns.headings import without_unit
from engine.model.errors import InputError
from engine.model.posing.node_values import COST, column_of
from engine.model.problem import Problem
from engine.model.wording import Caution, counted, quoted


def checked_leaders(problem: Problem, labels: Iterable[object]) -> tuple[int, ...]:
    """The node numbers of a user's own leaders, if every component has enough of them."""
    if not (leaders := problem.locate(labels)):
        raise InputError("No leader is given. Name at least one leader.")
    if problem.losses and (unled := problem.unled(leaders)).size:
        raise InputError(
            f"The component of node {quoted(problem.network.labels[unled[0]])} has fewer than two "
            "leaders, so one loss would leave it with none. Add a leader, or do without the spare."
        )
    if problem.is_disconnected and (unled := problem.unled(leaders)).size:
        raise InputError(
            f"There is no leader in {counted(len(unled), 'component')}, such as that of node "
            f"{quoted(problem.network.labels[unled[0]])}, so the error there grows without end. "
            "Give each a leader, or solve the largest component alone."
        )
    checked_count(problem, len(leaders))
    return leaders


def checked_counts(problem: Problem, counts: object) -> list[int]:
    """Several numbers of leaders as a list of ints, each checked by `checked_count`."""
    if not np.iterable(counts) or not (
        wanted := [checked_count(problem, count) for count in counts]
    ):
        raise InputError(
            f"The numbers of leaders are {quoted(counts)}. Give some, such as range(1, 11)."
        )
    return wanted


def solved_part(problem: Problem) -> tuple[str, str]:
    """Words for a refusal: what is solved, and a remedy to append if that is only one component."""
    if problem.nodes < problem.whole_network.nodes:
        return "the network's largest component", ", or solve all components (--components all)"
    return "the network", ""


def checked_count(problem: Problem, count: object) -> int:
    """`count` as an int, if that many leaders can be chosen."""
    wanted, n = as_int(count), problem.nodes
    if wanted is None:
        raise InputError(f"The number of leaders is {shown(count)}. Give a whole number.")
    solved, widen = solved_part(problem)
    if not 1 <= wanted <= n:
        raise InputError(
            f"The number of leaders is {wanted:,}, and {solved} has {n:,} nodes. Choose a "
            f"number from 1 to {n:,}{widen * (wanted > n)}."
        )
    if wanted < len(problem.required):
        raise InputError(
            f"{len(problem.required):,} nodes are required, and they count toward the {wanted:,} "
            f"leaders. Raise that to {len(problem.required):,} or more, or require fewer."
        )
    if wanted < (least := problem.counts.start) and problem.losses:
        raise InputError(
            f"With a spare, each component that counts needs two leaders, which takes {least:,} "
            f"here and not {wanted:,}. Ask for {least:,} or more, or do without the spare."
        )
    if wanted < least:
        raise InputError(
            f"Each component that counts needs a leader of its own, which takes {least:,} "
            f"leaders here and not {wanted:,}. Ask for {least:,} or more, or solve the largest "
            "component alone."
        )
    if wanted not in problem.counts:
        allowed = n - len(problem.forbidden)
        raise InputError(
            f"There are to be {wanted:,} leaders, but {solved} has only "
            f"{counted(allowed, 'node')} to choose from: the rest are {problem.barred_as}. "
            f"Take fewer leaders, or allow more nodes{widen}."
        )
    return wanted


def checked_budget(problem: Problem, budget: object) -> float:
    """`budget` as a float, if it pays for enough leaders."""
    if problem.costs is None:
        raise InputError(
            "A budget needs the nodes' costs. Give a node column as the cost (--cost)."
        )
    amount, cheapest = budget_amount(budget), problem.cheapest_leaders()
    if (least := problem.cost_of(cheapest)) > amount * (1 + SUM_ROUNDING):
        included = ", with the required nodes" * bool(problem.required)
        raise InputError(
            f"A budget of {amount:.12g} is too small. The least that would do is {least:.13g}, for "
            f"{counted(len(cheapest), 'leader')}{included}."
        )
    return amount


def budget_amount(budget: object) -> float:
    """`budget` as a float, if it is a finite number from 0 up."""
    amount = as_float(budget)
    if amount is None or not 0 <= amount < math.inf:
        raise InputError(f"The budget is {shown(budget)}. Give a finite number, 0 or more.")
    return amount


def typed_budget(problem: Problem, budget: object) -> tuple[object, tuple[str, ...]]:
    """`budget_in` the unit of the nodes' costs, if there are any."""
    if problem.settings.cost is None:
        return budget, ()
    costs = column_of(problem.whole_network, problem.settings.cost, COST)
    return budget_in(budget, costs.numbers.unit, costs.name)


def budget_in(budget: object, unit: str | None, heading: str) -> tuple[object, tuple[str, ...]]:
    """A budget such as '$3,200' as a number, with any notice. Other values are returned as given.

    `unit` and `heading` are those of the column of costs.

    Raises:
        InputError: Its currency is not that of the costs, or its decimal mark is in doubt.
    """
    if not isinstance(budget, str) or not bare_number(budget):
        return budget, ()
    read = Column("budget", np.array([budget], dtype=object), Notation(unit)).numbers
    if read.fault:
        why = "whose marks are in doubt" if read.is_in_doubt(0) else read.faults[0]
        raise InputError(f"The budget is {quoted(budget)}, {why}. Give it as a plain number.")
    amount = float(read.values[0])
    said = f"The budget {quoted(budget)} is read as {amount:.12g}."
    if unit or not read.unit:
        return amount, (said,)
    if without_unit(heading) != heading:  # as in 'cost (k€)'
        raise InputError(
            f"The budget is {quoted(budget)}, which cannot be compared with {quoted(heading)}. "
            "Give it as a plain number, in the unit of that column."
        )
    return amount, (
        Caution(f"{said} The costs state no currency, so theirs is taken for the same."),
    )


def checked_budgets(problem: Problem, budgets: object) -> list[float]:
    """Several budgets as a list of floats, each checked by `checked_budget`."""
    if isinstance(budgets, str) or not np.iterable(budgets) or not (amounts := list(budgets)):
        raise InputError(f"The budgets are {quoted(budgets)}. Give some, such as [10, 20, 30].")
    return [checked_budget(problem, amount) for amount in amounts]


def with_costless_leaders(problem: Problem) -> Problem:
    """The problem with every allowed node of cost 0 required: within a budget it can only help."""
    assert problem.costs is not None
    costless = np.flatnonzero(problem.free & (problem.costs == 0)).tolist()
    return replace(problem, required=tuple(sorted((*problem.required, *costless))))
