"""The number of BLAS threads during a call, beside another call, and after it."""

import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import engine
from engine.linalg import grounded, threads

LARGE = engine.generate("lattice:26x25")


def blas_threads():
    """Of the libraries that have threads. The tests' own SCS brings one that has none."""
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return {pool["num_threads"] for pool in pools if pool.get("threading_layer") != "disabled"}


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2, "blas"):
        yield


@pytest.mark.parametrize(
    "call",
    [
        lambda **told: engine.select(LARGE, 2, method="greedy", bound="none", **told),
        lambda **told: engine.sweep(LARGE, [1, 2], method="greedy", bound="none", **told),
        lambda **told: engine.evaluate(LARGE, LARGE.labels[:2], **told),
        lambda **told: engine.add_links(LARGE, 1, within=1.5, **told),
        lambda **told: engine.simulate(LARGE, LARGE.labels[:2], steps=50, **told),
        lambda **told: engine.localize(LARGE, LARGE.labels[:2], trials=2, **told),
    ],
)
def test_a_call_uses_one_thread_and_gives_the_others_back(call):
    seen = set()
    call(progress=lambda _: seen.update(blas_threads()))
    assert seen == {1}
    assert blas_threads() == {2}


def test_the_threads_come_back_after_a_refusal():
    with pytest.raises(engine.InputError):
        engine.select(LARGE, 0)
    assert blas_threads() == {2}


@pytest.mark.parametrize(("rows", "expected"), [(599, {1}), (600, {1, 2})])
def test_only_a_large_inverse_uses_every_thread(monkeypatch, rows, expected):
    seen, product = set(), np.matmul

    def watched(*factors, **options):
        seen.update(blas_threads())
        return product(*factors, **options)

    monkeypatch.setattr(np, "matmul", watched)
    with threads.one_thread():
        grounded.grounded_inverse(np.eye(rows, k=1) + np.eye(rows, k=-1), np.ones(rows))
        assert blas_threads() == {1}
    assert seen == expected


def test_a_call_keeps_its_one_thread_whatever_another_does():
    begun, may_end = threading.Event(), threading.Event()

    def other_call():
        with threads.one_thread():
            begun.set()
            may_end.wait()

    other = threading.Thread(target=other_call, daemon=True)
    with threads.one_thread():
        other.start()
        begun.wait()
        with threads.threads_for_inverse(5000):
            during = blas_threads()
    after = blas_threads()
    may_end.set()
    other.join()
    assert (during, after, blas_threads()) == ({1}, {1}, {2})


def test_a_call_on_another_thread_is_limited_after_this_thread_has_made_one():
    seen = set()

    def call():
        engine.evaluate(LARGE, LARGE.labels[:2], progress=lambda _: seen.update(blas_threads()))

    call()
    other = threading.Thread(target=call)
    other.start()
    other.join()
    assert (seen, blas_threads()) == ({1}, {2})
