"""Which bounds the visitor wants, and the sweeps that give them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import streamlit as st

from engine import Result
from engine.plots.bounds import PAPERS_BOUNDS, best_bounds, best_found
from engine.plots.completion import Completion
from engine.plots.curves import TITLES
from engine.solver import BOUNDS, Bracket, Problem, brackets, is_easy
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.reproduce import Call
from pages.components.sweeps import Sweep, method_options, notices_of

# A bound is computed unasked up to the size at which ten counts take a few seconds. The heat bound
# always is: on a large network it is the only strong one. The cover bound takes seconds for each
# count, but is the only strong one for a maximum.
_QUICK_UP_TO = {
    "cr1": 600,
    "cr2": 200,
    "tight": 250,
    "spectral": 1_500,
    "overlap": 200,
    "heat": math.inf,
    "cover": 200,
}
_PROVE = "branching"
_Sweeps = dict[str, list[Result]]


class Wanted(NamedTuple):
    """The bounds to compute, and the bounds and methods that get a curve of their own."""

    computed: list[str]
    drawn: list[str]


@dataclass
class BoundSweeps:
    """The sweeps so far, by the name of their method or bound.

    Attributes:
        proofs: The best that is known at the sidebar's count, and optima that were quick to prove.
        calls: The calls that give the same numbers, for the menu for saving.
        completions: How far each sweep has come, by the name that it has in `calls`.
    """

    uppers: dict[str, list[Result]] = field(default_factory=dict)
    lowers: dict[str, list[Result]] = field(default_factory=dict)
    proofs: list[Result] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    completions: dict[str, Completion] = field(default_factory=dict)

    @property
    def completion(self) -> Completion:
        return Completion.of_all(self.completions.values())

    @property
    def brackets(self) -> list[Bracket]:
        """For each count, the best upper and lower bounds from all the sweeps and proofs."""
        return brackets(_all(self.uppers), [*_all(self.lowers), *self._our_best], self.proofs)

    @property
    def _our_best(self) -> list[Result]:
        ours = _all({name: own for name, own in self.lowers.items() if name not in PAPERS_BOUNDS})
        return best_bounds([*ours, *_all(self.uppers), *self.proofs])

    @property
    def brackets_of_curves(self) -> list[Bracket]:
        """For each count, the best bounds from the curves alone, without `proofs`."""
        return brackets(_all(self.uppers), _all(self.lowers))

    def curves(self, drawn: Sequence[str], *, curves_only: bool) -> tuple[_Sweeps, _Sweeps]:
        """The upper and the lower curves: the best of each kind, and those named in `drawn`.

        With `curves_only` there is no curve that joins several sweeps, and swap's is always drawn.
        """
        if curves_only:
            return self.uppers, self.lowers
        found = [*_all(self.uppers), *self.proofs]
        uppers = {name: own for name, own in self.uppers.items() if name in drawn}
        lowers = {name: own for name, own in self.lowers.items() if name in drawn}
        return {"auto": best_found(found)} | uppers, {_PROVE: self._our_best} | lowers

    @property
    def python(self) -> str:
        """Lines that print the lower bounds by count, once `calls` have been made."""
        return "\n".join(
            f"print({name!r}, {{len(each.leaders): each.lower_bound for each in {name}}})"
            for name in self.lowers
        )

    @property
    def notices(self) -> tuple[str, ...]:
        lowers = _all(self.lowers)
        notices = notices_of([*_all(self.uppers), *lowers])
        if any(result.certificate and not result.certificate.converged for result in lowers):
            notices += ("A hollow marker is a bound that holds, but that more work could raise.",)
        return notices


def bound_controls(checked: CheckedChoices, problem: Problem, *, curves_only: bool) -> Wanted:
    """Draw the menu of further curves, with a box for each bound that fits the problem."""
    wanted = Wanted([], [checked.method] * (checked.method != "auto"))
    # The cover bound is for a maximum, or for few nodes that count. On a plain sum it is weak.
    plain_sum = problem.criterion.adds_up and problem.importance.values.all()
    with st.popover("More curves", key="more-curves"), st.container(gap="xsmall", width=300):
        st.caption("Our best bound is the highest of ours. Each can have a curve of its own.")
        for name, bound in BOUNDS.items():
            if not bound.fits(problem):
                continue
            quick = problem.largest_size <= _QUICK_UP_TO.get(name, 0)
            quick = (quick and not (name == "cover" and plain_sum)) or name == checked.bound
            usual = quick and name in (*PAPERS_BOUNDS, checked.bound)
            if _switch(name, bound.title, bound.summary, quick=quick, on=usual):
                wanted.drawn.append(name)
            if name in wanted.drawn or (quick and not usual and not curves_only):
                wanted.computed.append(name)
        if checked.method != "swap" and not curves_only:
            summary = "The paper's upper bound. The best found can be lower."
            wanted.drawn.extend(["swap"] * _switch("swap", TITLES["swap"], summary, quick=True))
        summary = (
            "Search, then branch and bound, for a few seconds at each count. A time limit in the "
            "sidebar lets it go on for longer."
        )
        small = problem.largest_size <= BOUNDS["overlap"].max_nodes
        if small and _switch(_PROVE, "Prove optima", summary, quick=False):
            wanted.computed.append(_PROVE)
    return wanted


def unavailable_bound_notices(problem: Problem) -> tuple[str, ...]:
    """A notice for each bound that suits this mode but not this problem, with the reason."""
    return tuple(
        f"The bound {name} is not offered: it {bound.misfit(problem)}."
        for name, bound in BOUNDS.items()
        if problem.mode in bound.modes and not bound.fits(problem)
    )


def run_sweeps(
    checked: CheckedChoices, problem: Problem, counts: Sequence[int], wanted: Wanted
) -> BoundSweeps:
    """Start or recall the sweeps of the methods and the `wanted` bounds, and collect the results.

    Each bound has a sweep of its own, so that switching one on or off redoes no other.
    """
    found = BoundSweeps()

    by_swap = {"method": "swap", "bound": "none"}
    first = Sweep(checked, counts, **by_swap)

    def sweep(name: str, *parts: Sequence[int], **options: Any) -> list[Result]:
        """Sweep over each part. Until the first sweep is under way, its state stands for theirs."""
        found.calls.append(Call("sweep", name, counts=sorted(chain(*parts)), **options))
        works = [Sweep(checked, part, **options) if first.under_way else first for part in parts]
        found.completions[name] = Completion.of_all(work.completion for work in works)
        results = (result for work in works for result in work.results)
        return sorted(results, key=lambda result: len(result.leaders))

    found.uppers["swap"] = sweep("by_swap", counts, **by_swap)
    if (method := checked.method) not in ("auto", "swap"):
        options = method_options(checked, method)
        found.uppers[method] = sweep(f"by_{method}", counts, **options)
    easy = [count for count in counts if is_easy(problem, count)]
    for name in wanted.computed:
        if name != _PROVE and (parts := _counts_needed(name, wanted, counts, easy, checked.count)):
            # A bound does not depend on the leaders, so the cheapest method will do. But the cover
            # bound works down from their objective, and poor leaders make it slow.
            cheapest = "swap" if name == "cover" else "degree"
            found.lowers[name] = sweep(name, *parts, method=cheapest, bound=name)
    if _PROVE in wanted.computed:
        best = sweep(_PROVE, counts, method="auto", bound="auto")
        found.uppers["auto"] = found.lowers[_PROVE] = best
    elif easy:
        found.proofs = sweep("proved", easy, method="auto", bound="none")
    if _PROVE not in wanted.computed:
        found.proofs += sweep("best", [checked.count], method="auto", bound="auto")
    return found


def _counts_needed(
    name: str, wanted: Wanted, counts: Sequence[int], easy: Sequence[int], chosen: int
) -> list[Sequence[int]]:
    """The counts at which to compute a bound, in parts that each have a job of their own.

    A bound with no curve is needed only where it may be the best, and for its relaxed solution at
    the `chosen` count. That one is kept apart, so that moving it starts no long sweep again.
    """
    if name in wanted.drawn:
        return [counts]
    is_outdone = name == "tight" and "overlap" in wanted.computed
    unproved = [count for count in counts if count not in easy and not is_outdone]
    here = [chosen] * (BOUNDS[name].relaxes and chosen not in unproved)
    return [part for part in (unproved, here) if part]


def _switch(name: str, title: str, summary: str, *, quick: bool, on: bool = False) -> bool:
    # A slow bound has another name in the address, so that one left on for a small network is not
    # begun on a large one.
    on = on or screen.one_of(f"add-{name}", (True, False), False)
    return screen.toggle(title, f"{'show' if quick else 'add'}-{name}", on, box=True, help=summary)


def _all(sweeps: _Sweeps) -> list[Result]:
    return [result for results in sweeps.values() for result in results]
