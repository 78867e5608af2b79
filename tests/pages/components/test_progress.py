from streamlit.testing.v1 import AppTest

from pages.components import progress


def work(release, progress):
    release.wait()
    return "found"


def script():
    """The work ends after the sidebar has read it, and before the page does."""
    import threading

    import streamlit as st

    from pages.components.progress import begin_page, compute, job_board, show_status
    from tests.pages.components.test_progress import work

    release = st.session_state.setdefault("release", threading.Event())
    begin_page()
    st.sidebar.text((job := compute(work, release)).value or "Finding")
    release.set()
    job.wait(60)
    st.text(compute(work, release).value)
    show_status(job_board().end_run())


def test_a_job_that_ends_between_two_readings_is_drawn_again(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    app = AppTest.from_function(script, default_timeout=60).run()
    assert [text.value for text in app.text] == ["found", "found"]
