"""The order in which the chosen links are listed."""

import numpy as np

from engine.links.candidates import Links
from engine.links.careful import careful_objective, careful_work
from engine.links.covariance import Covariance
from engine.links.joining import joins_all
from engine.links.question import Setting
from engine.links.updates import span_of, update_work
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.work import costs

_CAREFUL_WORK = 1.0  # on inverses, where the formula cancels
_STEP_WORK = 3e-4  # for each link, which includes the check that the rest join the pieces
_MOST_BLUR = 1e-6  # of a loss, for the formula to rank by it


def ranking_work(sigma: Covariance, links: Links) -> float:
    """What it costs to rank the links, and to find J after each in the new order."""
    count, ends = len(links.weights), len(links.renumbered()[0])
    return 3 * update_work(sigma, count, ends) + 10 * costs.inverse(count) + count * _STEP_WORK


def ranked(setting: Setting, sigma: Covariance, links: Links) -> IntArray:
    """Take away the link that is missed least, again and again. Returns them last to go first.

    Σ includes the links. Those that it takes to join the pieces are never taken away.
    """
    count = len(links.weights)
    losses, left, gone = _Losses(sigma, links), np.arange(count), list[int]()
    needed, spare, exact = np.zeros(count, dtype=np.bool_), _CAREFUL_WORK, True
    while len(left) > max(setting.joins, 1):
        free = left[~needed[left]]
        rises, clear = losses.of(free)
        exact &= clear
        work, monitor = len(free) * careful_work(setting), sigma.monitor
        if not (exact or monitor.cancelled) and work <= spare and monitor.may_begin(work):
            spare -= work
            others = (links.at(left[left != link]) for link in free)
            rises = np.array([careful_objective(setting, rest) for rest in others])
        for link in free[np.argsort(rises, kind="stable")].tolist():
            needed[link] = not joins_all(setting, links.at(left[left != link]))
            if not needed[link]:
                break
        losses.remove(link)
        left = left[left != link]
        gone.append(link)
    return np.array([*left, *gone[::-1]], dtype=np.intp)


class _Losses:
    """Losing a link raises J by Cₑₑ/Kₑₑ, where K = W − WBᵀΣBW and C = WBᵀΣΩΣBW.

    Each loss takes t·kᵀ from K, and t·cᵀ + c·tᵀ from C. Only the rows in use are formed.
    """

    def __init__(self, sigma: Covariance, links: Links) -> None:
        span, weights = span_of(sigma, links), links.weights
        c = sigma.importance.weighted(span.rows) @ span.rows.T
        c = c if span.mix is None else span.mix @ c @ span.mix.T
        self._k = np.diag(weights) - span.across(links) * np.outer(weights, weights)
        self._c, blur = c * np.outer(weights, weights), sigma.blur
        self._blur = weights * (EPSILON + weights * (blur[links.first] + blur[links.second]))
        self._k_diagonal, self._c_diagonal = self._k.diagonal().copy(), self._c.diagonal().copy()
        self._rows, self._done = np.zeros((3, len(weights), len(weights))), 0

    def of(self, links: IntArray) -> tuple[FloatArray, bool]:
        """How far J rises without each of these links, and whether all have kept their digits."""
        slack, blur = self._k_diagonal[links], self._blur[links]
        rises = np.maximum(self._c_diagonal[links], 0) / np.maximum(slack, blur)
        return rises, bool((blur <= _MOST_BLUR * slack).all())

    def remove(self, link: int) -> None:
        t_rows, k_rows, c_rows = self._rows[:, : self._done]
        k = self._k[link] - t_rows[:, link] @ k_rows
        t = k / max(self._k_diagonal[link], self._blur[link])
        c = self._c[link] - t_rows[:, link] @ c_rows - c_rows[:, link] @ t_rows
        c -= c[link] / 2 * t
        self._rows[:, self._done] = t, k, c
        self._done += 1
        self._k_diagonal -= t * k
        self._c_diagonal -= 2 * t * c
