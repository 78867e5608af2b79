"""The card with a design's error and verdict, and the table of its links."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import LinkResult
from engine.links import Assessment
from engine.model import phrases
from engine.model.headline import Headline
from engine.model.wording import capitalized, gap_text, titled
from engine.plots.objective import objective_text
from engine.plots.style import number
from pages.components import explanations, summary
from pages.components.text import markdown

_ROW: dict[str, Any] = {"horizontal": True, "vertical_alignment": "center"}


def design_card(result: LinkResult, *, as_asked: bool) -> None:
    """Draw the figure that was asked about, what is proved of it, and the objective beside it."""
    headline = Headline.of(result)
    measure, value = headline.measure, headline.text(result.objective, result.objective_error)
    has_before = result.before < math.inf and bool(result.links or result.bought)
    value = f"{headline.number(result.before)} → {value}" if has_before else value
    verdict, is_proved = phrases.verdict(result), result.optimal
    if result.target is not None:
        least = "the fewest" if result.cheapest_possible is None else "the cheapest"
        is_proved = phrases.is_least(result)
        verdict = f"{'not ' * (not is_proved)}proved {least}"
    if not as_asked:
        verdict = "not the leaders you asked for"
    bare = replace(measure, unit=None)  # The unit of J, three times over, would take a second row.
    figures = {
        f"{measure.symbol} before": (objective_text(bare, result.before), None),
        measure.symbol + " after" * has_before: (
            objective_text(bare, result.objective, result.objective_error),
            measure.meaning,
        ),
        "Lower bound" if result.certified else "Estimated bound": (
            number(result.lower_bound),
            None,
        ),
        "Gap": (gap_text(result.gap), explanations.gap(measure, "design for as much")),
    }
    if result.target is not None:  # The amount is then the answer.
        figures = _amount(result) | figures
    if not has_before:
        del figures[f"{measure.symbol} before"]
    with st.container(gap="xsmall", border=True):
        with st.container(gap="medium", key="scores", **_ROW):
            st.metric(headline.title, value, help=explanations.meaning(result), width="content")
            with st.container(gap="xxsmall", width="content"):
                colour = "orange" if not as_asked else "green" if is_proved else "blue"
                st.badge(capitalized(verdict), color=colour)  # type: ignore[arg-type]
                with st.container(width="content", key="small-links", **_ROW):
                    for label, (text, meaning) in figures.items():
                        st.metric(label, text, help=meaning, width="content")
        if said := _details(result):
            st.caption(markdown(said))
    summary.phone_strip(f"{headline.title} {value} · {verdict}")


def _amount(result: LinkResult) -> dict[str, tuple[str, None]]:
    if result.cost is None:
        return {"Links": (f"{len(result.links):,}", None)}
    return {phrases.cost_title(result): (phrases.price(result.cost), None)}


def _details(result: LinkResult) -> str:
    """Sentences on the target or the cost, and on the link whose loss hurts most."""
    said = []
    if result.target is not None:
        said.append(f"{phrases.target_verdict(result)}.")
    elif result.cost is not None:
        said.append(f"{capitalized(phrases.chosen(result))} for {phrases.spent(result)}.")
    if result.worst_loss is not None:
        intact = Headline.of(result).text(result.intact_objective)
        lost = phrases.link_name(result.worst_loss)
        said.append(f"Losing the link from {lost} hurts most; with no loss it is {intact}.")
    return " ".join(said)


def standing_card(headline: Headline, found: Assessment) -> None:
    """Draw the figure that the sidebar names, for the network as it stands."""
    measure, value = headline.measure, headline.text(found.objective, found.objective_error)
    objective = objective_text(measure, found.objective, found.objective_error)
    with st.container(gap="medium", border=True, key="scores", **_ROW):
        st.metric(headline.title, value, width="content")
        with st.container(width="content", key="small-links"):
            st.metric(measure.symbol, objective, help=measure.meaning, width="content")
    summary.phone_strip(f"{headline.title} {value} · {measure.symbol} = {objective}")


def link_table(result: LinkResult) -> pd.DataFrame:
    """A row for each link, with the error so far, if most have one."""
    headline, so_far = Headline.of(result), np.array(result.curve[1:])
    title, values = phrases.link_values(result.network, np.array(result.weights))
    table = pd.DataFrame(result.links, columns=["From", "To"])
    table[title] = values
    if result.prices is not None:
        table[phrases.cost_title(result)] = result.prices
    if 2 * np.isfinite(so_far).sum() >= len(so_far):
        title = titled(f"{capitalized(headline.noun)} so far", headline.measure.unit)
        so_far[~np.isfinite(so_far)] = math.nan
        table[title] = list(map(headline.value, so_far))
        table[f"{headline.measure.symbol} so far"] = so_far
    return table
