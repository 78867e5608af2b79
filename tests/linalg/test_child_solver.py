"""The iterative solver in its own process."""

import gc
import os
from types import SimpleNamespace

import numpy as np
import pytest

import engine
from engine.linalg.sketch import solver
from tests import oracles

NETWORK = oracles.random_network(30, seed=1)
PUSH = np.arange(30) - 14.5


@pytest.fixture
def children(monkeypatch):
    started, start = [], solver.subprocess.Popen

    def record(*args, **options):
        started.append(start(*args, **options))
        return started[-1]

    monkeypatch.setattr(solver.subprocess, "Popen", record)
    monkeypatch.setattr(solver, "CHILD_PROCESS_FROM", 0)
    monkeypatch.setattr(solver, "_TICK", 0)
    return started


def stop():
    raise engine.Stopped


def test_a_solve_that_was_given_up_does_not_spoil_the_next(children):
    apart = solver.Solver(NETWORK, lambda: None)
    with apart._iteration._turn, pytest.raises(engine.Stopped):
        apart.solve(-PUSH, 1e-10, stop)
    expected = np.linalg.pinv(oracles.laplacian(NETWORK), hermitian=True) @ PUSH
    assert apart.solve(PUSH, 1e-10, lambda: None) == pytest.approx(expected)
    del apart
    gc.collect()
    assert children[0].wait(10) is not None


def test_a_stop_during_the_factorization_ends_the_child(children):
    with pytest.raises(engine.Stopped):
        solver.Solver(NETWORK, stop)
    assert children[0].poll() is not None


def test_the_loss_of_the_child_is_told_plainly(children):
    apart = solver.Solver(NETWORK, lambda: None)
    children[0].kill()
    children[0].wait()
    with pytest.raises(engine.InputError, match="lack of memory"):
        apart.solve(PUSH, 1e-6, lambda: None)


@pytest.mark.skipif(os.name == "nt", reason="process groups are read as on POSIX")
def test_the_child_is_not_in_the_group_that_ctrl_c_reaches(children):
    apart = solver.Solver(NETWORK, lambda: None)
    assert os.getpgid(children[0].pid) != os.getpgid(0)
    del apart


def test_on_windows_the_child_gets_a_process_group_of_its_own(children, monkeypatch):
    def start(*_, creationflags=0, **__):
        flags.append(creationflags)
        stop()

    flags = []
    monkeypatch.setattr(solver, "sys", SimpleNamespace(platform="win32", executable="python"))
    monkeypatch.setattr(solver.subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(solver.subprocess, "Popen", start)
    with pytest.raises(engine.Stopped):
        solver.Solver(NETWORK, lambda: None)
    assert flags == [0x200]
