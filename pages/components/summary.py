"""The heading, score cards, captions and notices that describe a network and a result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import streamlit as st

from engine import Result, generators
from engine.model.criteria import CRITERIA
from engine.model.phrases import spent, total_variance, variance
from engine.model.settings import ALL, MEASUREMENT, NOISE_FREE, symbol
from engine.model.wording import cautions, counted, gap_text, quoted, rounded, with_unit
from engine.plots.style import number
from engine.solver import BOUNDS, METHODS
from pages.components import criteria, explanations
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choose
from pages.components.insides import Container
from pages.components.messages import message
from pages.components.text import markdown

_RATE_UP_TO = 10_000  # nodes; on more, λ is found only when it is asked for


def heading(checked: CheckedChoices) -> None:
    """Draw the name and size of the network that is solved."""
    network, solved = checked.network, checked.solved_network
    name = network.name
    if isinstance(checked.origin, str):
        name = generators.GENERATORS[generators.parse(checked.origin)[0]].title
    size = f"{counted(solved.nodes, 'node')} · {counted(solved.edges, 'edge')}"
    size += " · weighted" * solved.weighted
    if solved is not network:
        size += f" · largest of {network.components:,} components"
    elif network.components > 1:
        size += f" · {network.components:,} components"
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.title(markdown(name), anchor=False, width="content")
        st.caption(size, width="content")
        if checked.is_fallback:
            st.badge("Not the network you asked for", color="orange")
        if solved is not network:
            everything: dict[str, Any] = {"on_click": choose, "kwargs": {"components": ALL}}
            everything["help"] = "Share the leaders among all the components."
            st.button(":primary[Solve all]", "solve-all", type="tertiary", **everything)
        with st.popover("What am I looking at?", type="tertiary", key="about"):
            st.markdown(explanations.PAGES[st.session_state["page"]], width=420)


def objective(result: Result | None) -> str:
    """J, with the half-width of its 95% interval if it is an estimate."""
    if result is None:
        return number(None)
    error = float(f"{result.objective_error:.2g}")
    return number(result.objective) + (f" ± {number(error)}" if error else "")


def scores(result: Result, running: bool = False, left_out: str | None = None) -> Container:
    """Draw a card with the objective, the lower bound and the gap, and what they prove.

    Args:
        left_out: What was asked for that the result does not answer. No verdict is then given.
    """
    estimated = result.gap is not None and not result.certified
    interval = " It is estimated here, and ± gives a 95% interval." * bool(result.objective_error)
    with (card := st.container(border=True, gap="xsmall")):
        st.metric(
            f"Objective ({symbol(result.criterion)})" + " after a loss" * result.spare,
            objective(result),
            help=f"{CRITERIA[result.criterion].meaning} Smaller is better.{interval}",
        )
        with st.container(horizontal=True):
            st.metric(
                "Estimated bound" if estimated else "Lower bound",
                "none" if result.gap == 1 else number(result.lower_bound),
                help="An estimate of a lower bound. It is not a proof."
                if estimated
                else explanations.LOWER_BOUND
                if result.budget is None
                else explanations.WITHIN_BUDGET,
                width="content",
            )
            st.metric(
                "Estimated gap" if estimated else "Gap",
                gap_text(result.gap),
                help="An estimate. " * estimated + explanations.GAP,
                width="content",
            )
        error_metrics(result)
        said = "no lower bound yet" if running and result.gap is None else result.verdict
        if left_out is None:
            st.badge(said.capitalize(), color="green" if result.optimal else "blue")
        else:
            not_as_asked(len(result.leaders), left_out, running)
        details_caption(result)
        st.caption(markdown(("Best so far. " if running else "") + _provenance(result)))
    return card


def not_as_asked(count: int, left_out: str, running: bool = False) -> None:
    """Draw a warning in place of the verdict, as the figures answer another question."""
    st.badge(f"Not {'yet ' * running}what you asked for", color="orange")
    st.caption(left_out_sentence(count, left_out))


def left_out_sentence(count: int, left_out: str) -> str:
    """The sentence that names the question which was answered in place of the visitor's."""
    return f"These figures are for {counted(count, 'leader')}, without {left_out}."


def details_caption(result: Result) -> None:
    """Draw a caption with the cost, the worst loss and the binding node, where they apply."""
    said = [] if result.cost is None else [f"The leaders cost {spent(result)}."]
    if result.spare:
        said.append(
            f"With every leader, {symbol(result.criterion)} is {number(result.intact_objective)} "
            "and the errors are as above."
        )
    if result.worst_loss is not None:
        said.append(f"Losing {quoted(result.worst_loss)} hurts most.")
    if result.binding_node is not None:
        said.append(f"The binding node is {'then ' * result.spare}{quoted(result.binding_node)}.")
    if said:
        st.caption(markdown(" ".join(said)))


def other_criterion_caption(checked: CheckedChoices, result: Result) -> None:
    """Draw a caption with the leaders' rate λ, and with their J if they were chosen for λ."""
    if _all_nodes_are_fixed(result):
        st.caption("Every node is a noise-free leader, so there is no error to fade.")
    elif result.rate is not None:
        total = total_variance(result)
        st.caption(f"Rate λ = {rounded(result.rate, 4)} · variance J = {number(total)}")
    elif result.network.nodes > _RATE_UP_TO and not screen.texts("rate"):
        st.button("Find the rate λ", type="tertiary", on_click=screen.store, args=("rate", True))
    elif (rate := criteria.rate(checked, result)) == 0:
        st.caption("A component with no leader drifts, so λ = 0. It has the top colour.")
    else:
        st.caption(f"Errors fade at the rate λ = {number(rate, 4)}")


def _all_nodes_are_fixed(result: Result) -> bool:
    return result.mode == NOISE_FREE and len(result.leaders) == result.network.nodes


def error_metrics(result: Result) -> None:
    """Draw the typical and the worst error of a node, which is how engineers think of J."""
    with st.container(horizontal=True, key="errors"):
        typical, worst = (
            with_unit(error, result.unit) for error in (result.typical_error, result.worst_error)
        )
        meaning = explanations.TYPICAL[result.model]
        weighted = explanations.WEIGHTED * (result.importance is not None)
        st.metric("Typical error", typical, help=meaning + weighted, width="content")
        st.metric("Worst error", worst, help=explanations.WORST + weighted, width="content")


def colour_sentence(result: Result) -> str:
    """The sentence under a network: where the slowest mode or the followers' variance peaks."""
    network, leaders = result.network, counted(len(result.leaders), "leader")
    if result.slowest_mode is not None and not _all_nodes_are_fixed(result):
        peak = network.labels[int(np.argmax(result.slowest_mode >= 1 - 1e-9))]
        return f"With {leaders}, the error that dies out last is largest at node {quoted(peak)}."
    weights = np.ones(network.nodes) if result.importance is None else result.importance.copy()
    weights[list(map(network.index, result.leaders))] = 0
    if not (followers := np.flatnonzero(weights)).size:
        return f"With {leaders}, every node that counts leads."
    variances = result.variances[followers]
    worst = followers[np.argmax(variances >= variances.max() * (1 - 1e-9))]
    mean = variance(result, np.average(variances, weights=weights[followers]), 3)
    said = (
        f"With {leaders}, the followers' mean variance is {mean}; the highest is "
        f"{variance(result, variances.max(), 3)}, at node {quoted(network.labels[worst])}."
    )
    return said + " Nodes count by their importance, shown as size." * (
        result.importance is not None
    )


def notices(sentences: tuple[str, ...]) -> None:
    """Show the cautions as a warning, and fold the other notices into an expander."""
    if warnings := cautions(sentences):
        st.warning(_bullets(warnings))
    if others := [line for line in dict.fromkeys(sentences) if line not in warnings]:
        st.expander(counted(len(others), "note")).info(_bullets(others))


def _bullets(lines: Sequence[str]) -> str:
    return "\n".join("- " * (len(lines) > 1) + message(line) for line in lines)


def _provenance(result: Result) -> str:
    """The method, the bound and the model that gave a result, for a caption."""
    method = METHODS[result.method].title if result.method in METHODS else result.method
    parts = [method + (f" ({counted(result.swaps, 'swap')})" if result.swaps else "")]
    if result.bound in BOUNDS:
        parts.append(f"{BOUNDS[result.bound].title} bound")
    elif result.bound == "allocation":
        parts.append("Bound over all allocations")
    elif result.certificate is not None:
        parts.append("Branch and bound")
    return " · ".join(parts + ["Measurement model"] * (result.model == MEASUREMENT))
