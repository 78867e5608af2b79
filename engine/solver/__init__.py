"""From a request to a result. Pages and the command take the solver's tables from here."""

from engine.model.choice import TIE
from engine.model.posing.leaders import checked_budget, checked_count
from engine.model.posing.pose import pose
from engine.model.problem import Problem
from engine.solver.baselines import RULES, hubs
from engine.solver.bounds import BOUNDS
from engine.solver.connected import is_easy
from engine.solver.further import has_open_proof, work_on_proof
from engine.solver.methods import METHODS
from engine.solver.optimum_range import Bracket, brackets, relative_gap
from engine.solver.requests import CHOICES, checked_problem

__all__ = [
    "BOUNDS",
    "CHOICES",
    "METHODS",
    "RULES",
    "TIE",
    "Bracket",
    "Problem",
    "brackets",
    "checked_budget",
    "checked_count",
    "checked_problem",
    "has_open_proof",
    "hubs",
    "is_easy",
    "pose",
    "relative_gap",
    "work_on_proof",
]
