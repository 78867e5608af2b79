"""The table of lower bounds, for the command line and the app. Each criterion says which it has."""

from dataclasses import dataclass

from engine.bounds.spectral import WEIGHTED_NODES
from engine.model.network import MAX_NODES
from engine.model.problem import Problem
from engine.model.settings import MODES, NOISE_CORRUPTED, NOISE_FREE
from engine.model.work import quotas
from engine.solver.connected import criterion_phrase, solver_of

DENSE_NODES = 3_000


@dataclass(frozen=True)
class Bound:
    """One way to prove that no allowed set has an objective below some value.

    Attributes:
        relaxes: Whether it comes with a relaxed solution for J that can be drawn or rounded.
        weighted_nodes: The most nodes that it takes with an importance, if that is fewer.
    """

    name: str
    title: str
    summary: str
    modes: tuple[str, ...] = MODES
    max_nodes: int = MAX_NODES
    relaxes: bool = True
    weighted_nodes: int = MAX_NODES
    takes_budget: bool = True

    def fits(self, problem: Problem) -> bool:
        return not self.misfit(problem)

    def misfit(self, problem: Problem) -> str:
        """Why the bound does not apply, in words to follow its name. Empty if it applies."""
        if problem.mode not in self.modes:
            return f"is for {self.modes[0]} leaders, and the mode is {problem.mode}"
        if self.name not in solver_of(problem).bounds:
            return f"does not apply to {criterion_phrase(problem)}"
        if unfit := solver_of(problem).bound_misfit(self.name, problem):
            return unfit
        most, where = self.max_nodes, ""
        if not problem.importance.is_even and self.weighted_nodes < most:
            most, where = self.weighted_nodes, " with an importance"
        if not most:
            return "does not apply with an importance"
        if (size := problem.largest_size) > most:
            return f"takes at most {most:,} nodes{where}, and this network has {size:,}"
        return ""


_ROWS = (
    Bound(
        "cr1",
        "CR1",
        "The paper's convex relaxation for noise-corrupted leaders.",
        (NOISE_CORRUPTED,),
        DENSE_NODES,
    ),
    Bound(
        "cr2",
        "CR2",
        "The paper's semidefinite relaxation for noise-free leaders.",
        (NOISE_FREE,),
        500,
        weighted_nodes=0,
        takes_budget=False,
    ),
    Bound(
        "spectral",
        "Spectral",
        "Each leader can silence at most one slow mode. Quick, and works at any size.",
        relaxes=False,
        weighted_nodes=WEIGHTED_NODES,
    ),
    Bound(
        "tight",
        "Tight",
        "A stronger form of CR1 for the slow modes, joined to the spectral bound for the fast.",
        max_nodes=DENSE_NODES,
        weighted_nodes=0,
        takes_budget=False,
    ),
    Bound(
        "overlap",
        "Overlap",
        "Counts what leaders lose when their reach overlaps. Usually the strongest by far.",
        max_nodes=quotas.OVERLAP_NODES,
    ),
    Bound(
        "heat",
        "Heat",
        "The overlap bound with diffusion in place of its search. Nearly as strong, at any size.",
    ),
    Bound(
        "cover",
        "Cover",
        "Finds the pockets that each need a leader. For a maximum, or where few nodes count.",
        relaxes=False,
    ),
)
BOUNDS = {bound.name: bound for bound in _ROWS}
