"""The lines that mark a result's outages on the picture of its network."""

from engine.model.results import Result
from engine.plots.links import BRIDGE, LOST, Lines


def outage_lines(result: Result | None) -> list[Lines]:
    """The link whose loss hurts most, and those that cut nodes off, if outages were asked for."""
    if result is None or (outage := result.outage) is None:
        return []
    return [
        Lines("Worst outage", [outage.link] if outage.link else [], LOST, width=5),
        Lines("Cuts nodes off", outage.splitting, BRIDGE, "dot", width=5),
    ]
