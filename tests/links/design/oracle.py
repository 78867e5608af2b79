"""Designs scored by direct inversion, and the best by trying them all. Nothing is from the engine.

A link is (i, j, weight). A noise-corrupted leader is a link to `GROUND`, and is never lost.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

GROUND = -1


def reached(links, start):
    """The nodes that `links` join to any of `start`."""
    found, size = set(start), -1
    while size != len(found):
        size = len(found)
        found |= {end for i, j, _ in links if i in found or j in found for end in (i, j)}
    return found


def rational_inverse(matrix):
    """The inverse of a positive definite array of fractions, by Gauss and Jordan."""
    size = len(matrix)
    rows = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for at in range(size):
        rows[at] = rows[at] / Fraction(rows[at, at])
        for other in set(range(size)) - {at}:
            rows[other] = rows[other] - rows[other, at] * rows[at]
    return rows[:, size:]


@dataclass(frozen=True)
class Question:
    """What is kept and what may be bought. A design is a list of indices of `items`.

    `held` are the noise-free leaders. With `rational`, Σ is worked out with no rounding.
    """

    importance: tuple
    criterion: str
    kept: tuple
    items: tuple
    prices: tuple
    times: tuple
    held: tuple = ()
    spare: bool = False
    rational: bool = False

    @property
    def nodes(self):
        return len(self.importance)

    @property
    def grounded(self):
        return bool(self.held) or any(j == GROUND for _, j, _ in self.kept + self.items)

    def links(self, design):
        return [*self.kept, *(self.items[item] for item in design)]

    def anchors(self):
        """The nodes from which errors are counted."""
        return {GROUND, *self.held} if self.grounded else {int(np.argmax(self.importance))}

    def cut_off(self, links):
        return set(range(self.nodes)) - reached(links, self.anchors())

    def covariance(self, links):
        """Σ, with zeros for the nodes that are cut off."""
        number, kind = (Fraction, object) if self.rational else (float, float)
        matrix = np.zeros((self.nodes + 1, self.nodes + 1), dtype=kind)
        for i, j, weight in links:
            for row, column, sign in (i, i, 1), (j, j, 1), (i, j, -1), (j, i, -1):
                matrix[row, column] += sign * number(weight)
        free = sorted(reached(links, self.anchors()) - self.anchors())
        sigma, block = np.zeros((self.nodes, self.nodes), dtype=kind), np.ix_(free, free)
        sigma[block] = (rational_inverse if self.rational else np.linalg.inv)(matrix[block])
        if not self.grounded:
            omega = np.array([number(each) for each in self.importance], dtype=kind)
            centre = np.eye(self.nodes, dtype=int).astype(kind) - omega / omega.sum()
            sigma = centre @ sigma @ centre.T
        return sigma.astype(float)

    def value(self, links):
        """The criterion with these links. Only a node with no importance may be cut off."""
        if any(self.importance[node] > 0 for node in self.cut_off(links)):
            return math.inf
        roots = np.sqrt(self.importance)
        weighted = self.covariance(links) * np.outer(roots, roots)
        if self.criterion == "convergence":
            return float(np.linalg.eigvalsh(weighted)[-1])
        return float({"variance": np.sum, "worst": np.max}[self.criterion](weighted.diagonal()))

    def intact(self, links):
        return math.inf if self.cut_off(links) else self.value(links)

    def score(self, links):
        """The objective: with a spare, the highest after any one link is lost."""
        highest = self.intact(links)
        for at, (_, end, _) in enumerate(links):
            if self.spare and end != GROUND and highest < math.inf:
                highest = max(highest, self.value(links[:at] + links[at + 1 :]))
        return highest

    def objective(self, design):
        return self.score(self.links(design))

    def cost(self, design):
        return math.fsum(self.prices[item] for item in design)

    def designs(self, amount=math.inf):
        """Every design that costs at most `amount`."""
        for counts in product(*(range(times + 1) for times in self.times)):
            design = [item for item, count in enumerate(counts) for _ in range(count)]
            if self.cost(design) <= amount * (1 + 1e-12):
                yield design

    def optimum(self, amount):
        return min(map(self.objective, self.designs(amount)))
