"""An allowance says which sets may lead, so that no algorithm counts leaders or adds up costs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray, frozen
from engine.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Allowance(ABC):
    """The sets that hold the `required` nodes and otherwise only `free` ones, within a limit.

    Attributes:
        size: About how many lead in a good set. It sizes the work, and no proof rests on it.
        budget: The budget that was asked for, if any. A `Count` has one if it replaces a `Budget`.
    """

    free: BoolArray
    required: tuple[int, ...]
    size: int
    budget: float | None = field(default=None, kw_only=True)

    is_count = False  # Some formulas are for a fixed number of leaders only.

    @property
    @abstractmethod
    def most(self) -> int:
        """An upper bound on the number of leaders in any allowed set."""

    @property
    @abstractmethod
    def prices(self) -> FloatArray:
        """What each node takes of the `limit` when it leads."""

    @property
    @abstractmethod
    def limit(self) -> float:
        """The most that the leaders' `prices` may add up to."""

    @property
    @abstractmethod
    def only_set(self) -> tuple[int, ...] | None:
        """The only maximal allowed set, if the constraints leave no choice, and else None."""

    @abstractmethod
    def has_room_for(self, leaders: Sequence[int]) -> bool:
        """Whether these nodes may all lead at once."""

    @abstractmethod
    def joinable(self, leaders: Sequence[int]) -> BoolArray:
        """Which nodes may join these leaders."""

    @abstractmethod
    def filled(self, scores: FloatArray, start: tuple[int, ...] | None = None) -> tuple[int, ...]:
        """`start`, or the required nodes, filled up with the nodes that score highest."""

    @abstractmethod
    def most_saved(self, savings: FloatArray) -> float:
        """An upper bound on the sum of the nodes' `savings` over any allowed set."""

    @abstractmethod
    def decided(self, savings: FloatArray, slack: float) -> Allowance:
        """This allowance with variables fixed by reduced cost: more nodes required or forbidden.

        Every set whose `savings` are within `slack` of `most_saved` stays allowed.
        """

    @abstractmethod
    def after_loss(self) -> Allowance:
        """An allowance that holds each allowed set after the loss of one of its leaders."""

    @abstractmethod
    def sets(self) -> Iterator[tuple[int, ...]]:
        """Every maximal allowed set: one that no further node may join."""

    @property
    @abstractmethod
    def set_count(self) -> float:
        """About how many `sets` there are."""

    @property
    def picks(self) -> int:
        """About how many leaders are left to choose."""
        return self.size - len(self.required)

    @property
    def relative_prices(self) -> FloatArray:
        """The prices, scaled so that what is left to spend on the free nodes equals `picks`."""
        return self.prices

    @cached_property
    def may_lead(self) -> BoolArray:
        return frozen(self.shares(1.0) > 0)

    def shares(self, of_free: FloatArray | float) -> FloatArray:
        """Each node's share of leadership x, from its values at the free nodes."""
        shares = np.zeros(len(self.free))
        shares[list(self.required)], shares[self.free] = 1, of_free
        return frozen(shares)

    @property
    def even_shares(self) -> FloatArray:
        return self.shares(self.picks / (self.relative_prices[self.free].sum() or 1))

    def narrowed(self, require: Iterable[int], forbid: Iterable[int]) -> Allowance:
        """This allowance with more nodes required or forbidden."""
        require, free = tuple(require), self.free.copy()
        free[[*require, *forbid]] = False
        return replace(self, free=frozen(free), required=self.required + require)

    def among(self, nodes: IntArray) -> Allowance:
        """This allowance for `nodes` alone, numbered by their place in that sorted list."""
        required = tuple(np.searchsorted(nodes, self.required).tolist())
        return replace(self, free=self.free[nodes], required=required)

    def worth(self, gains: FloatArray) -> FloatArray:
        """The score by which greedy ranks the nodes, given what each would gain."""
        return gains

    @property
    def rankings(self) -> Sequence[Allowance]:
        """A copy of this allowance for each `worth` that greedy should try, the best first."""
        return (self,)

    def any_ranking(self, rng: np.random.Generator) -> Allowance:
        rankings = self.rankings
        return rankings[int(rng.integers(len(rankings)))] if rankings[1:] else self

    @property
    def first_picks(self) -> BoolArray:
        """The nodes that greedy should begin with, where none is required."""
        return self.joinable(())

    def is_plain_count(self, problem: Problem) -> bool:
        """Whether only the number is limited, so that work on other counts can be reused."""
        return self.is_count and np.array_equal(self.free, problem.free)

    def is_enough(self, leaders: Sequence[int]) -> bool:
        """Whether these leaders can be scored: there is a leader, or with a spare two."""
        return True

    def replaced(
        self, leaders: IntArray, leaving: IntArray, joining: IntArray, rng: np.random.Generator
    ) -> tuple[int, ...]:
        """`leaders` with the nodes `joining` at the places `leaving`, as far as is allowed."""
        leaders[leaving] = joining
        return tuple(leaders.tolist())

    def bar_exchanges(self, leaders: Sequence[int], after: FloatArray) -> None:
        """Set `after[a, j]` to infinity where leader a may not be exchanged for node j."""
        if self.required:
            after[~self.free[list(leaders)]] = np.inf

    def _unused(self, leaders: Sequence[int]) -> BoolArray:
        unused = self.free.copy()
        unused[list(leaders)] = False
        return unused
