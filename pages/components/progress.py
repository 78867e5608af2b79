"""Running engine calls from a page, with a progress bar, Stop, and the best answer so far."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

import engine
from engine import Result
from pages.components import insides
from pages.components.choices.checked import CheckedChoices
from pages.components.jobs import Board, Job
from pages.components.text import markdown

T = TypeVar("T")

_PATIENCE = 0.3  # seconds that a page waits for work that has nothing to show yet
_POLL = 0.4
_REDRAW = 1.5  # the least time between two drawings of an answer that is still improving

insides.silence_late_polls()


@st.cache_resource(scope="session", on_release=Board.disconnect, show_spinner=False)
def board() -> Board:
    """This visitor's jobs. No other visitor can reach them, and they stop after the tab closes.

    Streamlit empties this cache when the connection drops, but keeps the session's state for a
    reconnection. So the cache tells of the drop, and the state holds the jobs.
    """
    jobs: Board = st.session_state.setdefault("board", Board())
    jobs.connect()
    return jobs


def begin_page() -> None:
    """Start to note which jobs this run asks for, and how it found each."""
    board().begin()
    st.session_state["drawn"] = {}


def compute(function: Callable[..., T], *args: Any, **keywords: Any) -> Job[T]:
    """Run `function(*args, **keywords, progress=…)` in the background, or recall its answer.

    Draw what the job has now: `best`, `value` or `progress.finished`. The page is run again when
    there is more, and its frame shows the progress, the Stop button and any InputError.
    """
    job = board().submit(function, *args, **keywords)
    # Counted from its start, so that a long job does not hold up every run of the page.
    job.wait(job.started + _PATIENCE / 3 - time.monotonic())
    if job.best is None:  # A quick answer is drawn without waiting for its proof.
        job.wait(job.started + _PATIENCE - time.monotonic())
    # Noted before any part of the page reads the job, so that no later change can go undrawn.
    st.session_state["drawn"].setdefault(id(job), _news(job))
    return job


def solution(checked: CheckedChoices, count: int | None = None) -> Job[Result]:
    """The job that selects the leaders for these settings, or `count` of them."""
    if checked.goal and count is None:
        return compute(engine.select, checked.network, **checked.goal, **checked.keywords)
    return compute(engine.select, checked.network, count or checked.count, **checked.keywords)


def show_status(jobs: list[Job[Any]]) -> None:
    """Follow the jobs that were running when the page drew them, or offer to redo stopped ones."""
    drawn = st.session_state["drawn"]
    followed = [(job, drawn[id(job)]) for job in jobs if id(job) in drawn and drawn[id(job)][0]]
    if followed:
        _follow(followed, time.monotonic())
    elif any(job.stopped for job in jobs):
        with _strip("stopped"):
            st.caption("Stopped early.")
            st.button("Run again", icon=":material/replay:", on_click=board().forget_stopped)


def _strip(key: str) -> insides.Container:
    """Browser tests wait on the key, since the bar inside appears only once its script loads."""
    return st.container(
        key=key, horizontal=True, vertical_alignment="center", wrap=False, border=True
    )


def _news(job: Job[Any]) -> tuple[bool, object, int]:
    running, best = job.running, job.best
    return running, best and (best.leaders, best.lower_bound), len(job.progress.finished)


@st.fragment(run_every=_POLL)
def _follow(followed: list[tuple[Job[Any], object]], drawn_at: float) -> None:
    """Poll without running the page, until it has something new to draw."""
    jobs = [job for job, _ in followed]
    changed = any(_news(job) != drawn for job, drawn in followed)
    ended = not all(job.running for job in jobs)
    if ended or (changed and time.monotonic() - drawn_at > _REDRAW):
        st.rerun()
    stopping, progress = all(job.stopped for job in jobs), jobs[0].progress
    with _strip("running"):
        st.progress(progress.fraction, "Stopping" if stopping else markdown(progress.stage))
        st.button("Stop", icon=":material/stop:", disabled=stopping, on_click=_stop, args=(jobs,))


def _stop(jobs: list[Job[Any]]) -> None:
    for job in jobs:
        job.stop()
