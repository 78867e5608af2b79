"""`select`, `sweep` and `evaluate`: check what was asked, then ask the problem's frontier."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.files import read
from engine.linalg.threads import one_thread
from engine.model.allowance import Count, PriceList
from engine.model.columns.units import error_in
from engine.model.criteria import VARIANCE
from engine.model.errors import InputError, Stopped, explained_by
from engine.model.network import listed
from engine.model.posing.leaders import (
    checked_budget,
    checked_budgets,
    checked_count,
    checked_counts,
    checked_leaders,
    typed_budget,
    with_costless_leaders,
)
from engine.model.posing.node_values import among_nodes_with_values
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO, GIVEN, LARGEST, NOISE_CORRUPTED, PerNode, Settings
from engine.model.target import Target
from engine.model.wording import cautions, quoted
from engine.model.work import quotas
from engine.model.work.log import stage_printer
from engine.model.work.progress import Monitor, ProgressCallback
from engine.plans.frontier import Frontier
from engine.plans.task import NO_LIMITS, Limits
from engine.solver.components.whole import ComponentsSolver
from engine.solver.connected import ConnectedSolver
from engine.solver.outages import with_outage
from engine.solver.requests import checked_problem
from engine.solver.target_search import AnySolver, least_spend
from engine.solver.trials import TrialSolver


def select(
    network: Any,
    count: int | None = None,
    *,
    budget: float | str | None = None,
    target: float | None = None,
    tolerance: float | str | None = None,
    target_rate: float | None = None,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    method: str = AUTO,
    bound: str = AUTO,
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    outages: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> Result:
    """Choose `count` leaders that make J = tr Σ small, and bound the best J possible.

    Σ is the covariance of the nodes' errors, so J is their total variance. L is the network's
    Laplacian, and x marks the leaders. The problem is that of Lin, Fardad and Jovanović (2014).

    Args:
        network: A Network, or anything that `read` takes: a path, a NetworkX graph, a SciPy
            matrix, a DataFrame.
        count: The number of leaders, N_l.
        budget: In place of `count`: choose leaders whose `cost` adds up to at most this: a
            number, or text such as "$3,200".
        target: Or find the fewest leaders with J at most this.
        tolerance: Or the fewest with a typical error at most this: a number in the unit of the
            data, or text such as "2 mm". For the criterion worst, each node's error must be
            within tolerance/√ωᵢ.
        target_rate: Or, for convergence, the fewest with a rate λ at least this.
        mode: "noise-corrupted", where Σ = (L + diag(κ∘x))⁻¹, or "noise-free", where leaders
            hold their value exactly and Σ = L_f⁻¹ on the followers.
        kappa: The gain of a noise-corrupted leader: "degree" for its weighted degree, one
            number, the name of a node column, or a value for each node, in order or by label.
        method: "auto", "degree", "greedy", "swap", "search", "rounding" or "exact".
        bound: "auto", "none", "cr1", "cr2", "spectral", "tight", "overlap", "heat" or "cover".
        require: Labels of nodes that must lead. They count toward `count`.
        forbid: Labels of nodes that must not.
        criterion: "variance"; "worst" for max ωᵢΣᵢᵢ; or "convergence" for the time constant 1/λ.
            The objective, its bound and a target are all in terms of it.
        importance: ω in J = Σ ωᵢΣᵢᵢ, given as `kappa` is. A node with no value has 0.
        important: Labels of the only nodes that count.
        components: Of a disconnected network, solve the "largest", or share the leaders among
            "all".
        model: "dynamics", where noise drives each node and its variance is Σᵢᵢ/2, or
            "measurement", where the links measure differences and it is Σᵢᵢ. "auto" takes the
            latter if the network is `measured`, or a `leader_error` is given.
        leader_error: In place of `kappa`: a leader's own standard error σ, so that κ = 1/σ². A
            unit, as in "1 mm" or a column 'sigma (m)', is converted to that of the links.
        spare: With 1, the objective is its highest value after any one leader is lost.
        eligible: Only nodes with a yes or a positive value may lead. It is given as `kappa` is.
        cost: What it costs to make each node a leader, given as `kappa` is. With a target, the
            cheapest leaders are found and not the fewest.
        outages: Also report, as the result's `outage`, the link whose loss hurts these leaders
            most, and the links whose loss cuts nodes off from every leader.
        seed: For the methods that draw at random.
        time_limit: Seconds after which the best answer and bound so far are returned. With
            "auto" the time is put to use: the work goes on until then, or until it is proved.
        progress: Called with a `Progress` as the work goes on. Return True to stop it.
        verbose: Print each stage to standard error as it ends.

    Returns:
        A `Result`: the labels of the `leaders`, their J as `objective`, a proved `lower_bound` on
        J for any allowed leaders, the `gap` between the two, and whether they are `optimal`.

    Raises:
        InputError: The input cannot be used. The message says why, and what would do.
        Stopped: `progress` stopped the work before there was any answer.

    Example:
        >>> import engine
        >>> path = engine.generate("path:5")  # or engine.read("roads.csv")
        >>> result = engine.select(path, 1, mode="noise-free")
        >>> result.leaders, round(result.objective, 6), result.verdict
        (('3',), 6.0, 'proved optimal')
        >>> engine.select(path, target=1, mode="noise-free").leaders
        ('1', '3', '5')
        >>> engine.select(path, budget=1, cost=[1, 1, 9, 2, 2], mode="noise-free").leaders
        ('2',)
    """
    settings = Settings.among(locals())
    goals: dict[str, object] = {
        "target": target,
        "tolerance": tolerance,
        "target_rate": target_rate,
    }
    by_cost = count is None and (budget is not None or cost is not None)
    problem, monitor = posed(network, settings, progress, verbose, by_cost)
    given = [name for name, value in goals.items() if value is not None]
    if len(given) + (count is not None) + (budget is not None) != 1:
        raise InputError(
            "There must be one goal. Give the number of leaders, or one of budget, target, "
            "tolerance and target_rate."
        )
    if given:
        asked, converted = goals[given[0]], list[str]()
        if tolerance is not None:
            asked, converted = error_in(problem.unit, tolerance, "tolerance")
        problem = replace(problem, notices=(*problem.notices, *converted))
        goal = Target.of(problem, given[0], asked)
        with one_thread(), explained_by(lambda: cautions(problem.notices)):
            result = least_spend(_solver(problem, monitor, target=goal), by_cost, goal)
            return with_outage(result, problem, monitor)
    limit, notices = typed_budget(problem, budget)
    problem = replace(problem, notices=(*problem.notices, *notices))
    amount = checked_budget(problem, limit) if by_cost else checked_count(problem, count)
    return _sample_frontier(problem, monitor, [amount], by_cost, NO_LIMITS)[0]


def sweep(
    network: Any,
    counts: Iterable[int] | None = None,
    *,
    budgets: Iterable[float] | None = None,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    method: str = AUTO,
    bound: str = AUTO,
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    outages: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> list[Result]:
    """Choose leaders for each of `counts`, or of `budgets`. The options are those of `select`.

    The time limit is for the whole sweep, and is shared out among the counts.

    Returns:
        A `Result` for each count or budget, in their order. If `progress` stops the sweep, or the
        time limit would be far overrun, the list ends with the last one that has an answer.

    Example:
        >>> import engine
        >>> results = engine.sweep(engine.generate("path:5"), [1, 2, 3], mode="noise-free")
        >>> [round(result.objective, 6) for result in results]
        [6.0, 2.333333, 1.0]
    """
    settings, by_cost = Settings.among(locals()), budgets is not None
    problem, monitor = posed(network, settings, progress, verbose, by_cost)
    if counts is not None and by_cost:
        raise InputError("A sweep is over counts or over budgets. Leave one of the two out.")
    amounts = checked_budgets(problem, budgets) if by_cost else checked_counts(problem, counts)
    limits = NO_LIMITS if monitor.limited else Limits(quotas.SWEEP / len(amounts))
    return _sample_frontier(problem, monitor, amounts, by_cost, limits)


@one_thread()
def _sample_frontier(
    problem: Problem, monitor: Monitor, amounts: Sequence[float], by_cost: bool, limits: Limits
) -> list[Result]:
    """A result for each count or budget in turn, until the work is stopped."""
    problem = _within_budget(problem, max(amounts)) if by_cost else problem
    solver, prices = _solver(problem, monitor), PriceList.of(problem, by_cost=by_cost)
    frontier, overrun = Frontier(solver, prices), 0.0
    solver.check(allowances := [prices.allowance(amount) for amount in amounts])
    for done, amount in enumerate(amounts):
        if overrun > quotas.SWAP:
            return _cut_short(monitor.finished, len(amounts))
        if done:  # A quick count makes no report of its own.
            monitor.report("Trying the next number of leaders", done / len(amounts))
        late = monitor.remaining <= 0
        try:
            with monitor.share(1 / (len(amounts) - done)):
                result = frontier.solve(amount, limits).result
        except Stopped:
            if not done:
                raise
            break
        assert result is not None
        monitor.finish(with_outage(result, problem, monitor))
        if monitor.cancelled:
            break
        overrun += solver.least_work(allowances[done]) if late else 0
    return list(monitor.finished)


def _cut_short(results: tuple[Result, ...], wanted: int) -> list[Result]:
    *first, last = results
    notice = f"The time limit ended the sweep after {len(results):,} of its {wanted:,} counts."
    return [*first, replace(last, stopped=True, notices=(*last.notices, notice))]


def evaluate(
    network: Any,
    leaders: Iterable[object],
    *,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    bound: str = AUTO,
    require: Iterable[object] = (),
    forbid: Iterable[object] = (),
    criterion: str = VARIANCE,
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = LARGEST,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    spare: int = 0,
    eligible: PerNode | None = None,
    cost: PerNode | None = None,
    outages: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> Result:
    """Score the leaders with these labels. The options are those of `select`.

    Only the leaders need a gain, a leader error or a cost. Nodes that lack one are not eligible.

    Returns:
        A `Result` with their J, and a lower bound for all allowed sets of as many leaders.

    Example:
        >>> import engine
        >>> result = engine.evaluate(engine.generate("path:5"), ["1"], mode="noise-free")
        >>> round(result.objective, 6), round(result.lower_bound, 6), result.verdict
        (10.0, 6.0, 'within 40...% of optimal')
    """
    settings, leaders = Settings.among(locals()), listed(leaders)
    problem, monitor = posed(network, settings, progress, verbose, False, leaders)
    _check_allowed(problem, problem.locate(leaders))
    nodes = checked_leaders(problem, leaders)
    with one_thread():
        solver, allowance = _solver(problem, monitor, GIVEN), Count.of(problem, len(nodes))
        solver.check([allowance])
        result = solver.solve(allowance, NO_LIMITS, None, nodes).result
        assert result is not None
        return with_outage(result, problem, monitor)


def _within_budget(problem: Problem, budget: float) -> Problem:
    """The problem with the nodes forbidden that the budget cannot pay for."""
    affordable = PriceList.of(problem, by_cost=True).allowance(budget).may_lead
    return replace(problem, forbidden=tuple(np.flatnonzero(~affordable).tolist()))


def posed(
    network: Any,
    settings: Settings,
    progress: ProgressCallback | None,
    verbose: bool,
    by_cost: bool,
    leaders: list[object] | None = None,
) -> tuple[Problem, Monitor]:
    """The checked problem, and a monitor whose clock began before the network was read.

    Pass `leaders` if they are given, and only to be scored.
    """
    started, notices = time.monotonic(), list[str]()
    network = read(network)
    with explained_by(lambda: network.warnings):
        if leaders:
            settings, notices = among_nodes_with_values(network, settings, leaders)
        problem = checked_problem(network, settings, by_cost=by_cost)
    problem = replace(problem, notices=(*problem.notices, *notices))
    problem = with_costless_leaders(problem) if by_cost and problem.costs is not None else problem
    return problem, Monitor(progress, problem.settings.time_limit, started, stage_printer(verbose))


def _solver(
    problem: Problem, monitor: Monitor, method: str = "", target: Target | None = None
) -> AnySolver:
    method = method or problem.settings.method
    if problem.is_disconnected:
        return ComponentsSolver(problem, monitor, method)
    if target is None:
        return ConnectedSolver(problem, monitor, method)
    return TrialSolver(problem, monitor, method, target)


def _check_allowed(problem: Problem, leaders: tuple[int, ...]) -> None:
    labels = problem.network.labels
    if missing := sorted(set(problem.required) - set(leaders)):
        raise InputError(
            f"The node {quoted(labels[missing[0]])} is required, but is not among the leaders. "
            "Add it to them, or do not require it."
        )
    if barred := sorted(set(problem.forbidden) & set(leaders)):
        raise InputError(
            f"The leader {quoted(labels[barred[0]])} is {problem.barred_as}. Choose another, "
            "or allow it."
        )
