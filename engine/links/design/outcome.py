"""From a brief to the `LinkResult` of its design."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.links.brief import Brief
from engine.links.design.curves import listed_order, neighbours, prefix_curves
from engine.links.design.refusals import check_joinable
from engine.links.design.run import BestDesign
from engine.links.design.solver import DesignSolver
from engine.links.design.stock import Purchase, Stock, objective_of
from engine.links.design.workshop import Workshop
from engine.links.editing import with_gains
from engine.links.provenance import provenance
from engine.links.result import FrontierPoint, LinkResult
from engine.links.scoring import LinkScore
from engine.model.errors import Stopped
from engine.model.settings import variance_factor
from engine.model.wording import Caution, counted
from engine.model.work.progress import Monitor
from engine.plans.best_so_far import stop_notice


def designed(brief: Brief, monitor: Monitor) -> LinkResult:
    """Choose the links and leaders that the brief asks for, and bound the best possible."""
    monitor.checkpoint("Listing the candidates", 0)
    stock = Stock(brief, monitor)
    check_joinable(stock)
    shop = Workshop(stock, monitor)
    solver, goal = DesignSolver(shop), dict[str, Any](budget=brief.budget)
    with monitor.share(0.9):
        if brief.target is None:
            amount = float(brief.count or brief.budget or 0)
            design, is_least = solver.within(amount), True
        else:
            design, least = solver.reaching(brief.target)
            amount = stock.circuit.cost(design)
            key, value = ("cheapest", least) if stock.by_cost else ("fewest", round(least))
            goal |= {**brief.target.fields, f"{key}_possible": value}
            is_least = least >= amount
    best = BestDesign(shop, usable := solver.prices.usable(amount))
    best.design = np.sort(design)
    stopped = monitor.interrupted and not (best.optimal and is_least)
    with monitor.finishing():
        return _result(shop, solver, best, (amount, usable), goal, stopped)


def _result(
    shop: Workshop,
    solver: DesignSolver,
    best: BestDesign,
    amounts: tuple[float, float],
    goal: dict[str, Any],
    stopped: bool,
) -> LinkResult:
    """The answer as the user gets it. `amounts` are the one allowed, and its usable part."""
    stock, monitor, design = shop.stock, shop.monitor, best.design
    assert design is not None
    brief, problem, labels = stock.brief, stock.brief.problem, stock.brief.problem.network.labels
    purchase = stock.purchase(design)
    final, every_link = stock.score(purchase), stock.problem(purchase)[1]
    before = stock.score(Purchase(design[:0], design[:0]))
    point = FrontierPoint(amounts[0], best.objective, best.reported_bound)
    bound_name, points, order = shop.proofs.at(amounts[1])[1], [point], design
    with suppress(Stopped):
        order = listed_order(shop, design)
        points = neighbours(shop, solver.frontier, point)
    curve, bounds = prefix_curves(shop, order, point)
    numbers, bought = stock.purchase(order)
    links, bought = brief.candidates.take(numbers), np.sort(bought)
    costs = () if problem.costs is None else tuple(problem.costs[bought].tolist())
    factor, worst = variance_factor(problem.model), final.worst

    def typical(scored: LinkScore) -> float:
        if scored.objective == math.inf:
            return math.inf
        total = problem.importance.total(np.maximum(scored.variances, 0))
        return math.sqrt(factor * total / problem.importance.mass)

    best.record("answer")
    result = LinkResult(
        network=with_gains(links.added_to(problem.network), problem.gains),
        original=problem.network,
        links=tuple(links.labelled(labels)),
        weights=tuple(links.weights),
        leaders=tuple(labels[node] for node in (*problem.leaders, *bought)),
        bought=tuple(labels[node] for node in bought),
        bought_prices=costs,
        mode=problem.mode,
        model=problem.model,
        before=objective_of(before),
        objective=best.objective,
        objective_error=final.error,
        curve=tuple(curve),
        bounds=tuple(bounds),
        frontier=tuple(points),
        bound=bound_name,
        optimal=best.optimal,
        candidates=brief.candidates.size,
        variances_before=factor * np.maximum(before.variances, 0),
        variances=factor * np.maximum(final.variances, 0),
        typical_error_before=typical(before),
        typical_error=typical(final),
        importance=None if problem.importance.is_even else problem.importance.values,
        worst_loss=None if worst is None else every_link.at(np.array([worst])).labelled(labels)[0],
        intact_objective=final.objective if problem.losses else None,
        binding_node=None if final.binding is None else labels[final.binding],
        stages=monitor.log,
        stopped=stopped,
        notices=(*problem.notices, *_notices(stock, final), *[stop_notice(monitor)] * stopped),
        settings=brief.settings,
        **provenance(brief, numbers, costs),
        **goal,
    )
    return replace(result, seconds=monitor.elapsed)


def _notices(stock: Stock, final: LinkScore) -> list[str]:
    free, notices = stock.purchase(stock.circuit.pool[:0]), list[str]()
    if free.candidates.size or free.leaders.size:
        parts = [
            counted(len(each), noun)
            for each, noun in zip(free, ("link", "leader"), strict=True)
            if each.size
        ]
        notices.append(
            f"What costs nothing can only help, so all of it is taken: {' and '.join(parts)}."
        )
    if stock.is_moot:
        notices.append("No node that counts has any error, so any links are as good as these.")
    if stock.is_sample:
        notices.append(
            f"Of the {stock.brief.candidates.size:,} pairs, the search saw a sample. The bound "
            "holds for all of them."
        )
    if final.error:
        notices.append("The network is too large to factor, so its errors are estimates.")
    if not final.complete:
        notices.append(
            Caution(
                "Only a shortlist of the links was scored for its loss, so the figure after the "
                "worst loss is an estimate. The true one may be higher."
            )
        )
    return notices
