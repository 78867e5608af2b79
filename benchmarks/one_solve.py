"""Times one question, given as JSON, and prints the fields of a `release.Solve`.

It is run as a script and uses only what the release has too, so that either can be the `engine`.
"""

import json
import sys
import time
from typing import Any

import numpy as np

import engine
from benchmarks.measure import peak_memory


def main(
    source: str,
    count: int,
    mode: str,
    criterion: str = "variance",
    goal: str = "count",
    level: float | None = None,
    time_limit: float | None = None,
) -> None:
    network = engine.generate(source).largest_component
    prices = np.random.default_rng(network.nodes).choice([1.0, 2.0, 4.0], network.nodes)
    goals: dict[str, dict[str, Any]] = {
        "count": {"count": count},
        "spare": {"count": count, "spare": 1},
        "budget": {"budget": 1.5 * count, "cost": prices},
        "tolerance": {"target": level},
    }
    options = {"mode": mode, "criterion": criterion, "time_limit": time_limit, **goals[goal]}
    engine.select(engine.generate("path:5"), 2, criterion=criterion)  # Imports are not timed.
    started = time.perf_counter()
    result = engine.select(network, **options)
    seconds = time.perf_counter() - started
    answer, gap = result.objective, result.gap
    if result.fewest_possible is not None:
        answer, gap = len(result.leaders), 1 - result.fewest_possible / len(result.leaders)
    optimal = result.optimal if result.fewest_possible is None else not gap
    print(json.dumps([seconds, peak_memory(), result.objective, answer, gap, optimal]))


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
