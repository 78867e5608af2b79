"""A plan is a list of stages, from quick to slow. One loop runs every plan."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.model.errors import Stopped
from engine.plans.best_so_far import BestSoFar

T = TypeVar("T")


@dataclass(frozen=True)
class Stage(Generic[T]):
    """One step of a plan: a heuristic, a bound or a search tree.

    Attributes:
        name: What the log calls the stage.
        run: Does the work, and hands what it finds to the best so far.
        when: Whether the stage is asked for and worth its work, decided when its turn comes.
        needs_time: Whether to leave the stage out once the time is up. Other stages then do the
            least that they can.
        share: The fraction of the remaining time that the stage may take, under a time limit.
        chooses: Whether the stage only looks for an answer, and proves nothing.
    """

    name: str
    run: Callable[[T], None]
    when: Callable[[T], bool] = lambda _: True
    needs_time: bool = False
    share: float = 1.0
    chooses: bool = False


def run(
    plan: Iterable[Stage[T]],
    task: T,
    best: BestSoFar,
    rescue: Callable[[T], None] = lambda _: None,
) -> None:
    """Run the stages that apply, and log each.

    If a stop comes before there is any answer, `rescue` may make one from the unfinished work.
    If it does not, `Stopped` is raised.
    """
    monitor = best.monitor
    for stage in plan:
        try:
            if not stage.when(task) or (stage.needs_time and monitor.should_stop()):
                continue
            with monitor.share(stage.share):
                stage.run(task)
        except Stopped:
            if not best.has_answer:
                with monitor.finishing():
                    rescue(task)
            if not best.has_answer:
                raise
        best.record(stage.name)
