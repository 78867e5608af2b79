"""The report's last section: the model, the solver's own figures, and the settings."""

from collections.abc import Sequence

from engine.export.report.markup import NAME, Heading, heading, paragraph, table
from engine.export.shown import figure, shown_facts
from engine.links import LinkResult
from engine.model.markup import facts_table
from engine.model.measure import measure_of
from engine.model.phrases import CUTS_OFF, WORST_OUTAGE
from engine.model.results import Result
from engine.model.settings import MEASUREMENT, NOISE_FREE, Settings
from engine.model.wording import first_of

_MOST_LISTED = 1_000
_MEASUREMENTS = (
    "Each link measures the difference between its two nodes, with an independent error of the "
    "stated size. A node's standard error is the one that a least-squares adjustment would give "
    "it. It is predicted from the network's design, and not from any readings."
)
_DYNAMICS = (
    "Each node moves toward its neighbours in proportion to the weights of its links, and is "
    "disturbed by independent white noise of unit strength. A node's standard error is the "
    "standard deviation of its distance from the true value, once that has settled."
)
_CONVERGENCE = (
    "Each node moves toward its neighbours in proportion to the weights of its links, and a leader "
    "toward the true value too. The rate is the smallest eigenvalue of the network's Laplacian "
    "with the leaders as ground, relative to the nodes' importance if they have one."
)
_CONSENSUS = (
    "Each node moves toward its neighbours in proportion to the weights of its links. The rate at "
    "which they come to agree is the second smallest eigenvalue of the network's Laplacian, "
    "relative to the nodes' importance if they have one."
)
_SHORT_CIRCUIT = (
    "The short-circuit ratio is the generalised one: the smallest eigenvalue of the grid's "
    "susceptance matrix with the leaders as ground, relative to the capacities."
)
# The facts that earlier sections have given.
_SAID_ABOVE = "Network", "Target", "Cost", "Worst loss", WORST_OUTAGE, CUTS_OFF


def method_section(result: Result) -> list[str]:
    """How the result was reached, for a reader who wants to check or repeat it."""
    measure = measure_of(result)
    rivals = "of as many leaders" if result.budget is None else "within the budget"
    rivals = "that costs no more" if result.cheapest_possible is not None else rivals
    objective = (
        f"The leaders are scored by {measure.symbol}. {measure.meaning} Smaller is "
        f"better. No allowed set {rivals} gets below the lower bound, unless that is marked as an "
        "estimate."
    )
    facts = {name: text for name, text in shown_facts(result).items() if name not in _SAID_ABOVE}
    parts = method_parts(result, objective, facts, {})
    if others := [[_labels(tied)] for tied in result.ties if tied != result.leaders]:
        title = "Also optimal" if result.optimal else "Optimal"
        parts.append(heading(title + " (there are more)" * result.more_ties))
        parts.append(table([Heading("Leaders", NAME)], others))
    return ['<section class="method">', *parts, "</section>"]


def method_parts(
    result: Result | LinkResult, objective: str, facts: dict[str, str], own: dict[str, str]
) -> list[str]:
    """The model, the words on the `objective`, the `facts`, and the settings after its `own`."""
    return [
        heading("The method"),
        paragraph(_model(result)),
        paragraph(objective + " A ± gives a 95% interval." * bool(result.objective_error)),
        facts_table(facts),
        heading("Settings"),
        facts_table({**own, **_settings(result)}),
    ]


def _model(result: Result | LinkResult) -> str:
    """What the figures are those of."""
    measure = measure_of(result)
    if measure.criterion.is_time and not result.leaders:
        return _CONSENSUS
    if measure.criterion.is_time:
        return _SHORT_CIRCUIT if measure.is_short_circuit_ratio else _CONVERGENCE
    return _MEASUREMENTS if result.model == MEASUREMENT else _DYNAMICS


def _settings(result: Result | LinkResult) -> dict[str, object]:
    """The settings that apply to a result, as text by title."""
    said: dict[str, object] = {}
    unused = ["kappa"] * (result.settings.get("leader_error") is not None)
    unused += ["kappa", "leader_error"] * (result.mode == NOISE_FREE or not result.leaders)
    unused += ["mode", "spare", "outages"]  # The question and the facts give them.
    for name, about in Settings.about().items():
        value = result.settings.get(name)
        if isinstance(value, dict):
            value = tuple(f"{label}: {figure(f'{number:g}')}" for label, number in value.items())
        elif isinstance(value, float):
            value = figure(str(value))
        title = about.title + " asked for" * (name in ("method", "bound", "model"))
        title = "Costs from" if name == "cost" else title  # "Cost" would be taken for the total.
        if value is not None and name not in unused:
            said[title] = _labels(value) if isinstance(value, tuple) else str(value)
    return said


def _labels(labels: Sequence[str]) -> str:
    return first_of(labels, _MOST_LISTED)
