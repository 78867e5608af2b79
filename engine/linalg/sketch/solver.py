"""Runs a network's iterative solver, in a child process if it could freeze the program.

approx-chol holds the GIL for the whole of a factorization, and its factor cannot be sent
between processes. So for a large network both the factor and the solves live in a child process.
"""

import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

import numpy as np

from engine.linalg.sketch import iteration
from engine.model.arrays import FloatArray
from engine.model.errors import InputError
from engine.model.network import Network

CHILD_PROCESS_FROM = 200_000  # edges; fewer are factored in a moment
_TICK = 0.1  # seconds between two chances to stop


class Solver:
    """Solves L x = b for a b that sums to zero. `waiting` is called often, and may raise."""

    def __init__(self, network: Network, waiting: Callable[[], None]) -> None:
        # The factor's own tolerances are absolute, so it is given weights near 1.
        self._scale = float(np.median(network.weights.data))
        laplacian = network.laplacian * (1 / self._scale)
        self._iteration: iteration.Iteration | _Child
        if network.edges < CHILD_PROCESS_FROM:
            self._iteration = iteration.Iteration(laplacian)
            return
        self._iteration = child = _Child()
        try:
            child.ask(laplacian, waiting)
        except BaseException:
            child.end()
            raise

    def solve(self, b: FloatArray, tolerance: float, waiting: Callable[[], None]) -> FloatArray:
        """x with L x = b, to a relative error of about `tolerance` in the energy norm."""
        system = b / self._scale, tolerance
        if isinstance(self._iteration, _Child):
            x: FloatArray | None = self._iteration.ask(system, waiting)
        else:
            x = self._iteration.solve(*system)
        if x is None:
            raise uneven_weights_error()
        return x


class _Child:
    """A child process that runs `iteration.py`, and is ended when this object is collected."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", iteration.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **_deaf_to_ctrl_c(),
        )
        self._turn = threading.Lock()
        self.end = weakref.finalize(self, _end, self._process)

    def ask(self, question: object, waiting: Callable[[], None]) -> Any:
        """Send `question` to the child and return its answer, calling `waiting` meanwhile.

        If `waiting` raises, the answer is still read, so that the next question finds the pipe
        clear.
        """
        answer: Future[Any] = Future()
        threading.Thread(target=self._exchange, args=(question, answer), daemon=True).start()
        while not wait([answer], _TICK).done:
            waiting()
        return answer.result()

    def _exchange(self, question: object, answer: Future[Any]) -> None:
        asking, answering = self._process.stdin, self._process.stdout
        assert asking is not None
        assert answering is not None
        try:
            with self._turn:
                pickle.dump(question, asking, pickle.HIGHEST_PROTOCOL)
                asking.flush()
                answer.set_result(pickle.load(answering))
        except (OSError, ValueError, EOFError, MemoryError, pickle.UnpicklingError):
            answer.set_exception(
                InputError(
                    "The solver's process ended, most likely for lack of memory. Free some memory "
                    "or use a smaller network, and read it again."
                )
            )


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Popen's options that leave Ctrl-C for the parent to answer. Windows has no sessions."""
    options: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        options = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return options


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes
        pass


def uneven_weights_error() -> InputError:
    """The error for weights too uneven for the iterative solver to be accurate."""
    return InputError(
        "The network is too large to factor, and its weights span too many orders of magnitude "
        "for an iterative solver. Remove or strengthen the weakest links, or ignore the weights."
    )
