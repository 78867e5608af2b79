"""What the loss of any one link does to an answer, with all its leaders in place."""

from dataclasses import fields, replace

import numpy as np

from engine.links.problem import LinkProblem
from engine.links.scoring import circuits, score
from engine.model.errors import Stopped
from engine.model.importance import Importance
from engine.model.network import part_of
from engine.model.problem import Problem
from engine.model.results import Outage, Result
from engine.model.wording import Caution
from engine.model.work.progress import Monitor

OUTAGES_STOPPED = Caution(
    "The work was stopped before the outages were scored. Run it again for them."
)


def with_outage(result: Result, problem: Problem, monitor: Monitor) -> Result:
    """The result with its `outage`, if the settings ask for that. No time limit cuts it short."""
    if not problem.settings.outages:
        return result
    try:
        outage = _outage(_led_part(problem, problem.locate(result.leaders)), monitor)
    except Stopped:
        return replace(result, stopped=True, notices=(*result.notices, OUTAGES_STOPPED))
    if outage.objective is not None and problem.measure.is_error:
        outage = replace(outage, error=problem.measure.of(outage.objective))
    return replace(result, outage=outage, seconds=monitor.elapsed)


def _led_part(problem: Problem, leaders: tuple[int, ...]) -> LinkProblem:
    """The problem with these leaders, less the components with none, in which no node counts."""
    posed = {each.name: getattr(problem, each.name) for each in fields(problem)}
    whole = LinkProblem(**posed, leaders=leaders)
    if not whole.joins:
        return whole
    kept = np.flatnonzero(whole.groups == 0)
    network = part_of(problem.network, kept)
    importance, places = Importance(problem.importance.values[kept]), np.searchsorted(kept, leaders)
    parts = problem.settings, problem.softness[kept], importance
    return LinkProblem(network, network, *parts, leaders=tuple(places.tolist()))


def _outage(problem: LinkProblem, monitor: Monitor) -> Outage:
    links, labels = circuits(problem.network), problem.network.labels
    found = score(problem, monitor, links)
    splitting = tuple(links.at(found.splitting).labelled(labels))
    if (at := found.worst) is None:
        return Outage(splitting=splitting)
    first, second = links.first[at], links.second[at]
    return Outage(
        link=(labels[first], labels[second]),
        objective=found.after_loss,
        splitting=splitting,
        parallel=int(np.count_nonzero((links.first == first) & (links.second == second))) > 1,
        estimated=bool(found.error) or not found.complete,
    )
