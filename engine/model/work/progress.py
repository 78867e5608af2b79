"""Progress reports, time limits and stopping."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from engine.model.errors import InputError, Stopped
from engine.model.results import Result, StageRecord
from engine.model.work import quotas
from engine.model.work.meter import Meter

_REPORT_EVERY = 0.05  # seconds
_NONE = None, None


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What a progress callback is told. The callback returns True to stop the work.

    Attributes:
        stage: What is being done, in words.
        fraction: How much of that stage is done, from 0 to 1.
        best: The best answer so far, once there is one.
        finished: In a sweep, the results that are complete.
    """

    stage: str
    fraction: float
    best: Result | None = None
    finished: tuple[Result, ...] = ()


ProgressCallback: TypeAlias = Callable[[Progress], object]


class Monitor:
    """Carries progress and the log out of a computation, and the wish to stop into it.

    Only its own methods change it.

    Args:
        started: When the call began, by `time.monotonic`, if that was before now.
        on_stage: Is told of each stage as it ends.

    Attributes:
        interrupted: Whether work on the present answer, or on the present `part` of it, was left
            undone for lack of time or on request.
        log: The stages of the present answer that have ended.
        finished: In a sweep, the results that are complete.
    """

    def __init__(
        self,
        callback: ProgressCallback | None = None,
        time_limit: float | None = None,
        started: float | None = None,
        on_stage: Callable[[StageRecord], None] = lambda _: None,
    ) -> None:
        if callback is not None and not callable(callback):
            raise InputError(f"progress is {callback!r}. Give a function of one argument, or None.")
        self.limited = time_limit is not None
        self.best: Result | None = None
        self.finished: tuple[Result, ...] = ()
        self.cancelled = False
        self.interrupted = False
        self._started = time.monotonic() if started is None else started
        self.deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self._due = self.deadline
        self._latest_end = self.deadline + quotas.OVERRUN + (time_limit or 0) / 4
        self.meter = Meter()
        self.log: tuple[StageRecord, ...] = ()
        self._callback, self._on_stage, self._finishing = callback, on_stage, False
        self._parts: tuple[str, ...] = ()
        self._is_shown = True
        self._reported: tuple[str, Result | None, int] | None = None
        self._reported_at = -math.inf
        self._stage = "Starting", 0.0

    @property
    def remaining(self) -> float:
        """Seconds until the time limit; infinite without one."""
        return self.deadline - time.monotonic()

    @property
    def elapsed(self) -> float:
        """Seconds since the call began or, in a sweep, since the last result."""
        return time.monotonic() - self._started

    def may_begin(self, work: float, *, strictly: bool = False) -> bool:
        """Whether there is time for a step that cannot be cut short. If not, it is an interruption.

        The step may overrun the time limit a little, unless it must fit `strictly`.
        """
        roughly = self.has_time_for(work) or work <= _REPORT_EVERY
        fits = work <= self.remaining if strictly else roughly
        self.interrupted |= not fits
        return fits

    def has_time_for(self, work: float) -> bool:
        """Whether `work` would end before the limit is overrun by more than is allowed."""
        return time.monotonic() + work <= self._latest_end

    def work_for(self, usual: float, share: float = 1.0) -> float:
        """The `usual` quota or, under a time limit, this `share` of the time if that is more."""
        return max(usual, min(share * self.remaining, 1e6)) if self.limited else usual

    @property
    def patience(self) -> float:
        """The most work that one stage may take: `quotas.LONGEST`, or any under a time limit."""
        return math.inf if self.limited else quotas.LONGEST

    @property
    def expired(self) -> bool:
        """Whether the time is up, or the work was stopped."""
        return self.cancelled or self.remaining <= 0

    @property
    def overdue(self) -> bool:
        """Whether the whole call is so late that even small steps must be left out."""
        return self.cancelled or time.monotonic() > self._due + quotas.GRACE

    def end_early(self) -> None:
        """End the time limit now, or the share of it that the present block has."""
        self.deadline = min(self.deadline, time.monotonic())

    def share(self, fraction: float) -> AbstractContextManager[None]:
        """Give the block this fraction of the time that remains."""
        if fraction == 1:
            return nullcontext()
        return self._until(time.monotonic() + fraction * self.remaining)

    def unlimited(self) -> AbstractContextManager[None]:
        """Lift the time limit for the block."""
        return self._until(math.inf)

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Let the block finish an answer from the work so far: a stop does not end it."""
        outer, self._finishing = self._finishing, True
        try:
            yield
        finally:
            self._finishing = outer

    @contextmanager
    def _until(self, deadline: float) -> Iterator[None]:
        outer, self.deadline = self.deadline, deadline
        try:
            yield
        finally:
            self.deadline = outer

    def show(self, result: Callable[[], Result]) -> None:
        """Make this the best answer so far, unless it is for a part that is not shown."""
        if self._is_shown:
            self.best = result()

    def record(self, name: str, objective: float | None, bound: float | None) -> None:
        """Log the end of a stage, with the objective and the bound of the part that it was for."""
        own = (objective, bound) if self._parts else (None, None)
        if not self._is_shown:
            objective, bound = (self.log[-1].objective, self.log[-1].bound) if self.log else _NONE
        part = ": ".join(self._parts)
        self.log += (StageRecord(name, self.elapsed, objective, bound, part, *own),)
        self._on_stage(self.log[-1])

    def finish(self, result: Result) -> None:
        """Add a sweep's result to those finished. The next starts its own clock and log."""
        self.finished += (result,)
        self._started, self.log, self.interrupted = time.monotonic(), (), False

    @contextmanager
    def part(self, name: str, share: float = 1.0, *, shown: bool = False) -> Iterator[None]:
        """Run the block as a named part of the problem in the log, such as one component.

        The part gets this `share` of the remaining time. If it only runs out of that share, the
        whole is not interrupted. Its answers go to the callback only if they are `shown`.
        """
        parts, was_shown, interrupted = self._parts, self._is_shown, self.interrupted
        self._parts, self._is_shown, self.interrupted = (*parts, name), was_shown and shown, False
        try:
            with self.share(share):
                yield
        finally:
            cut_short = self.interrupted and (share == 1 or self.expired)
            self._parts, self._is_shown = parts, was_shown
            self.interrupted = interrupted or cut_short

    def should_stop(self, stage: str | None = None, fraction: float = 0.0) -> bool:
        """Report progress, and say whether the work must end. If so, it is an interruption."""
        self.report(*(self._stage if stage is None else (stage, fraction)))
        stopping = self.expired
        self.interrupted |= stopping
        return stopping

    def checkpoint(self, stage: str, fraction: float, *, slow: bool = False) -> None:
        """Report progress from work without which there is no answer. No time limit ends it.

        A stop does, unless an answer is being finished and the work is not `slow`.
        """
        self.report(stage, fraction)
        self.interrupted |= self.cancelled
        if self.cancelled and (slow or not self._finishing):
            raise Stopped("Stopped before there was an answer.")

    def report(self, stage: str, fraction: float) -> None:
        """Call the callback if there is news, or if it has not been called for a moment."""
        self._stage = stage, fraction
        if self._callback is None:
            return
        now, news = time.monotonic(), (stage, self.best, len(self.finished))
        if news == self._reported and now - self._reported_at < _REPORT_EVERY:
            return
        self._reported, self._reported_at = news, now
        share = min(max(float(fraction), 0.0), 1.0)
        progress = Progress(stage=stage, fraction=share, best=self.best, finished=self.finished)
        # Only True stops, so that `lambda p: bar.update(...)` may return what it likes.
        answer = self._callback(progress)
        if (answer is True or answer is np.True_) and not self.cancelled:
            self.cancelled = True
            self._latest_end = min(self._latest_end, time.monotonic() + quotas.OVERRUN)
