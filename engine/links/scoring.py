"""The score of a network as it stands, for every criterion and after the loss of any one link.

Losses are scored in three steps, each for fewer links: an upper bound from the factor, a solve for
the links whose bound may beat the worst so far, and a new factor where that solve has cancelled.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from engine.links.bridges import cutting_links
from engine.links.candidates import Links, existing_links
from engine.links.factored import Forms, factored
from engine.links.objectives import objective_of
from engine.links.problem import LinkProblem
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.network import Network, link_table, symmetric_weights
from engine.model.work import costs, quotas
from engine.model.work.progress import Monitor

_STAGE = "Scoring the loss of each link"
_ROUNDING = 4 * EPSILON  # in an entry of Σ, as a share of the variances at its ends
_MARGIN = 64 * _ROUNDING  # what an upper bound allows for that
_LARGE_TIE = 1e-7  # Where a factor is slow, losses this close are not told apart by new ones.
_QUICK_FACTOR = 0.02  # the most work of a factor that is not slow
_SHORTLIST = 64  # losses that are scored however long that takes
_FIRST_ROWS, _MOST_ENTRIES = 8, 4_000_000  # of a block of solves


class LinkScore(NamedTuple):
    """A network's objective, and what the loss of one link does to it.

    Attributes:
        objective: That of the problem's criterion with no loss; infinite if the network is not
            joined.
        variances: Σⱼⱼ with no loss.
        error: The half-width of the objectives, if the network is too large to factor; else 0.
        binding: For the criterion worst, the worst node, after the worst loss if there is one.
        worst: The index of the link whose loss hurts most without cutting a node off.
        after_loss: The objective after that loss, or `objective` if there is none.
        splitting: The indices of the links whose loss cuts a node with ω > 0 off from every
            leader or, with no leaders, from another such node.
        complete: Whether `worst` is sure to be the worst. If not, it is the worst of a shortlist,
            and `after_loss` is an estimate from below.
    """

    objective: float
    variances: FloatArray
    error: float
    binding: int | None
    worst: int | None
    after_loss: float
    splitting: IntArray
    complete: bool = True


class ScoredLoss(NamedTuple):
    """The objective and the binding node after the loss of the link with this index."""

    link: int
    objective: float
    binding: int | None


def score(problem: LinkProblem, monitor: Monitor, links: Links | None = None) -> LinkScore:
    """Score the network, and the loss of each of the `links` that may fail.

    Rows of one pair are separate links, whose weights are part of that pair's in the network. The
    gains do not change when a link is lost.
    """
    none = np.empty(0, dtype=np.intp)
    if problem.joins:
        return LinkScore(math.inf, np.full(problem.nodes, np.inf), 0.0, None, None, math.inf, none)
    scorer = Scorer(problem, monitor, links)
    intact = scorer.intact
    figures = intact.value, intact.variances, intact.error
    losses, complete = scorer.worst_losses(1)
    link, after, binding = losses[0] if losses else (None, intact.value, intact.binding())
    return LinkScore(*figures, binding, link, after, scorer.splitting, complete)


def circuits(network: Network) -> Links:
    """The network's links as they can fail: parallel ones, whose weights add up, are apart."""
    table = link_table(network).separate()
    first, second = np.sort([table.sources, table.targets], axis=0)
    return Links(first, second, table.weights)


class Scorer:
    """Scores one joined network, and the losses of the `links` that may fail.

    Attributes:
        intact: The objective with nothing lost.
        splitting: The indices of the links whose loss makes it infinite.
    """

    def __init__(self, problem: LinkProblem, monitor: Monitor, links: Links | None = None) -> None:
        self._problem, self._monitor = problem, monitor
        self._survivable = self.splitting = np.empty(0, dtype=np.intp)
        self._links = Links(self.splitting, self.splitting, np.empty(0)) if links is None else links
        if count := len(self._links.weights):
            first, second, _ = self._every_link
            counts = problem.importance.values > 0
            cutting, splitting = cutting_links(first, second, problem.leaders, counts)
            self._survivable = np.flatnonzero(~cutting[:count])
            self.splitting = np.flatnonzero(splitting[:count])
        network = factored(problem, monitor, forms=bool(count))
        self.sigma = network.sigma.watched(partial(monitor.checkpoint, _STAGE, 0))
        self._network = replace(network, sigma=self.sigma)
        self.intact = objective_of(problem.criterion, self._network)

    @cached_property
    def forms(self) -> Forms:
        """The forms of the links that may fail."""
        return self._network.forms(self._links)

    def worst_losses(self, most: int) -> tuple[list[ScoredLoss], bool]:
        """The `most` losses that hurt most and cut no node off, and whether that is sure."""
        if not (most and self._survivable.size):
            return [], True
        estimated = self._network.estimated
        tie = TIE / 10 if self._network.work <= _QUICK_FACTOR else _LARGE_TIE
        bounds = self._upper_bounds(self._survivable)
        order = np.argsort(-bounds, kind="stable")
        waiting, bounds = self._survivable[order], bounds[order]
        found: list[ScoredLoss] = []
        unclear: list[tuple[float, int]] = []

        def to_beat() -> float:
            found.sort(key=lambda loss: (-loss.objective, loss.link))
            del found[most:]
            return found[-1].objective * (1 + tie) if len(found) == most else -math.inf

        limit = max(_SHORTLIST, 0 if estimated else int(quotas.LINK_LOSSES / self.intact.work))
        widest = max(min(self.intact.most_rows, _MOST_ENTRIES // self.sigma.nodes), 1)
        quota, done = self._monitor.meter.allow(quotas.LINK_LOSSES), 0
        while done < (needed := len(bounds) if estimated else int((bounds > to_beat()).sum())):
            if done >= limit or (done >= _SHORTLIST and quota.exceeded):
                break
            self._monitor.checkpoint(_STAGE, done / min(needed, limit))
            stop = min(done + min(max(done, _FIRST_ROWS), widest), needed, limit)
            clear, cancelled = self._solved(waiting[done:stop], bounds[done:stop], most, tie)
            found += clear
            unclear += cancelled
            done = stop
        complete = done >= needed
        factors = 0 if estimated else max(most, int(quotas.LINK_LOSSES / self._network.work))
        for tried, (bound, link) in enumerate(sorted(unclear, key=lambda each: -each[0])):
            if bound <= to_beat():
                break
            if tried == factors:
                complete = False
                break
            self._monitor.checkpoint(_STAGE, tried / len(unclear))
            found.append(self._factored_without(link))
        to_beat()
        return found, complete

    def _upper_bounds(self, places: IntArray) -> FloatArray:
        """At least the objective after each of these losses, with a margin for rounding."""
        links, forms = self._links.at(places), Forms(*(each[places] for each in self.forms))
        margins = _MARGIN * self._sizes(links)
        slacks = 1 / links.weights - forms.resistances - margins
        squares = np.maximum(forms.squares, 0) + _MARGIN * forms.square_sizes
        forms = forms._replace(squares=squares, peaks=forms.peaks + margins)
        bounds = self.intact.upper_bounds(links, forms, np.where(slacks > 0, slacks, 1))
        return np.where(slacks > 0, bounds, np.inf)

    def _solved(
        self, places: IntArray, bounds: FloatArray, most: int, tie: float
    ) -> tuple[list[ScoredLoss], list[tuple[float, int]]]:
        """The worst of these losses by a solve each, and an upper bound for each that cancelled."""
        links = self._links.at(places)
        rows, own = self.sigma.times(links.incidence(self.sigma.nodes)), np.arange(len(places))
        slacks = 1 / links.weights - (rows[own, links.first] - rows[own, links.second])
        self._monitor.meter.add(costs.sparse_pass(rows.size))
        errors = _ROUNDING * self._sizes(links)
        usable = slacks > _MARGIN / _ROUNDING * errors
        slacks = np.where(usable, slacks, np.inf)
        rows /= np.sqrt(slacks)[:, None]
        values = np.maximum(self.intact.after(rows), self.intact.value)
        # Rounding moves the slack, and each entry of Σb, by about `errors`.
        rises, mass = self.sigma.importance.squares(rows), self.sigma.importance.mass
        doubts = errors * (rises / slacks + 2 * np.sqrt(rises * mass / slacks))
        clear = usable & (doubts <= tie * values)
        worst = own[clear][np.argsort(-values[clear], kind="stable")[:most]]
        bounds = np.where(usable, np.minimum(bounds, values + doubts), bounds)
        return (
            [
                ScoredLoss(int(places[at]), float(values[at]), self.intact.binding(rows[at]))
                for at in worst
            ],
            list(zip(bounds[~clear].tolist(), places[~clear].tolist(), strict=True)),
        )

    def _factored_without(self, link: int) -> ScoredLoss:
        """One loss from a new factor. The pair's other links are added up, so nothing cancels."""
        rest = self._every_link.at(np.delete(np.arange(len(self._every_link.weights)), link))
        weights = symmetric_weights(self._problem.nodes, *rest)
        network = Network(self._problem.network.labels, weights, _built=True)
        without = factored(replace(self._problem, network=network), self._monitor)
        after = objective_of(self._problem.criterion, without)
        return ScoredLoss(link, max(after.value, self.intact.value), after.binding())

    def _sizes(self, links: Links) -> FloatArray:
        """The size of the entries that cancel in bᵀΣb."""
        return self.sigma.highest[links.first] + self.sigma.highest[links.second]

    @cached_property
    def _every_link(self) -> Links:
        """The links that may fail, followed by what is left of each pair's weight without them."""
        links, pairs, n = self._links, existing_links(self._problem.network), self._problem.nodes
        numbers = pairs.first * n + pairs.second
        order = np.argsort(numbers)
        low, high = np.minimum(links.first, links.second), np.maximum(links.first, links.second)
        places = order[np.searchsorted(numbers, low.astype(np.intp) * n + high, sorter=order)]
        left = pairs.weights - np.bincount(places, links.weights, minlength=len(numbers))
        kept = pairs._replace(weights=left).at(np.flatnonzero(left > _MARGIN * pairs.weights))
        return links.followed_by(kept)
