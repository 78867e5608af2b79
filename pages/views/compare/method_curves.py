"""The error against the number of leaders, for the methods and baselines that are picked."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

import engine
from engine import Result
from engine.model.headline import Headline
from engine.model.wording import capitalized
from engine.plots.completion import Completion
from engine.plots.curves import TITLES, methods_figure, methods_sentence, zero_sentence
from engine.solver import RULES
from pages.components.charts import chart
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.widgets import control
from pages.components.progress import compute_last
from pages.components.reproduce import Call
from pages.components.sweeps import (
    Sweep,
    at_count,
    completion_of,
    counts_control,
    fitting_methods,
    method_options,
    notices_of,
)

_QUICK = ("degree", "greedy", "swap")


class NoticesAndCode(NamedTuple):
    """The chart's notices, and the calls and further Python that give its numbers."""

    notices: tuple[str, ...]
    calls: Sequence[Call]
    python: str


def method_curves(checked: CheckedChoices, waiting: Completion | None) -> NoticesAndCode:
    """Draw the controls and the chart of the measure against the count.

    Args:
        waiting: The state of the comparison above the chart while that has no leaders yet, else
            None. The curves wait for it.
    """
    problem, measure = checked.problem, checked.problem.measure
    methods = fitting_methods(problem)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(f"{capitalized(Headline(measure).noun)} by the number of leaders", anchor=False)
        log = screen.toggle("Log scale", "curves-log")
        counts, notices = counts_control(problem, checked.count)
    if checked.has_budget:
        st.caption("These curves go by number, whatever the leaders cost. Bounds sweeps budgets.")
    every = [*methods, *RULES]
    if problem.is_disconnected:
        every = methods
        notices += ("Centrality and random picks are left out: they need one connected network.",)
    shown = [name for name in every if name in (screen.texts("curves") or (*_QUICK, *RULES))]
    st.pills(
        "Curves",
        every,
        selection_mode="multi",
        format_func=TITLES.__getitem__,
        label_visibility="collapsed",
        **control(
            "curves", shown, lambda new: screen.store("curves", new or "none"), default="default"
        ),
    )
    options = {name: method_options(checked, name) for name in methods if name in shown}
    rules = [name for name in RULES if name in shown]
    posed = {k: v for k, v in checked.keywords.items() if k not in ("method", "bound", "outages")}

    sweeps: dict[str, list[Result]] = {name: [] for name in options}
    found, parts = None, [] if waiting is None else [waiting]
    if waiting is None:
        for name, each in options.items():
            sweep = Sweep(checked, counts, **each)
            sweeps[name], here = sweep.results, at_count(sweep.results, checked.count)
            # The sentence is about the sidebar's count alone.
            parts.append(Completion.DONE if here and not here.stopped else sweep.completion)
        if rules:
            job = compute_last(engine.baselines, checked.network, counts, **posed)
            parts.append(completion_of(job))
            found = job.value
    figure = methods_figure(sweeps, found, rules, counts, checked.count, measure, log=log)
    completion = Completion.of_all(parts)
    sentence = methods_sentence(sweeps, found, rules, checked.count, measure, completion)
    chart(
        figure,
        sentence + zero_sentence(sweeps, measure) * log,
        key="methods",
        title="Every method",
    )

    notices += notices_of(result for results in sweeps.values() for result in results)
    calls = [Call("sweep", f"by_{name}", counts=counts, **each) for name, each in options.items()]
    arguments = ", ".join(
        f"{name}={value!r}" for name, value in posed.items() if name in checked.changed
    )
    python = (
        f"simple = engine.baselines(network, {counts}, {arguments})\n"
        "print(simple.ranked, simple.random)"
    )
    return NoticesAndCode(
        notices + (found.notices if found else ()), calls, python if rules else ""
    )
