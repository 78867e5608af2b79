"""A plan is a list of stages, from quick to slow. One loop runs every plan."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.model.choice import Choice
from engine.model.errors import Stopped
from engine.plans.best_so_far import BestSoFar

T = TypeVar("T")


@dataclass(frozen=True)
class Stage(Generic[T]):
    """A heuristic, a bound or a tree.

    Attributes:
        name: For the log.
        run: Does the work, and hands what it finds to the best so far.
        when: Whether it is asked for and worth its work. This is decided when its turn comes.
        needs_time: Whether to leave it out once the time is up. Other stages then do their least.
    """

    name: str
    run: Callable[[T], None]
    when: Callable[[T], bool] = lambda _: True
    needs_time: bool = False


def run(
    plan: Iterable[Stage[T]],
    task: T,
    best: BestSoFar,
    at_hand: Callable[[T], tuple[Choice, str] | None] = lambda _: None,
) -> None:
    """Run the stages that apply, and log each.

    A stop that comes before any leaders are scored gives those that were about to be, or else those
    `at_hand` with their method. It is an error only if there are none.
    """
    for stage in plan:
        try:
            if not stage.when(task) or (stage.needs_time and best.monitor.should_stop()):
                continue
            stage.run(task)
        except Stopped:
            if best.score is None:
                with best.monitor.finishing():
                    if (found := best.unscored or at_hand(task)) is None:
                        raise
                    best.choose(*found)
        best.record(stage.name)
