"""The items that a brief offers, as a `Circuit`, and the way back from a design to its network."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.links.brief import Brief
from engine.links.candidates import EveryPair, Links
from engine.links.design.circuit import Circuit
from engine.links.design.recent import Recent
from engine.links.design.sample import sampled_pairs
from engine.links.problem import LinkProblem
from engine.links.scoring import LinkScore, Scorer, circuits, score
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import InputError
from engine.model.network import Network, symmetric_weights
from engine.model.settings import NOISE_FREE
from engine.model.work import costs
from engine.model.work.progress import Monitor

MOST_PAIRS = 520_000  # Of more pairs than this, the search sees a sample.
MOST_ITEMS = 5_000_000
_SCORES = 200  # that are remembered


class Purchase(NamedTuple):
    """A design in the terms of its brief: the numbers of its candidates, and the nodes it buys."""

    candidates: IntArray
    leaders: IntArray


class Stock:
    """Everything that may be bought. What costs nothing can only help, and so is always taken.

    Attributes:
        by_cost: Whether the amounts are money. If not, they are numbers of links.
        highest: The largest amount that the items are enough for. The frontier goes no further.
        is_sample: Whether there are candidates that are no items.
        is_moot: Whether every joined design has the objective 0, as no node that counts can err.
        nodes: For each node of the circuit but the ground, its number in the network.
    """

    def __init__(self, brief: Brief, monitor: Monitor) -> None:
        self.brief, self._monitor, problem = brief, monitor, brief.problem
        self.by_cost = brief.count is None and brief.prices is not None
        given = brief.budget if brief.count is None else brief.count
        self.highest = math.inf if given is None else 2 * given + 4 * (not self.by_cost)
        numbers = self._offered()
        self.is_sample = len(numbers) < brief.candidates.size
        numbers = np.repeat(numbers, self._copies(numbers))
        prices = self.link_prices(numbers) if self.by_cost else np.ones(len(numbers))
        fees = np.empty(0) if problem.costs is None else problem.costs[brief.buyable]
        self._free = Purchase(numbers[prices == 0], brief.buyable[fees == 0])
        self._paid = paid = Purchase(numbers[prices > 0], brief.buyable[fees > 0])
        self._scores = Recent[LinkScore](_SCORES)

        grounded = bool(problem.leaders or brief.buyable.size)
        exact = problem.leaders if problem.mode == NOISE_FREE else ()
        self.nodes = np.setdiff1d(np.arange(problem.nodes), exact)
        self._places = np.full(problem.nodes, len(self.nodes))
        self._places[self.nodes] = np.arange(len(self.nodes))
        self._kept = circuits(problem.network)
        links = self._kept.followed_by(brief.candidates.take(self._free.candidates))
        noisy = np.setdiff1d(problem.leaders, exact).astype(np.intp)
        anchors = np.append(noisy, self._free.leaders)
        importance = np.append(problem.importance.values[self.nodes], [0.0] * grounded)
        self.is_moot = int(np.count_nonzero(importance)) < 2 - grounded
        self.circuit = Circuit(
            importance=importance,
            grounded=grounded,
            quantity=problem.criterion.quantity,
            losses=problem.losses,
            kept=self._in_circuit(links, anchors),
            kept_may_fail=np.arange(len(links.weights) + len(anchors)) < len(links.weights),
            items=self._in_circuit(brief.candidates.take(paid.candidates), paid.leaders),
            may_fail=np.arange(len(paid.candidates) + len(paid.leaders)) < len(paid.candidates),
            prices=np.append(prices[prices > 0], fees[fees > 0]),
            is_repeat=np.append(
                np.diff(paid.candidates, prepend=-1) == 0, np.zeros(len(paid.leaders), np.bool_)
            ),
            unlisted=self._unlisted(prices),
        )

    def link_prices(self, numbers: IntArray) -> FloatArray:
        """The prices of these candidates, which must have some."""
        prices = self.brief.prices
        assert prices is not None
        return prices[numbers] if isinstance(prices, np.ndarray) else np.full(len(numbers), prices)

    def purchase(self, design: IntArray) -> Purchase:
        """What the design has, in its order, after what is free."""
        (links, leaders), count = self._paid, len(self._paid.candidates)
        return Purchase(
            np.append(self._free.candidates, links[design[design < count]]),
            np.append(self._free.leaders, leaders[design[design >= count] - count]),
        )

    def problem(self, purchase: Purchase) -> tuple[LinkProblem, Links]:
        """The problem whose network and leaders have the purchase, and its links one by one."""
        problem = self.brief.problem
        links = self._kept.followed_by(self.brief.candidates.take(purchase.candidates))
        weights = symmetric_weights(problem.nodes, *links)
        network = Network(problem.network.labels, weights, _built=True)
        leaders = tuple(sorted((*problem.leaders, *purchase.leaders.tolist())))
        return replace(problem, network=network, leaders=leaders), links

    def score(self, purchase: Purchase) -> LinkScore:
        """The exact score, with any losses. Its `worst` is a place among the links of `problem`."""
        key = b"|".join(each.tobytes() for each in purchase)
        return self._scores.get(key, lambda: self._scored(purchase))

    def objective(self, design: IntArray) -> float:
        return objective_of(self.score(self.purchase(np.sort(design))))

    def worst_losses(self, design: IntArray, most: int, above: float) -> IntArray:
        """Places in `circuit.links(design)` of the worst losses that give more than `above`."""
        problem, links = self.problem(self.purchase(design))
        self._monitor.meter.add(costs.design_score(problem.nodes))
        losses = Scorer(problem, self._monitor, links).worst_losses(most)[0]
        places = np.flatnonzero(self.circuit.at_risk(design))
        return places[[loss.link for loss in losses if loss.objective > above]]

    def _scored(self, purchase: Purchase) -> LinkScore:
        problem, links = self.problem(purchase)
        if self.circuit.grounded and not problem.leaders:  # Nothing ties it to the truth yet.
            nowhere, none = np.full(problem.nodes, np.inf), np.empty(0, dtype=np.intp)
            return LinkScore(math.inf, nowhere, 0.0, None, None, math.inf, none)
        self._monitor.meter.add(costs.design_score(problem.nodes))
        return score(problem, self._monitor, links if problem.losses else None)

    def _offered(self) -> IntArray:
        """The numbers of the candidates that become items."""
        brief, candidates = self.brief, self.brief.candidates
        if not isinstance(candidates, EveryPair):
            return np.arange(candidates.size)
        if candidates.size <= MOST_PAIRS:
            return candidates.starting_at(np.arange(brief.problem.nodes))
        return sampled_pairs(brief, candidates, self._monitor)

    def _copies(self, numbers: IntArray) -> IntArray:
        """How often each candidate can be taken: `times`, or as often as `highest` pays for."""
        most = np.full(len(numbers), float(self.brief.times))
        if self.highest < math.inf:
            prices = self.link_prices(numbers) if self.by_cost else np.ones(len(numbers))
            paid = np.floor(self.highest * (1 + 2 * SUM_ROUNDING) / np.where(prices, prices, 1))
            most = np.where(prices, np.clip(paid, 1, most), most)
        if most.sum() > max(MOST_ITEMS, len(numbers)):
            raise InputError(
                f"{len(numbers):,} candidates, each up to {most.max():,.0f} times, are more than "
                f"the {MOST_ITEMS:,} that fit. Allow fewer times (--times), or fewer pairs."
            )
        return most.astype(np.intp)

    def _unlisted(self, prices: FloatArray) -> float:
        if not self.is_sample:
            return 0.0
        return self.brief.candidates.heaviest / prices[0] if prices[0] else math.inf

    def _in_circuit(self, links: Links, leaders: IntArray) -> Links:
        """These links by the circuit's numbers, and then a link to the ground for each leader."""
        ground = np.full(len(leaders), len(self.nodes))
        return Links(
            np.append(self._places[links.first], self._places[leaders]),
            np.append(self._places[links.second], ground),
            np.append(links.weights, 1 / self.brief.problem.softness[leaders]),
        )


def objective_of(scored: LinkScore) -> float:
    """The objective after the worst loss that was scored: infinite if one cuts a node off."""
    return math.inf if scored.splitting.size else max(scored.after_loss, 0.0)
