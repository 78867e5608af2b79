"""Sweeps over the number of leaders, for the pages that draw against N_l."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import streamlit as st

import engine
from engine import Result
from engine.plots.completion import Completion
from engine.solver import BOUNDS, METHODS, Problem
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.jobs import Job
from pages.components.progress import compute
from pages.components.smaller import offer_smaller

_MOST_POINTS = 50
_ASK_FROM = 10_000  # nodes


def may_start(checked: CheckedChoices) -> bool:
    """Whether the page may start its sweeps. On a large network the visitor is asked first."""
    network = checked.solved_network
    if network.nodes < _ASK_FROM or st.session_state.get("agreed") == network.fingerprint:
        return True
    offer_smaller(
        checked,
        f"This page solves the problem many times over. With {network.nodes:,} nodes that can "
        "take minutes or longer, so it has not started.",
    )
    st.button("Start anyway", on_click=lambda: st.session_state.update(agreed=network.fingerprint))
    return False


def limit_control(
    label: str, name: str, asked: float | None, usual: float, **widget_args: Any
) -> None:
    """A small field for the end of a sweep, with its label beside it."""
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        st.text(label)
        widget_args |= {
            "placeholder": f"{usual:.10g}",
            "label_visibility": "collapsed",
            "width": 80,
        }
        st.number_input(label, value=None, **widget_args, **screen.tie(name, asked))


def counts_control(problem: Problem, chosen: int) -> tuple[list[int], tuple[str, ...]]:
    """Ask how far to sweep. Returns the counts, and notices where they are not those asked for."""
    first, most = problem.counts[0], problem.counts[-1]
    # Whole tens, so that moving N_l seldom starts the sweeps again.
    usual = min(10 * math.ceil(max(chosen, first + 5) / 10), most)
    asked = screen.number("sweep-to", int) or None
    limit_control("Leaders up to", "sweep-to", asked, usual, min_value=1)
    last, notices = min(max(asked or usual, chosen), most), []
    if asked and asked != last:
        why = "the most that can lead" if asked > last else "the number in the sidebar"
        notices.append(f"The sweep goes up to {last:,}, {why}.")
    spread = np.linspace(first, last, min(last - first + 1, _MOST_POINTS)).round().astype(int)
    counts = sorted({*spread.tolist(), chosen})
    if len(counts) <= last - first:
        notices.append(
            f"The sweep takes {len(counts)} numbers of leaders from {first:,} to {last:,}."
        )
    return counts, tuple(notices)


def fitting_methods(problem: Problem, *, has_budget: bool = False) -> list[str]:
    """The methods that apply to this problem, and that take a budget if `has_budget`."""
    fitting = (name for name, method in METHODS.items() if not method.misfit(problem))
    return [name for name in fitting if METHODS[name].takes_budget or not has_budget]


def method_options(checked: CheckedChoices, method: str) -> dict[str, Any]:
    """The options that run a method and spend nothing on a bound that it does not need."""
    bound = BOUNDS.get(checked.bound)
    rounded = method == "rounding" and bound and bound.fits(checked.problem)
    return {"method": method, "bound": checked.bound if rounded else "none"}


class Sweep:
    """A sweep in the background, as far as it has come.

    Attributes:
        results: A result for each count, or each of `budgets=`, that is complete.
        completion: Whether more results will come, or some are missing or were stopped early.
        under_way: Whether the sweep is past the work that all jobs on a network share. Start other
            jobs only then, or each would do that work, and hold its memory, for itself.
    """

    def __init__(
        self, checked: CheckedChoices, counts: Sequence[int] | None, **overrides: Any
    ) -> None:
        job = compute(engine.sweep, checked.network, counts, **checked.keywords | overrides)
        self.completion = completion_of(job)
        self.results = list(job.value or job.progress.finished)
        self.under_way = bool(self.results) or job.best is not None
        if job.stopped and self.results and self.results[-1].stopped:
            self.results.pop()
        asked = overrides["budgets"] if counts is None else counts
        if len(self.results) < len(asked) or any(result.stopped for result in self.results):
            self.completion = max(self.completion, Completion.CUT_SHORT)


def completion_of(job: Job[Any]) -> Completion:
    """How far a job has come. Ask before reading its answer, which may arrive in between."""
    if job.running:
        return Completion.RUNNING
    if isinstance(job.value, Result):
        return Completion.CUT_SHORT if job.value.stopped else Completion.DONE
    return Completion.CUT_SHORT if job.stopped or job.value is None else Completion.DONE


def at_count(results: Iterable[Result], count: int) -> Result | None:
    """The result with `count` leaders, or None if the sweep has not come that far."""
    return next((result for result in results if len(result.leaders) == count), None)


def notices_of(results: Iterable[Result | None]) -> tuple[str, ...]:
    """The notices of all the results, each once."""
    return tuple(dict.fromkeys(line for result in results if result for line in result.notices))
