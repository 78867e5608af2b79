"""The table of methods, for the command line and the app. Each criterion says which it has."""

from dataclasses import dataclass

from engine.model.network import MAX_NODES
from engine.model.problem import Problem
from engine.solver.bounds import DENSE_NODES
from engine.solver.connected import criterion_phrase, solver_of


@dataclass(frozen=True)
class Method:
    """One way to choose the leaders."""

    name: str
    title: str
    summary: str
    max_nodes: int = MAX_NODES
    takes_budget: bool = True

    def misfit(self, problem: Problem) -> str:
        """Why the method does not apply, in words to follow its name. Empty if it applies."""
        if self.name not in solver_of(problem).methods:
            return f"does not apply to {criterion_phrase(problem)}"
        if (size := problem.largest_size) > self.max_nodes:
            return f"takes at most {self.max_nodes:,} nodes, and this network has {size:,}"
        return ""


_ROWS = (
    Method("degree", "Degree", "The best-connected nodes."),
    Method("greedy", "Greedy", "One leader at a time, each the one that helps most."),
    Method(
        "swap",
        "Greedy, then swap",
        "Greedy, then leaders are exchanged for followers while that helps: the paper's method.",
    ),
    Method(
        "search",
        "Search",
        "Shakes the leaders and swaps down again, hundreds of times, to escape local optima.",
    ),
    Method(
        "rounding",
        "Rounding",
        "The leaders that the chosen bound's relaxation favours.",
        takes_budget=False,
    ),
    Method(
        "exact",
        "Exact",
        "Branch and bound. It runs until the optimum is proved, or the gap stops closing.",
        DENSE_NODES,
    ),
)
METHODS = {method.name: method for method in _ROWS}
