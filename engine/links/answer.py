"""From a checked question about links to its result."""

from engine.links.brief import Brief
from engine.links.plan import PLAN, LinkRun
from engine.links.result import LinkResult
from engine.links.task import LinkTask
from engine.model.work.progress import Monitor
from engine.plans.plan import run


def answered(brief: Brief, monitor: Monitor) -> LinkResult:
    """Choose the links that `brief` asks for, and bound the best possible."""
    assert brief.count is not None
    solving = LinkRun(LinkTask(brief.problem, brief.candidates, brief.count, monitor))
    run(PLAN, solving, solving.best)
    return solving.best.result(brief.settings)
