"""The paper's examples: a button for each, and its published figures beside ours."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine import Network
from engine.generators.examples import EXAMPLES, Example, Series
from engine.generators.variants import redrawn
from engine.model.settings import Settings
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choose
from pages.components.navigation import ROOT
from pages.components.progress import compute
from pages.components.reproduce import Call
from pages.components.saving.downloads import download_csv
from pages.components.sidebar.generator import use_generated

_ROW = 27  # pixels


def current_example(checked: CheckedChoices) -> Example | None:
    """The example whose network is on screen, if any is."""
    spec = checked.origin
    return next((e for e in EXAMPLES if isinstance(spec, str) and e.matches(spec)), None)


def example_buttons(current: Example | None) -> None:
    """Draw a button for each example, which sets its network, mode, count and method."""
    with st.container(horizontal=True, gap="xsmall"):
        for example in EXAMPLES:
            st.button(
                example.title,
                key=f"example-{example.title}",
                type="primary" if example is current else "secondary",
                width="stretch",
                on_click=_use,
                args=(example,),
            )
    if current is None:
        st.markdown("\n".join(f"- **{e.title}.** {e.summary}" for e in EXAMPLES))
        st.caption("Choose one to see the paper's figures beside ours.")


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
    with st.container(horizontal=True, gap="xsmall"):
        download_csv("Download the table", table, "paper-and-ours.csv")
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
