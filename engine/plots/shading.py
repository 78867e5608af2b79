"""What the nodes' colours and sizes stand for in a picture of a result."""

from collections.abc import Sequence

import numpy as np

from engine.model.arrays import FloatArray
from engine.model.measure import measure_of
from engine.model.phrases import error_title, variance_title
from engine.model.results import Result
from engine.model.wording import squared, titled

SLOWEST = "Slowest mode"
_SMALLEST, _LARGEST = 0.45, 1.6  # times a node's usual size


def colouring(results: Sequence[Result]) -> str:
    """The title of the values to colour nodes by: the slowest mode if every result has one.

    Otherwise it is the error, so that the results can always share a colour scale.
    """
    if all(result.slowest_mode is not None for result in results):
        return SLOWEST
    return error_title(results[0])


def node_values(result: Result) -> dict[str, FloatArray]:
    """The numbers that a result has for each node, such as its error, by their title."""
    slowest = {} if result.slowest_mode is None else {SLOWEST: result.slowest_mode}
    costs = {} if result.costs is None else {"Cost": result.costs}
    spread = {error_title(result): result.variances**0.5, variance_title(result): result.variances}
    return {**spread, **slowest, saving_title(result): result.gains, **costs}


def saving_title(result: Result) -> str:
    """The title of how far the objective would fall if each node led too."""
    measure = measure_of(result)
    return titled(f"Fall in {measure.symbol_title} if it led", squared(measure.unit))


def follower_values(result: Result, title: str) -> FloatArray:
    """The followers' finite values under `title`. In a leaderless component, none is finite."""
    values = np.delete(node_values(result)[title], list(map(result.network.index, result.leaders)))
    return values[np.isfinite(values)]


def size_factors(importance: FloatArray) -> FloatArray:
    """Factors for the nodes' diameters: area grows with importance, from a dot that still shows."""
    return np.asarray(_SMALLEST + (_LARGEST - _SMALLEST) * np.sqrt(importance / importance.max()))
