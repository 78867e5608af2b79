import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

import engine
from engine.model.errors import InputError, Stopped
from engine.model.work.progress import Progress
from pages.components import jobs
from pages.components.jobs import JobBoard

LONG = 60


def echo(value, progress):
    return value


def fail(error, progress):
    raise error


def endless(best, progress):
    while not progress(Progress(stage="Working", fraction=0.5, best=best)):
        time.sleep(0.001)
    raise Stopped


def stuck(entered, release, progress):
    progress(Progress(stage="Factoring", fraction=0.5, best="best"))
    entered.set()
    release.wait()
    return "answer"


def finished(job):
    job.wait(LONG)
    assert not job.running
    return job


def test_equal_content_is_one_job_and_other_content_another():
    board = JobBoard()
    job = board.submit(echo, engine.generate("lattice:3x3"))
    assert board.submit(echo, engine.generate("lattice:3x3")) is job
    assert board.submit(echo, engine.generate("lattice:3x4")) is not job
    assert board.submit(echo, replace(engine.generate("lattice:3x3"), name="other")) is not job


def test_work_that_the_page_no_longer_asks_for_is_cancelled():
    board = JobBoard()
    old, kept = board.submit(endless, "old"), board.submit(endless, "kept")
    board.begin_run()
    board.submit(endless, "kept")
    assert board.end_run() == [kept]
    assert finished(old).stopped
    assert kept.running
    assert not kept.stopped
    board.close()
    assert finished(kept).stopped


@pytest.mark.parametrize("best", ["best", None])
def test_a_stopped_job_is_kept_while_another_view_is_shown_if_it_has_an_answer(best):
    board = JobBoard()
    job = board.submit(endless, best)
    job.stop()
    assert finished(job).best == best
    board.begin_run()
    board.end_run()
    board.forget_stopped()  # Run again, pressed in the other view
    assert (board.submit(endless, best) is job) == bool(best)
    board.forget_stopped()
    assert board.submit(endless, best) is not job
    board.close()


def test_stopped_work_is_followed_until_it_hands_in_its_answer(monkeypatch):
    entered, release = threading.Event(), threading.Event()
    job = JobBoard().submit(stuck, entered, release)
    assert entered.wait(LONG)
    assert job.running
    job.stop()
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + 3600))
    assert (job.running, job.stopped, job.best) == (True, True, "best")
    release.set()
    assert finished(job).value == "answer"


def test_work_stops_when_its_visitor_stays_away_and_answers_are_kept(monkeypatch):
    monkeypatch.setattr(jobs, "_RECONNECT_SECONDS", 0)
    board = JobBoard()
    done, going = finished(board.submit(echo, 1)), board.submit(endless, "best")
    board.disconnect()
    assert finished(going).stopped
    board.connect()
    assert board.submit(echo, 1) is done
    assert not done.stopped
    assert board.submit(endless, "best").best == "best"


def test_work_goes_on_when_its_visitor_comes_back(monkeypatch):
    monkeypatch.setattr(jobs, "_RECONNECT_SECONDS", LONG / 2)
    board = JobBoard()
    job = board.submit(endless, "best")
    board.disconnect()
    countdown = board._disconnect_timer
    board.connect()
    countdown.join()
    assert not job.stopped
    board.close()


@pytest.mark.parametrize(("limit", "value"), [("_MOST_JOBS", 2), ("_MOST_SIZE", 25)])
def test_the_least_recently_used_answers_are_dropped(monkeypatch, limit, value):
    monkeypatch.setattr(jobs, limit, value)
    board, networks, done = JobBoard(), [engine.generate(f"path:n={n}") for n in (4, 5, 6)], []
    for network in networks:  # 7, 9 and 11 nodes and edges
        board.begin_run()
        done.append(finished(board.submit(echo, network)))
        board.end_run()
    assert board.submit(echo, networks[1]) is done[1]
    assert board.submit(echo, networks[0]) is not done[0]


def test_bad_input_becomes_a_message_and_a_bug_is_raised():
    assert finished(JobBoard().submit(fail, InputError("Too big."))).error == "Too big."
    with pytest.raises(ZeroDivisionError):
        JobBoard().submit(fail, ZeroDivisionError()).wait(LONG)


def test_a_closure_is_refused():
    with pytest.raises(TypeError, match="top-level"):
        JobBoard().submit(lambda progress: 1)
