"""Work that is stopped at a chosen stage gives no sentence that only finished work could."""

import pytest
import streamlit as st

from pages.components.jobs import Job
from tests.pages.test_sweeps import LATTICE, metrics, visit


@pytest.fixture
def stop_when(monkeypatch):
    """`stop_when(condition)` stops each job at its first report that meets the condition."""
    report = Job._report

    def arrange(condition):
        def stop_and_report(job, progress):
            job.stopped |= bool(condition(progress))
            return report(job, progress)

        monkeypatch.setattr(Job, "_report", stop_and_report)
        st.cache_resource.clear()  # Every AppTest is the same visitor, with the same jobs.

    yield arrange
    st.cache_resource.clear()


def captions(app):
    return " ".join(caption.value.replace("\\", "") for caption in app.main.caption)


def test_bounds_limits_its_sentences_to_the_counts_that_were_finished(stop_when):
    stop_when(lambda progress: progress.finished)
    said = captions(visit("bounds", **LATTICE))
    assert "As far as the work went, no swap has improved" in said
    assert "As far as the work went, with the highest lower bound" in said
    assert "The work ended before it gave any relaxed x for 2 leaders." in said
    assert " yet" not in said


def test_compare_marks_the_numbers_of_stopped_work(stop_when):
    stop_when(lambda progress: progress.best)
    app = visit("compare", **LATTICE, curves="swap", **{"method-right": "search"})
    assert {"Search (cut short)", "J, search (cut short)", "Difference (cut short)"} <= metrics(
        app
    ).keys()
    assert "The work ended before it gave any typical error for 2 leaders." in captions(app)


def test_a_matrix_that_has_not_converged_is_not_passed_off_as_the_solution(stop_when):
    assert not visit("spectrum", **LATTICE).warning
    stop_when(lambda progress: "CR2" in progress.stage)
    [warning] = visit("spectrum", **LATTICE).warning
    assert warning.value.startswith("With 2 leaders, CR2 ended before it converged.")
