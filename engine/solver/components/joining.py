"""The score of the whole network, from those of its components."""

import math

import numpy as np

from engine.model.arrays import BoolArray, IntArray
from engine.model.choice import TIE, Score, first_highest


def joined_score(
    groups: list[IntArray], scores: list[Score], leading: BoolArray, *, adds_up: bool
) -> Score:
    """Join the `scores` of the components with the nodes `groups`: by sum, or else by maximum."""
    if any(score.intact for score in scores):
        return _with_spare(groups, scores, leading, adds_up)
    objectives = np.array([score.objective for score in scores])
    total = math.fsum(objectives) if adds_up else float(objectives.max())
    variances, gains, losses, mode = np.zeros((4, len(leading)))
    second = float(np.partition(objectives, -2)[-2])
    for nodes, score in zip(groups, scores, strict=True):
        variances[nodes], leaders = score.variances, nodes[leading[nodes]]
        if adds_up:
            gains[nodes], losses[leaders] = score.gains, score.losses + (total - score.objective)
            continue
        losses[leaders] = np.maximum(score.losses, total)
        if score.objective >= total * (1 - TIE):
            gains[nodes] = np.minimum(score.gains, total - second)
            mode[nodes] = 0 if score.slowest_mode is None else score.slowest_mode
    error = math.hypot(*(score.error for score in scores))
    binding = _binding(groups, scores, first_highest(objectives))
    notices = tuple(dict.fromkeys(line for score in scores for line in score.notices))
    return Score(
        total,
        variances,
        gains,
        losses[leading],
        error,
        mode if mode.any() else None,
        notices,
        binding=binding,
    )


def _with_spare(
    groups: list[IntArray], scores: list[Score], leading: BoolArray, adds_up: bool
) -> Score:
    """Join the scores when one leader is lost: all components but its own stay intact."""
    whole = [score.intact or score for score in scores]
    intact = joined_score(groups, whole, leading, adds_up=adds_up)
    rests = np.array([intact.objective - score.objective if adds_up else 0 for score in whole])
    after = rests + [score.objective for score in scores]  # with the loss in each component
    gains, ranked = np.zeros(len(leading)), np.sort(after)
    for nodes, score, own, value in zip(groups, scores, whole, after, strict=True):
        elsewhere = ranked[-2] if value == ranked[-1] else ranked[-1]
        gains[nodes] = ranked[-1] - np.maximum(value - score.gains, elsewhere - own.gains * adds_up)
    binding = _binding(groups, scores, first_highest(after))
    return intact._replace(
        objective=float(ranked[-1]), gains=gains.clip(0), binding=binding, intact=intact
    )


def _binding(groups: list[IntArray], scores: list[Score], worst: int) -> int | None:
    place = scores[worst].binding
    return None if place is None else int(groups[worst][place])
