"""Going on with the proof of a result, until it is complete or the caller stops it."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.linalg.threads import one_thread
from engine.model.allowance import PriceList
from engine.model.choice import TIE, Choice, is_no_higher
from engine.model.errors import InputError, Stopped
from engine.model.phrases import is_least
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO, Settings
from engine.model.work.progress import Monitor, Progress, ProgressCallback
from engine.plans import stages
from engine.plans.plan import run
from engine.plans.task import Task
from engine.solver.connected import ConnectedSolver
from engine.solver.outages import OUTAGES_STOPPED, with_outage
from engine.solver.solve import posed, select

_NO_END = 1e9  # seconds
_FIRST_ROUND = 10.0  # seconds; each round has twice as long as the last
_OUTAGE_GRACE = 2.0  # seconds after a stop, for the outage of new leaders
_OF_THE_QUESTION = (
    "settings",
    "steps",
    "stages",
    "target",
    "tolerance",
    "target_rate",
    "fewest_possible",
    "cheapest_possible",
)
_WORKED_ON = (
    "The proof was worked on for longer than by default. A command or a call needs a time limit "
    "to do the same."
)


def has_open_proof(result: Result) -> bool:
    """Whether more work could narrow what is proved of this result."""
    if result.settings.get("bound", AUTO) != AUTO or not result.certified:
        return False
    if result.target is not None and not is_least(result):
        return True
    return not result.optimal and result.bound != "exact"


def work_on_proof(earlier: Result, goal: Mapping[str, Any], progress: ProgressCallback) -> Result:
    """A result that is no worse than `earlier` in its leaders or its bound.

    `goal` holds the keyword of `select` that gave a target, if one did. That no fewer leaders
    reach it is then what is worked on, unless that is proved already.
    """
    started = time.monotonic()
    work = _Work(earlier, bool(goal) and not is_least(earlier), progress)
    network, keywords = earlier.study.network, earlier.study.settings
    if work.is_on_target:
        keywords = {k: v for k, v in keywords.items() if k not in ("count", "budget")} | dict(goal)

    def solved_again(seconds: float) -> Result:
        asked: dict[str, Any] = keywords | {"time_limit": seconds}
        return select(network, **asked, progress=work.report)

    with suppress(Stopped):
        is_one_task = not work.is_on_target and earlier.network.components == 1
        work.in_rounds(_resumed(earlier, work.report) if is_one_task else solved_again)
    notices = [each for each in (*earlier.notices, _WORKED_ON) if each != OUTAGES_STOPPED]
    stopped = earlier.stopped and not work.is_done
    best = replace(work.best, notices=tuple(dict.fromkeys(notices)), stopped=stopped)
    if best.outage is None and keywords.get("outages"):
        best = work.with_its_outage(best)
    return replace(best, seconds=earlier.seconds + time.monotonic() - started)


class _Work:
    """The `best` that is known while the work goes on. It is all that the caller is shown."""

    def __init__(self, earlier: Result, is_on_target: bool, progress: ProgressCallback) -> None:
        self.best, self.is_on_target, self._progress = earlier, is_on_target, progress
        self._is_stopped = False

    @property
    def is_done(self) -> bool:
        return is_least(self.best) if self.is_on_target else self.best.optimal

    def take(self, found: Result) -> None:
        self.best = (_cheaper if self.is_on_target else _narrower)(self.best, found)

    def report(self, now: Progress) -> bool:
        if now.best is not None and not self.is_on_target:  # A trial's answer may miss the target.
            self.take(now.best)
        self._is_stopped |= self._progress(replace(now, best=self.best)) is True
        return self._is_stopped

    def with_its_outage(self, result: Result) -> Result:
        """The result with its outage. A stop is the usual end, so that has a moment more."""
        grace_ends = time.monotonic() + _OUTAGE_GRACE

        def progress(now: Progress) -> bool:
            return self.report(now) and time.monotonic() > grace_ends

        return with_outage(result, *_posed(result, progress))

    def in_rounds(self, one_round: Callable[[float], Result]) -> None:
        """Give ever more seconds, since a plan chooses its stages by the time that it has."""
        seconds = _FIRST_ROUND
        while not (self._is_stopped or self.is_done):
            started = time.monotonic()
            with suppress(InputError):  # Cut short, a search may miss a target that it has reached.
                self.take(one_round(seconds))
            if time.monotonic() - started < seconds / 10:  # More time would not be used either.
                return
            seconds *= 2


def _resumed(earlier: Result, progress: ProgressCallback) -> Callable[[float], Result]:
    """What runs the stages that prove for some seconds, each time from where they ended."""
    (problem, monitor), by_cost = _posed(earlier, progress), earlier.budget is not None
    amount = len(earlier.leaders) if earlier.budget is None else earlier.budget
    allowance = PriceList.of(problem, by_cost=by_cost).allowance(amount)
    task = Task(ConnectedSolver(problem, monitor, problem.settings.method), allowance)

    @one_thread()
    def one_round(seconds: float) -> Result:
        if not task.best.has_answer and earlier.certificate is not None:
            task.best.choose(Choice(problem.locate(earlier.leaders)), earlier.method)
            task.best.certify(earlier.certificate)
        with monitor.share(seconds / monitor.remaining):
            run([stage for stage in stages.plan_of(task) if not stage.chooses], task, task.best)
        return task.best.result()

    return one_round


def _posed(result: Result, progress: ProgressCallback) -> tuple[Problem, Monitor]:
    settings = Settings.among(result.study.settings | {"time_limit": _NO_END})
    return posed(result.study.network, settings, progress, False, result.budget is not None)


def _narrower(old: Result, new: Result) -> Result:
    """The better leaders of the two with the higher bound, as an answer to what `old` was asked."""
    better = new if new.objective < old.objective * (1 - TIE) else old
    proof = max(old, new, key=lambda each: (each.optimal, each.certified, each.lower_bound or 0))
    if better is old and proof is old:
        return old
    return replace(
        better,
        certificate=proof.certificate,
        optimal=proof.optimal and is_no_higher(better.objective, proof.objective),
        ties=proof.ties,
        more_ties=proof.more_ties,
        **{name: getattr(old, name) for name in _OF_THE_QUESTION},
    )


def _cheaper(old: Result, new: Result) -> Result:
    """The cheaper leaders of the two that reach a target, with the higher proof on the amount."""
    least = "fewest_possible" if old.cheapest_possible is None else "cheapest_possible"
    amounts = [
        len(each.leaders) if least == "fewest_possible" else each.cost for each in (old, new)
    ]
    better = new if (amounts[1] or 0) < (amounts[0] or 0) else old
    settings = better.settings | {"time_limit": old.settings.get("time_limit")}
    proved: dict[str, Any] = {least: max(getattr(old, least), getattr(new, least))}
    return replace(better, settings=settings, **proved)
