"""The card and the sentences that describe a result, led by the measure that the sidebar names."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from engine import Result
from engine.model import phrases
from engine.model.criteria import Quantity
from engine.model.headline import Headline
from engine.model.measure import NO_LOSS, Measure, measure_of
from engine.model.settings import MEASUREMENT, NOISE_FREE
from engine.model.wording import capitalized, counted, gap_text, quoted, squared, titled
from engine.plots.style import number
from pages.components import criteria, explanations
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.insides import Container
from pages.components.text import markdown

_RATE_UP_TO = 10_000  # nodes; on more, λ is found only when it is asked for


def objective(result: Result | None) -> str:
    """J, with the half-width of its 95% interval if it is an estimate."""
    if result is None:
        return number(None)
    error = float(f"{result.objective_error:.2g}")
    return number(result.objective) + (f" ± {number(error)}" if error else "")


def objective_label(measure: Measure) -> str:
    """The label of the objective itself, such as "J (mm²)"."""
    return titled(measure.symbol_title, squared(measure.unit))


def lead(result: Result) -> tuple[str, str]:
    """The title and the value of the figure that the visitor asked about."""
    headline = Headline.of(result)
    return headline.title, headline.text(result.objective, result.objective_error)


def scores(
    result: Result,
    running: bool = False,
    left_out: str | None = None,
    beside_gap: Callable[[], None] = lambda: None,
) -> Container:
    """Draw a card with the figure that was asked about, what is proved of it, and then J.

    Args:
        left_out: What was asked for that the result does not answer. No verdict is then given.
        beside_gap: Draws what belongs with the bound and the gap.
    """
    title, value = lead(result)
    verdict, is_proved, said = _proof(result, running)
    with (card := st.container(border=True, gap="xsmall", key="scores")):
        st.metric(title, value, help=explanations.meaning(result))
        if left_out is None:
            st.badge(capitalized(verdict), color="green" if is_proved else "blue")
        else:
            not_as_asked(len(result.leaders), left_out, running)
        if said := "Best so far. " * running + said * (left_out is None):
            st.caption(markdown(said))
        # The budget of an answer on the way to a target is the solver's, not the visitor's.
        details_caption(result, with_cost=left_out is None and result.target is None)
        _objective_metrics(result)
        if left_out is None:
            beside_gap()
        other_metrics(result)
    said = "not what you asked for" if left_out else verdict
    phone_strip(f"{title} {value} · {measure_of(result).symbol} = {objective(result)} · {said}")
    return card


def _proof(result: Result, running: bool) -> tuple[str, bool, str]:
    """The verdict on what was asked, whether that is a proof of the best, and a sentence on it."""
    if result.target is not None:
        least = "the fewest" if result.cheapest_possible is None else "the cheapest"
        is_least = phrases.is_least(result)
        verdict = f"{'not ' * (not is_least)}proved {least}"
        return verdict, is_least, f"{phrases.target_verdict(result)}."
    verdict = "no lower bound yet" if running and result.gap is None else phrases.verdict(result)
    best = phrases.best_possible(result)
    return verdict, result.optimal, best and f"The best possible is {best}."


def phone_strip(text: str) -> None:
    """Keep a page's main figures in view on a phone, where the card is below the picture."""
    st.container(key="phone-strip").text(text)


def _objective_metrics(result: Result) -> None:
    """Draw the solver's own objective, its lower bound and the gap between them."""
    estimated, measure = result.gap is not None and not result.certified, measure_of(result)
    interval = " It is estimated here, and ± gives a 95% interval." * bool(result.objective_error)
    proof = explanations.LOWER_BOUND if result.budget is None else explanations.WITHIN_BUDGET
    with st.container(horizontal=True, gap="xsmall", key="small-objective"):
        meaning = f"{measure.meaning} Smaller is better.{interval}"
        st.metric(objective_label(measure), objective(result), help=meaning, width="content")
        st.metric(
            "Estimated bound" if estimated else "Lower bound",
            "none" if result.gap == 1 else number(result.lower_bound),
            help="An estimate of a lower bound. It is not a proof." if estimated else proof,
            width="content",
        )
        st.metric(
            "Estimated gap" if estimated else "Gap",
            gap_text(result.gap),
            help="An estimate. " * estimated + explanations.gap(measure),
            width="content",
        )


def other_metrics(result: Result) -> None:
    """Draw the errors with no leader lost, and any rate, apart from the figure that leads."""
    measure, figures = measure_of(result), dict[str, tuple[str, str]]()
    weighted = explanations.WEIGHTED * (result.importance is not None)
    if not measure.is_short_circuit_ratio:  # A grid's buses have no errors to speak of.
        if result.rate is not None and not Headline.of(result).is_rate:
            title = capitalized(measure.rate_noun)
            figures[title] = number(result.rate, 4), explanations.rate(measure)
        if measure.is_weighted and result.intact_objective is not None:
            like_the_lead = measure.text(result.intact_objective), "The figure above, with no loss."
            figures[capitalized(measure.noun)] = like_the_lead
        worst = "Worst error" + ", unweighted" * (measure.is_weighted and measure.is_error)
        for title, error, meaning in (
            ("Typical error", result.typical_error, explanations.TYPICAL[result.model]),
            (worst, result.worst_error, explanations.WORST),
        ):
            if title != measure.title:
                figures[title] = phrases.error_text(error, result.unit), meaning + weighted
    if result.spare or measure.criterion.quantity is not Quantity.TOTAL_VARIANCE:
        figures[titled("J", squared(result.unit))] = (
            number(phrases.total_variance(result)),
            explanations.J,
        )
    with st.container(key="with-no-loss" if result.spare else None, gap="xxsmall"):
        if result.spare:
            st.markdown(f"**{capitalized(NO_LOSS)}**")
        with st.container(horizontal=True, gap="xsmall", key="small-others"):
            for title, (value, meaning) in figures.items():
                st.metric(title, value, help=meaning, width="content")


def not_as_asked(count: int, left_out: str, running: bool = False) -> None:
    """Draw a warning in place of the verdict, as the figures answer another question."""
    st.badge(f"Not {'yet ' * running}what you asked for", color="orange")
    st.caption(left_out_sentence(count, left_out))


def left_out_sentence(count: int, left_out: str) -> str:
    """The sentence that names the question which was answered in place of the visitor's."""
    return f"These figures are for {counted(count, 'leader')}, without {left_out}."


def details_caption(result: Result, *, with_cost: bool = True) -> None:
    """Draw a caption with whichever apply of the cost, the worst loss and node, and outages."""
    said = (
        [f"The leaders cost {phrases.spent(result)}."]
        if with_cost and result.costs is not None
        else []
    )
    if result.worst_loss is not None:
        said.append(f"Losing {quoted(result.worst_loss)} hurts most.")
    if result.binding_node is not None:
        said.append(f"The worst node is {'then ' * result.spare}{quoted(result.binding_node)}.")
    if result.tolerance is not None and measure_of(result).is_weighted:
        said.append("A node of importance ω is held to the tolerance over √ω.")
    if result.outage is not None:
        said.append(phrases.outage_sentences(result))
    if said:
        st.caption(markdown(" ".join(said)))


def rate_caption(checked: CheckedChoices, result: Result) -> None:
    """Draw a caption with the plain rate λ at which errors fade, unless the card has it."""
    if result.mode == NOISE_FREE and len(result.leaders) == result.network.nodes:
        st.caption("Every node is a noise-free leader, so there is no error to fade.")
    elif result.rate is not None or result.model == MEASUREMENT:  # Measurements do not move.
        return
    elif result.network.nodes > _RATE_UP_TO and not screen.texts("rate"):
        st.button("Find the rate λ", type="tertiary", on_click=screen.store, args=("rate", True))
    elif (rate := criteria.rate(checked, result)) == 0:
        st.caption("A component with no leader drifts, so λ = 0. It has the top colour.")
    else:
        st.caption(f"Errors fade at the rate λ = {number(rate, 4)}")


def colour_sentence(result: Result) -> str:
    """A sentence on what the colours of Explore's picture show."""
    network, leaders = result.network, counted(len(result.leaders), "leader")
    leaders += " and none lost" * result.spare
    if not result.worst_error:
        return f"With {leaders}, every node that counts leads."
    if result.slowest_mode is not None:
        peak = quoted(network.labels[int(np.argmax(result.slowest_mode >= 1 - 1e-9))])
        if measure_of(result).is_short_circuit_ratio:
            return f"With {leaders}, the grid is weakest at node {peak}."
        return f"With {leaders}, the error that dies out last is largest at node {peak}."
    worst = phrases.error_text(result.worst_error, result.unit)
    said = f"With {leaders}, the largest error is {worst}, at node {quoted(result.worst_node)}."
    return said + " Nodes count by their importance, shown as size." * (
        result.importance is not None
    )
