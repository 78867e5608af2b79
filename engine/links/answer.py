"""From a checked question about links to its result, by the plan that suits it."""

from dataclasses import replace

from engine.links.brief import Brief
from engine.links.plan import PLAN, LinkRun, most_links
from engine.links.provenance import provenance
from engine.links.result import LinkResult
from engine.links.task import LinkTask
from engine.model.criteria import Quantity
from engine.model.work.progress import Monitor
from engine.plans.plan import run


def answered(brief: Brief, monitor: Monitor) -> LinkResult:
    """Choose the links that `brief` asks for, and bound the best possible."""
    if brief.count is None or not _adds_few_for_j(brief, brief.count):
        from engine.links.design.outcome import designed  # slow to import

        return designed(brief, monitor)
    solving = LinkRun(LinkTask(brief.problem, brief.candidates, brief.count, monitor))
    run(PLAN, solving, solving.best)
    result = solving.best.result(brief.settings)
    return replace(result, **provenance(brief, solving.best.links.chosen))


def _adds_few_for_j(brief: Brief, count: int) -> bool:
    """Whether a few links are added to a standing network for its J, which has a plan of its own.

    That plan needs no list of the pairs and no second factor, and so reaches larger networks.
    """
    problem = brief.problem
    is_plain = problem.criterion.quantity is Quantity.TOTAL_VARIANCE and not problem.losses
    stands = problem.network.edges > 0 and (brief.settings["keep"] == "all" or not problem.joins)
    return is_plain and stands and brief.times == 1 and count <= most_links(problem)
