"""Engine calls on background threads, remembered by the content of their arguments."""

from __future__ import annotations

import hashlib
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, TypeAlias, TypeVar, cast

import numpy as np

from engine import InputError, Network, Progress, Result, Stopped

T = TypeVar("T")
Work: TypeAlias = Callable[[Callable[[Progress], bool]], T]

_MOST_JOBS = 64
_MOST_SIZE = 5_000_000  # nodes and edges, summed over the networks of the jobs kept
_RECONNECT_SECONDS = 10.0  # how long work goes on for a visitor whose connection has dropped


class Job(Generic[T]):
    """One call of `work(progress)`, started at once.

    Attributes:
        value: What the work returned; None until then, or if it failed or was stopped with no
            answer. A sequel has the earlier answer meanwhile.
        error: The message of the InputError that the work raised.
        progress: The latest report. A sweep's complete results are in `progress.finished`.
        stopped: Whether the work was asked to stop.
        is_sequel: Whether it improves on an `earlier` answer. A stop is then its usual end.
    """

    def __init__(self, work: Work[T], size: int = 0, earlier: Result | None = None) -> None:
        self.value = cast(T | None, earlier)
        self.error: str | None = None
        self.progress = Progress(stage="Starting", fraction=0.0, best=earlier)
        self.stopped, self.is_sequel = False, earlier is not None
        self.size = size
        self.started = time.monotonic()
        self._crash: Exception | None = None
        self._done = threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def running(self) -> bool:
        """Whether the thread is still at work. After a stop, it runs until the call returns."""
        return not self._done.is_set()

    @property
    def best(self) -> Result | None:
        """The Result returned or, until there is one, the best so far."""
        is_improving = self.is_sequel and self.running
        is_final = isinstance(self.value, Result) and not is_improving
        return cast(Result, self.value) if is_final else self.progress.best

    def stop(self) -> None:
        """Ask the work to end at its next report."""
        self.stopped |= self.running

    def wait(self, seconds: float) -> None:
        """Wait up to `seconds` for the work to end, and re-raise an unexpected exception."""
        self._done.wait(seconds)
        if self._crash is not None:
            raise self._crash

    def _report(self, progress: Progress) -> bool:
        self.progress = progress
        return self.stopped

    def _run(self, work: Work[T]) -> None:
        try:
            self.value = work(self._report)
        except Stopped:
            self.stopped = True
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "There is not enough memory. Use a smaller network or a lighter method."
        except Exception as crash:
            self._crash = crash
        finally:
            self._done.set()


class JobBoard:
    """One visitor's jobs: those on screen, and a bounded number of finished ones."""

    def __init__(self) -> None:
        self._jobs: OrderedDict[Hashable, Job[Any]] = OrderedDict()
        self._wanted: dict[Hashable, Job[Any]] = {}
        self._disconnect_timer: threading.Timer | None = None

    def begin_run(self) -> None:
        """Start to note which jobs a page asks for."""
        self._wanted = {}

    def submit(self, function: Callable[..., T], *args: Any, **keywords: Any) -> Job[T]:
        """The job for `function(*args, **keywords, progress=…)`, started if it is new."""
        if "<" in function.__qualname__:
            raise TypeError("Use a top-level function: what a closure holds is not in the key.")
        called = function.__code__.co_filename, function.__qualname__
        key = called, _content_key(args), _content_key(keywords)
        if key not in self._jobs:
            networks = [arg for arg in (*args, *keywords.values()) if isinstance(arg, Network)]
            self._jobs[key] = Job(
                lambda report: function(*args, **keywords, progress=report),
                size=sum(network.nodes + network.edges for network in networks),
            )
        self._jobs.move_to_end(key)
        self._wanted[key] = self._jobs[key]
        return self._jobs[key]

    def go_on(self, job: Job[Result], work: Work[Result]) -> None:
        """Put a sequel in the place of a finished job, unless it has been replaced already."""
        for key, known in self._jobs.items():
            if known is job and not job.running:
                self._jobs[key] = Job(work, job.size, job.best)

    def end_run(self) -> list[Job[Any]]:
        """Cancel running jobs not asked for since `begin_run`, and return the jobs asked for.

        The oldest finished jobs are dropped if there are too many.

        What the visitor stopped is kept like a finished answer, if it has anything to show.
        """
        for key, job in list(self._jobs.items()):
            has_answer = job.value is not None or job.best is not None or job.progress.finished
            if key not in self._wanted and job.is_sequel:
                job.stop()
            elif key not in self._wanted and (not has_answer if job.stopped else job.running):
                self._jobs.pop(key).stop()
        for key in [key for key in self._jobs if key not in self._wanted]:
            size = sum(job.size for job in self._jobs.values())
            if len(self._jobs) > _MOST_JOBS or size > _MOST_SIZE:
                del self._jobs[key]
        return list(self._wanted.values())

    def forget_stopped(self) -> None:
        """Drop the answers on screen that were cut short, so that the work starts afresh."""
        for key, job in self._wanted.items():
            if job.stopped and not job.is_sequel:
                self._jobs.pop(key, None)

    def clear(self) -> None:
        """Stop and forget every job, which frees their networks."""
        self.close()
        self._jobs, self._wanted = OrderedDict(), {}

    def disconnect(self) -> None:
        """Stop the work soon, unless the visitor comes back. What is finished stays."""
        self._disconnect_timer = threading.Timer(_RECONNECT_SECONDS, self.close)
        self._disconnect_timer.daemon = True
        self._disconnect_timer.start()

    def connect(self) -> None:
        """Cancel the stop that `disconnect` scheduled, since the visitor is back."""
        if self._disconnect_timer is not None:
            self._disconnect_timer.cancel()
            self._disconnect_timer = None

    def close(self) -> None:
        """Stop everything: the visitor has left."""
        for job in list(self._jobs.values()):
            job.stop()


def _content_key(value: object) -> Hashable:
    """A hashable key that is equal for arguments of equal content."""
    if isinstance(value, Network):
        return value.fingerprint, value.name, value.notices
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, hashlib.blake2b(value.tobytes()).digest()
    if isinstance(value, Mapping):
        return frozenset((name, _content_key(item)) for name, item in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(_content_key, value))
    return value
