"""Scoring a set of leaders, by the criterion that chose them or by another."""

import math
from dataclasses import replace

import numpy as np

import engine
from engine import Result
from engine.model.criteria import CONVERGENCE, CRITERIA
from pages.components.choices.checked import CheckedChoices
from pages.components.progress import compute


def scored(
    checked: CheckedChoices, leaders: tuple[str, ...], *, outages: bool = False
) -> Result | None:
    """Evaluate these leaders in the background. The result is None until it is known.

    Leaders that are too few to survive a loss are scored without the spare.
    """
    kept = "criterion", "seed", "forbid", "eligible", "cost"
    options = checked.scoring_keywords | {name: getattr(checked, name) for name in kept}
    options["outages"] = outages
    options["spare"] = 0 if checked.spare and checked.components_lacking(leaders) else checked.spare
    return compute(engine.evaluate, checked.network, sorted(leaders), bound="none", **options).best


def posed_for(checked: CheckedChoices, criterion: str) -> CheckedChoices:
    """The same choices with another criterion. The spare stays if that criterion takes one."""
    return replace(
        checked, criterion=criterion, spare=checked.spare * CRITERIA[criterion].takes_spare
    )


def objective_by(checked: CheckedChoices, criterion: str, result: Result) -> float | None:
    """The objective of a result's leaders by any criterion, once it is known."""
    if criterion == result.criterion:
        return result.objective
    other = posed_for(checked, criterion)
    if other.components_lacking(result.leaders):
        return math.inf
    found = scored(other, result.leaders)
    return None if found is None else found.objective


def rate(checked: CheckedChoices, result: Result) -> float | None:
    """The convergence rate λ of a result's leaders, once known; 0 if a component has no leader."""
    if result.rate is not None:
        return result.rate
    if np.isinf(result.variances).any():
        return 0.0
    options = {
        n: v for n, v in checked.scoring_keywords.items() if n not in ("importance", "important")
    }
    options |= {"forbid": checked.forbid, "eligible": checked.eligible}  # These need no error σ.
    options |= {"mode": result.mode, "criterion": CONVERGENCE, "bound": "none"}
    found = compute(engine.evaluate, checked.network, sorted(result.leaders), **options).value
    return None if found is None else found.rate
