"""Runs long work under a progress bar, so that Ctrl-C stops it and keeps the best answer so far."""

import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from rich import progress as bars

from engine.cli.terminal import console, say
from engine.export import Answer
from engine.model.errors import Stopped
from engine.model.results import Result
from engine.model.settings import symbol
from engine.model.work.progress import Progress, ProgressCallback

_GRACE = 1.0  # seconds that the work is given to stop by itself
_TICK = 0.1


class _Worker(threading.Thread):
    """The thread that does the work, and keeps its latest progress and its outcome.

    Only the main thread receives Ctrl-C, and not during a native call, so it must stay free.
    """

    def __init__(self, work: Callable[[ProgressCallback], Answer]) -> None:
        super().__init__(daemon=True)
        self.latest = Progress(stage="Reading the network", fraction=0)
        self.outcome: Answer | BaseException | None = None
        self.stopping = False
        self.done = threading.Event()
        self._work = work

    def run(self) -> None:
        try:
            self.outcome = self._work(self._on_progress)
        except BaseException as error:
            self.outcome = error
        self.done.set()

    def _on_progress(self, progress: Progress) -> bool:
        self.latest = progress
        return self.stopping


def watch(
    work: Callable[[ProgressCallback], Answer], deliver: Callable[[Answer], None], many: bool
) -> bool:
    """Run `work` and pass its answer to `deliver`. Returns whether Ctrl-C cut the work short.

    `many` says that the answer is a list. If the work does not stop soon after Ctrl-C, the best
    answer so far is delivered and the process exits.
    """
    worker = _Worker(work)
    try:
        worker.start()
        _show_progress(worker)
    except KeyboardInterrupt:
        worker.stopping = True
        _wait_briefly(worker)
    outcome = worker.outcome
    if isinstance(outcome, BaseException):
        raise outcome
    if outcome is not None:
        deliver(outcome)
        return worker.stopping
    try:
        deliver(_best_so_far(worker.latest, many))
    except (Stopped, ValueError) as error:
        say(str(error))
    # An orderly exit would unload the numerical libraries under the call that is still running.
    sys.stdout.flush()
    os._exit(130)


def _show_progress(worker: _Worker) -> None:
    screen = console(stderr=True)
    if not screen.is_terminal:  # Rich before 14.3 prints an empty line even for a disabled bar.
        while not worker.done.wait(_TICK):
            continue
        return
    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        console=screen,
        transient=True,
    ) as bar:
        task = bar.add_task(worker.latest.stage, total=1)
        while not worker.done.wait(_TICK):
            now = worker.latest
            best = ""
            if now.best is not None:
                best = f" ({symbol(now.best.criterion)} = {now.best.objective:.6g})"
            # A full bar would stop the clock, though other stages follow.
            bar.update(task, description=now.stage + best, completed=min(now.fraction, 0.999))


def _wait_briefly(worker: _Worker) -> None:
    deadline = time.monotonic() + _GRACE
    try:
        say("Stopping.")
        while worker.outcome is None and time.monotonic() < deadline:
            time.sleep(_TICK)
    except KeyboardInterrupt:
        return


def _count_or_budget(result: Result) -> float:
    return len(result.leaders) if result.budget is None else result.budget


def _best_so_far(progress: Progress, many: bool) -> Answer:
    """The answer of work that is still running: its finished results and its best so far."""
    results, best = list(progress.finished), progress.best
    if best is not None and all(
        _count_or_budget(done) != _count_or_budget(best) for done in results
    ):
        notice = "The work was stopped. This is the best answer found until then."
        results.append(replace(best, stopped=True, notices=(*best.notices, notice)))
    if not results:
        raise Stopped("Stopped before there was an answer.")
    return results if many else results[-1]
