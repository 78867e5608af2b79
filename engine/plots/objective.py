"""The solver's own objective, such as J, as charts and cards show it beside the error."""

import math

from engine.model.measure import Measure
from engine.model.wording import rounded, squared


def objective_title(measure: Measure) -> str:
    """The heading of an axis of the objective itself, such as "Objective (J, mm²)"."""
    unit = f", {squared(measure.unit)}" if measure.unit else ""
    return f"Objective ({measure.symbol}{unit})"


def objective_text(measure: Measure, objective: float | None, half_width: float = 0.0) -> str:
    """The objective itself with its unit, as in "3.4432 mm²"; "–" if it is unknown."""
    if objective is None or not math.isfinite(objective):
        return "∞" if objective == math.inf else "–"
    margin = f" ± {rounded(half_width, 2)}" if half_width else ""
    return rounded(objective, 5) + margin + (f" {squared(measure.unit)}" if measure.unit else "")
