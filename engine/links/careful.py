"""J for any links on a small network, by an inverse that keeps its digits whatever the weights."""

import math

import numpy as np

from engine.linalg.grounded import covariance, pinned_inverse
from engine.links.candidates import Links
from engine.links.joining import joins_all
from engine.links.question import Setting
from engine.model.work import costs

_HALVINGS = 4  # Uneven weights make the inverse go by halves, at this many times the cost.


def careful_work(setting: Setting) -> float:
    """What one call of `careful_objective` costs."""
    return _HALVINGS * costs.inverse(setting.problem.nodes)


def careful_objective(setting: Setting, links: Links) -> float:
    """J with these links added, which is infinite if they leave a piece adrift."""
    if not joins_all(setting, links):
        return math.inf
    problem, importance = setting.problem, setting.problem.importance
    weights = problem.network.weights.toarray()
    np.add.at(weights, (links.first, links.second), links.weights)
    np.add.at(weights, (links.second, links.first), links.weights)
    if setting.leaders:
        return importance.total(covariance(weights, problem.softness, setting.leaders).diagonal())
    pinned = pinned_inverse(weights, [importance.centre(weights.sum(axis=1))])
    return importance.total(pinned.diagonal() - importance.means(pinned)[:, 0])
