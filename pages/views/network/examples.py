"""The examples: a button for each, and for the paper's, its published figures beside ours."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine import Network
from engine.generators.examples import EXAMPLES, Example, Series
from engine.generators.questions import DESIGNS, QUESTIONS, Question
from engine.generators.variants import redrawn
from engine.model.settings import Settings
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choose
from pages.components.examples import ask_design
from pages.components.navigation import ROOT
from pages.components.progress import compute
from pages.components.reproduce import Call
from pages.components.saving.collection import offer_table
from pages.components.sidebar.generator import ask, is_asked, question_for, use_generated

_ROW = 27  # pixels


def example_buttons(checked: CheckedChoices) -> Example | None:
    """Draw a button for each example, which sets its network and its question.

    Returns the example of the paper whose network is on screen, if any is.
    """
    spec = checked.origin if isinstance(checked.origin, str) else ""
    st.caption("**From practice.** Invented networks, each with units and a question.")
    asked = question_for(spec)
    _buttons({each.title: partial(ask, each) for each in QUESTIONS}, asked)
    if asked is not None and is_asked(asked):
        st.markdown(asked.summary)
    st.caption("**Links from nothing.** The same networks, designed on the page Links.")
    with st.container(horizontal=True, gap="xsmall"):
        for design in DESIGNS:
            if st.button(design.title, f"design-{design.title}", design.summary, width="stretch"):
                ask_design(design)
                st.switch_page(ROOT / "pages" / "links.py")
    st.caption("**From the paper.** Each has the paper's figures beside ours.")
    current = next((each for each in EXAMPLES if spec and each.matches(spec)), None)
    _buttons({each.title: partial(_use, each) for each in EXAMPLES}, current)
    return current


def _buttons(actions: dict[str, Callable[[], None]], current: Question | Example | None) -> None:
    summaries = {each.title: each.summary for each in (*QUESTIONS, *EXAMPLES)}
    with st.container(horizontal=True, gap="xsmall"):
        for title, action in actions.items():
            st.button(
                ":material/check: " * (current is not None and title == current.title) + title,
                key=f"example-{title}",
                help=summaries[title],
                width="stretch",
                on_click=action,
            )


def comparison(example: Example, network: Network) -> list[Call]:
    """Draw the paper's figures beside ours as they arrive. Returns the calls that compute ours."""
    columns, calls = {}, []
    for at, series in enumerate(example.series, 1):
        counts = list(series.published)
        options = {"mode": example.mode, "method": series.method, "bound": series.bound}
        columns[f"{series.title}, paper"] = pd.Series(series.published)
        columns[f"{series.title}, ours"] = _ours(series, network, options)
        calls.append(Call("sweep", f"results_{at}", counts=counts, **options))
    table = pd.DataFrame(columns).rename_axis("Leaders").reset_index()

    st.markdown(example.summary)
    st.dataframe(
        table,
        hide_index=True,
        column_config={name: st.column_config.NumberColumn(format="%.1f") for name in columns},
        placeholder="…",
        row_height=_ROW,
        height=37 + _ROW * len(table),
    )
    st.caption(
        "Ours are computed now; J is by greedy and swap, as in the paper. "
        + (
            "**This is another random draw, not the paper's network**, whose points are not "
            "published, so the figures differ. Compare their trend, or draw again."
            if redrawn(example.spec)
            else "This is the very network of the paper. Where ours is lower, the swaps have "
            "found a better set of leaders."
        )
    )
    offer_table("The paper's figures and ours (CSV)", table.copy, "paper-and-ours.csv")
    if st.button("Show these leaders side by side", key="panels-of-example", width="stretch"):
        choose(**_settings(example))
        screen.store("compare-kind", "Counts")
        screen.store("panels", ", ".join(map(str, example.series[0].published)))
        st.switch_page(ROOT / "pages" / "compare.py")
    return calls


def _ours(series: Series, network: Network, options: dict[str, str]) -> "pd.Series[float]":
    job = compute(engine.sweep, network, list(series.published), **options)
    done = [result for result in job.value or job.progress.finished if not result.stopped]
    return pd.Series({len(result.leaders): series.value(result) for result in done}, dtype=float)


def _use(example: Example) -> None:
    use_generated(example.spec, **_settings(example), count=example.count)


def _settings(example: Example) -> dict[str, Any]:
    return Settings(mode=example.mode, method="swap").keywords | {"goals": {}}


def as_published(checked: CheckedChoices) -> CheckedChoices:
    """The choices with every engine setting at its default, as the table of an example has them."""
    return replace(checked, **Settings().keywords)
