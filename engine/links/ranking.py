"""The order in which the chosen links are listed."""

import numpy as np

from engine.links.candidates import Links
from engine.links.covariance import Covariance
from engine.links.task import LinkTask, Scored
from engine.links.updates import span_of, update_work
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.work import costs, quotas

_STEP_WORK = 3e-4  # for each link, which includes the check that the rest keep J finite
_MOST_ERROR = 1e-6  # relative, in a loss by which the links are ranked


def is_affordable(task: LinkTask, scored: Scored) -> bool:
    """Whether there are links to rank, and time to rank them and to score the new order."""
    if (count := task.count) == 1:
        return False
    ends, monitor = len(task.candidates.take(scored.chosen).renumbered()[0]), task.monitor
    work = 3 * update_work(scored.sigma, count, ends) + 10 * costs.inverse(count)
    work += count * _STEP_WORK
    return work <= quotas.LINK_RANKING_AFTER_STOP if monitor.cancelled else monitor.may_begin(work)


@np.errstate(all="ignore")  # Losses that have cancelled can overflow.
def ranked(task: LinkTask, scored: Scored) -> IntArray:
    """Repeatedly take away the link that is missed least. The last link left is listed first.

    The links that it takes to join the components are never taken away.
    """
    problem, monitor, count, chosen = task.problem, task.monitor, task.count, np.sort(scored.chosen)
    links = task.candidates.take(chosen)
    losses, left, gone = _Losses(scored.sigma, links), np.arange(count), list[int]()
    needed, work_left, exact = np.zeros(count, dtype=np.bool_), quotas.LINK_RANKING, True
    while len(left) > max(problem.joins, 1):
        free = left[~needed[left]]
        rises, accurate = losses.of(free)
        exact &= accurate
        work = len(free) * task.inverse_work
        if not (exact or monitor.cancelled) and work <= work_left and monitor.may_begin(work):
            work_left -= work
            others = (links.at(left[left != link]) for link in free)
            rises = np.array([task.objective_by_inverse(rest) for rest in others])
        for link in free[np.argsort(rises, kind="stable")].tolist():
            needed[link] = not problem.is_joined_by(links.at(left[left != link]))
            if not needed[link]:
                break
        losses.remove(link)
        left = left[left != link]
        gone.append(link)
    return chosen[[*left, *gone[::-1]]]


class _Losses:
    """Losing a link raises J by Cₑₑ/Kₑₑ, where K = W − WBᵀΣBW and C = WBᵀΣΩΣBW.

    Each loss takes t·kᵀ from K, and t·cᵀ + c·tᵀ from C. Only the rows in use are formed.
    """

    def __init__(self, sigma: Covariance, links: Links) -> None:
        span, weights = span_of(sigma, links), links.weights
        c = sigma.importance.weighted(span.rows) @ span.rows.T
        c = c if span.mix is None else span.mix @ c @ span.mix.T
        self._k = np.diag(weights) - span.across(links) * np.outer(weights, weights)
        self._c, errors = c * np.outer(weights, weights), sigma.column_errors
        self._errors = weights * (EPSILON + weights * (errors[links.first] + errors[links.second]))
        self._k_diagonal, self._c_diagonal = self._k.diagonal().copy(), self._c.diagonal().copy()
        self._rows, self._done = np.zeros((3, len(weights), len(weights))), 0

    def of(self, links: IntArray) -> tuple[FloatArray, bool]:
        """How far J rises without each of these links, and whether all have kept their digits."""
        slack, errors = self._k_diagonal[links], self._errors[links]
        rises = np.maximum(self._c_diagonal[links], 0) / np.maximum(slack, errors)
        return rises, bool((errors <= _MOST_ERROR * slack).all())

    def remove(self, link: int) -> None:
        t_rows, k_rows, c_rows = self._rows[:, : self._done]
        k = self._k[link] - t_rows[:, link] @ k_rows
        t = k / max(self._k_diagonal[link], self._errors[link])
        c = self._c[link] - t_rows[:, link] @ c_rows - c_rows[:, link] @ t_rows
        c -= c[link] / 2 * t
        self._rows[:, self._done] = t, k, c
        self._done += 1
        self._k_diagonal -= t * k
        self._c_diagonal -= 2 * t * c
