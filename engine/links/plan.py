"""The plan of `add_links`: its stages from quick to slow, and the condition on which each runs."""

from contextlib import suppress

import numpy as np

from engine.links import ranking, search
from engine.links.best_links import ENUMERATION, INTERLACING, RELAXATION, BestLinks
from engine.links.problem import LinkProblem
from engine.links.proof import bound, exact
from engine.links.proof.modes import Modes, affordable_modes
from engine.links.task import LinkTask
from engine.model.work import costs, quotas
from engine.plans.plan import Stage

_PROOF_SHARE = 0.7  # of the remaining time, for each stage that another bound may follow
_MOST_LINKS = 1_000
_MOST_ENTRIES = 5e7  # links × nodes; the updates of Σ hold about four such arrays


def most_links(problem: LinkProblem) -> int:
    """How many links this plan can add. More are a design, in `links/design`."""
    return int(min(_MOST_LINKS, _MOST_ENTRIES // problem.nodes))


class LinkRun:
    """One run of `PLAN`. Each stage hands what it finds to `best`."""

    def __init__(self, task: LinkTask) -> None:
        self.task, self.best, self._monitor = task, BestLinks(task), task.monitor
        self._search = search.Search(task)
        self._modes: Modes | None = None
        share = quotas.LINK_ITERATIVE_SHARE if task.sigma.error else 1
        self._solve_work = task.sigma.work * share

    def greedy(self) -> None:
        self.best.choose(self._search.greedy())

    def interlace(self) -> None:
        work = max(quotas.LINK_MODES, quotas.LINK_MODE_SOLVES * self._solve_work)
        work = min(work, max(self._monitor.remaining / 2, 0.05))
        check = self.task.stop_check(bound.STAGE)
        check()
        with suppress(np.linalg.LinAlgError):
            self._modes = affordable_modes(self.task.sigma.watched(check), work)
            self.best.certify(bound.interlacing(self._modes, self.task.count), INTERLACING)

    def has_choice(self) -> bool:
        return self.task.count < self.task.candidates.size

    def search(self) -> None:
        work = self._monitor.work_for(
            max(quotas.LINK_SEARCH, quotas.LINK_SEARCH_SOLVES * self._solve_work)
        )
        self.best.offer(self._search.improved(self.best.links, work))

    def may_enumerate(self) -> bool:
        return exact.is_affordable(
            self.task, self._monitor.work_for(quotas.LINK_PROOF, _PROOF_SHARE)
        )

    def enumerate(self) -> None:
        work = 1.5 * self._monitor.work_for(quotas.LINK_PROOF)
        sets = exact.Enumeration(self.task, self.best.objective, work)
        try:
            with suppress(np.linalg.LinAlgError):
                self.best.certify(sets.lower_bound(), ENUMERATION)
        finally:  # A better set counts even if the proof was stopped.
            if sets.best is not None:
                self.best.offer(self.task.rescored(sets.best))

    def may_invert(self) -> bool:
        """Whether to invert for every set: they are few, and rounding spoiled the enumeration."""
        work = self._monitor.work_for(quotas.LINK_PROOF, _PROOF_SHARE)
        few = exact.set_count(self.task) * self.task.inverse_work <= work
        return few and not self.best.optimal and self.may_enumerate()

    def invert(self) -> None:
        lower_bound, chosen = exact.by_inverting(self.task)
        self.best.certify(lower_bound, ENUMERATION)
        self.best.offer(self.task.rescored(chosen))

    def may_relax(self) -> bool:
        """Whether there are modes for the relaxation, and enumeration has left a gap to close."""
        best = self.best
        settled = best.bound_name == ENUMERATION and best.lower_bound >= best.objective * (1 - 1e-6)
        return self.has_choice() and not settled and self._modes is not None

    def relax(self) -> None:
        assert self._modes is not None
        work = max(quotas.LINK_RELAXATION, quotas.LINK_RELAXATION_SOLVES * self.task.sigma.work)
        work, best = self._monitor.work_for(min(work, quotas.MOST_LINK_RELAXATION)), self.best
        with suppress(np.linalg.LinAlgError):
            for bounds in bound.relaxed(self.task, self._modes, best.links, best.bounds[-1], work):
                best.certify(bounds, RELAXATION)

    def may_rank(self) -> bool:
        return ranking.is_affordable(self.task, self.best.links)

    def rank(self) -> None:
        order = ranking.ranked(self.task, self.best.links)
        self.best.choose(self.task.scored(order) or self.best.links)

    def may_confirm(self) -> bool:
        work = costs.inverse(self.task.problem.nodes)
        return work <= quotas.LINK_CONFIRMATION and self._monitor.may_begin(work)

    def confirm(self) -> None:
        """Find the last digits of J and of the variances by a new inverse."""
        links = self.best.links
        self.best.choose(links._replace(sigma=self.task.factored(links.chosen)))

    def is_trivial(self) -> bool:
        """Whether all sets are as good as each other: there is only one, or J is 0."""
        return not (self.has_choice() and self.best.objective) and not self.task.sigma.error

    def prove_trivial(self) -> None:
        self.best.certify(self.best.objective, ENUMERATION)


PLAN = (
    Stage("greedy", LinkRun.greedy),
    # The first bound comes early, so that a stop during the search finds one.
    Stage("interlacing", LinkRun.interlace, needs_time=True, share=_PROOF_SHARE),
    Stage("search", LinkRun.search, LinkRun.has_choice, needs_time=True, share=0.5),
    Stage("enumeration", LinkRun.enumerate, LinkRun.may_enumerate, True, _PROOF_SHARE),
    Stage("inverses", LinkRun.invert, LinkRun.may_invert, True, _PROOF_SHARE),
    Stage("relaxation", LinkRun.relax, LinkRun.may_relax, needs_time=True),
    Stage("ranking", LinkRun.rank, LinkRun.may_rank),
    Stage("confirmation", LinkRun.confirm, LinkRun.may_confirm),
    Stage("only choice", LinkRun.prove_trivial, LinkRun.is_trivial),
)
# The stages that a bound needs.
BOUNDS = tuple(stage for stage in PLAN if stage.name in ("greedy", "interlacing", "relaxation"))
