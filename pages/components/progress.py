"""Running engine calls from a page, with a progress bar, Stop, and the best answer so far."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import streamlit as st

import engine
from engine import Result
from engine.solver import has_open_proof, work_on_proof
from pages.components import insides
from pages.components.choices.checked import CheckedChoices
from pages.components.jobs import Job, JobBoard
from pages.components.text import markdown

T = TypeVar("T")

_PATIENCE = 0.3  # seconds that a page waits for work that has nothing to show yet
_POLL_SECONDS = 0.4
# Between two drawings of work that goes on: its age, within this range. A drawing can take the
# browser a second, which on a small computer is taken from the work.
_REDRAW_SECONDS = 1.5, 4.0

insides.silence_late_polls()


@st.cache_resource(scope="session", on_release=JobBoard.disconnect, show_spinner=False)
def job_board() -> JobBoard:
    """This visitor's jobs. No other visitor can reach them, and they stop after the tab closes.

    Streamlit empties this cache when the connection drops, but keeps the session's state for a
    reconnection. So the cache tells of the drop, and the state holds the jobs.
    """
    jobs: JobBoard = st.session_state.setdefault("board", JobBoard())
    jobs.connect()
    return jobs


def begin_page() -> None:
    """Start to note which jobs this run asks for, and the state in which it draws each."""
    job_board().begin_run()
    st.session_state["drawn"] = {}


def compute(function: Callable[..., T], *args: Any, **keywords: Any) -> Job[T]:
    """Run `function(*args, **keywords, progress=…)` in the background, or recall its answer.

    Draw what the job has now: `best`, `value` or `progress.finished`. The page is run again when
    there is more, and its frame shows the progress, the Stop button and any InputError.
    """
    return _waited_for(job_board().submit(function, *args, **keywords), _PATIENCE)


def compute_last(function: Callable[..., T], *args: Any, **keywords: Any) -> Job[T]:
    """`compute` for a page's last chart. A longer wait holds up little, and can save a drawing."""
    return _waited_for(job_board().submit(function, *args, **keywords), 3 * _PATIENCE)


def _waited_for(job: Job[T], patience: float) -> Job[T]:
    # Counted from its start, so that a long job does not hold up every run of the page.
    job.wait(job.started + _PATIENCE / 3 - time.monotonic())
    if job.best is None:  # A quick answer is drawn without waiting for its proof.
        job.wait(job.started + patience - time.monotonic())
    # Noted before any part of the page reads the job, so that no later change can go undrawn.
    st.session_state["drawn"].setdefault(id(job), _snapshot(job))
    return job


def solution(checked: CheckedChoices, count: int | None = None) -> Job[Result]:
    """The job that selects leaders for the visitor's count or goal, or else `count` leaders."""
    if checked.goal and count is None:
        return compute(engine.select, checked.network, **checked.goal, **checked.keywords)
    return compute(engine.select, checked.network, count or checked.count, **checked.keywords)


def proof_button(checked: CheckedChoices, job: Job[Result]) -> None:
    """Offer to go on with the proof of a finished `solution`, if its gap is open."""
    if job.running and job.is_sequel:
        st.caption("Working on the proof until you press Stop. A gain can take a while to show.")
    if job.running or (result := job.best) is None or not has_open_proof(result):
        return
    goal = checked.goal if result.target is not None else {}
    st.button(
        ":primary[Work on the proof]",
        type="tertiary",
        help="Goes on from this bound until you press Stop, or the gap is closed. It may find "
        "better leaders on the way.",
        on_click=job_board().go_on,
        args=(job, partial(work_on_proof, result, goal)),
    )


def show_status(jobs: list[Job[Any]]) -> None:
    """Show the progress of jobs that were drawn while running, or offer to redo stopped ones."""
    drawn = st.session_state["drawn"]
    followed = [(job, drawn[id(job)]) for job in jobs if id(job) in drawn and drawn[id(job)][0]]
    if followed:
        _poll_jobs(followed, time.monotonic())
    elif any(job.stopped and not job.is_sequel for job in jobs):
        with _status_bar("stopped"):
            st.caption("Stopped early.")
            st.button("Run again", icon=":material/replay:", on_click=job_board().forget_stopped)


def _status_bar(key: str) -> insides.Container:
    """A container for the status. Browser tests wait on its key, as the progress bar loads late."""
    return st.container(
        key=key, horizontal=True, vertical_alignment="center", wrap=False, border=True
    )


def _snapshot(job: Job[Any]) -> tuple[bool, object, int]:
    """The parts of a job's state whose change makes the page worth drawing again."""
    running, best = job.running, job.best
    return running, best and (best.leaders, best.lower_bound), len(job.progress.finished)


@st.fragment(run_every=_POLL_SECONDS)
def _poll_jobs(followed: list[tuple[Job[Any], object]], drawn_at: float) -> None:
    """Show the progress and Stop, and rerun the page only when a job has something new to draw."""
    jobs = [job for job, _ in followed if job.running]
    changed = any(_snapshot(job) != drawn for job, drawn in followed)
    least, most = _REDRAW_SECONDS
    age = drawn_at - max(job.started for job, _ in followed)
    if not jobs or (changed and time.monotonic() - drawn_at > min(max(age, least), most)):
        st.rerun()
    stopping, progress = all(job.stopped for job in jobs), jobs[0].progress
    with _status_bar("running"):
        st.progress(progress.fraction, "Stopping" if stopping else markdown(progress.stage))
        st.button("Stop", icon=":material/stop:", disabled=stopping, on_click=_stop, args=(jobs,))


def _stop(jobs: list[Job[Any]]) -> None:
    for job in jobs:
        job.stop()
