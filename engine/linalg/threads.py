"""Limits the BLAS library to one thread, except in the products of a large inverse.

BLAS threads wait for each other at the end of every call. The engine makes many short calls, so a
second thread gains little on an idle machine, and on a busy one each call waits for the scheduler.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  SciPy's own BLAS must be loaded before the libraries are listed.
from threadpoolctl import ThreadpoolController

from engine.model.arrays import strips

T = TypeVar("T")
_TWO_THREADS_FROM = 50_000  # nodes, from which a pass over them is shared between two threads
_THREADS_PAY_FROM = 600  # rows of an inverse, from which several threads are faster


class _SharedLimit:
    """The process-wide limit of one BLAS thread, in force while any Python thread asks for it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._askers: set[int] = set()
        self._limit: Any = None

    @contextmanager
    def asked(self, wanted: bool) -> Iterator[None]:
        """Within the `with` block, this thread asks for the limit only if `wanted`."""
        before = threading.get_ident() in self._askers
        self._ask(wanted)
        try:
            yield
        finally:
            self._ask(before)

    def _ask(self, wanted: bool) -> None:
        with self._lock:
            (self._askers.add if wanted else self._askers.discard)(threading.get_ident())
            if self._askers and self._limit is None:
                self._limit = _controller().limit(limits=1, user_api="blas")
                _give_up_control()
            elif not self._askers and self._limit is not None:
                self._limit.restore_original_limits()
                self._limit = None
                _give_up_control()


def _give_up_control() -> None:
    """From 3.8, threadpoolctl ignores every thread but the last that set or lifted a limit."""
    for library in _controller().lib_controllers:
        if hasattr(library, "clear_controlling_thread"):
            library.clear_controlling_thread()


@cache
def _controller() -> Any:
    return ThreadpoolController()


_LIMIT = _SharedLimit()


@contextmanager
def one_thread() -> Iterator[None]:
    """Run the block, or the decorated function, with one BLAS thread."""
    with _LIMIT.asked(True):
        yield


def threads_for_inverse(rows: int) -> AbstractContextManager[None]:
    """Let the products of a large inverse use every thread, unless another call is under way."""
    return _LIMIT.asked(False) if rows >= _THREADS_PAY_FROM else nullcontext()


def run_on_parts(work: Callable[[slice], T], parts: list[slice], *, parallel: bool) -> list[T]:
    """What `work` returns for each part. With `parallel`, a second thread takes half of them."""
    if not parallel:
        return list(map(work, parts))
    half = len(parts) // 2
    with one_thread(), ThreadPoolExecutor(1) as pool:
        first = pool.submit(lambda: list(map(work, parts[:half])))
        second = list(map(work, parts[half:]))
        return first.result() + second


def over_nodes(work: Callable[[slice], T], rows: int, nodes: int) -> list[T]:
    """What `work` returns for each of the `strips` of an array with a column for each node."""
    return run_on_parts(work, strips(rows, nodes), parallel=nodes > _TWO_THREADS_FROM)
