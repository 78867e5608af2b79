"""Designs from a pool: the reference cases, and 10⁴ nodes with 10⁵ candidates."""

import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import engine
from benchmarks.measure import alone, cases, duration, path_of, peak_memory, table, timed
from engine.cli.main import leaders

_NODES, _CANDIDATES = 10_000, 100_000
_LARGE: dict[str, tuple[bool, dict[str, Any]]] = {
    "Near pairs, 15,000 links": (True, {"count": 15_000}),
    "Near pairs, 15,000 links, convergence": (True, {"count": 15_000, "criterion": "convergence"}),
    "Near pairs, the cheapest with every node within 5 mm": (
        True,
        {"tolerance": 5, "criterion": "worst", "link_cost": "price"},
    ),
    "Near pairs, 15,000 links, a spare": (True, {"count": 15_000, "spare": 1}),
    "Near pairs, the cheapest with every node within 6 mm, a spare": (
        True,
        {"tolerance": 6, "criterion": "worst", "link_cost": "price", "spare": 1},
    ),
    "Near pairs, a budget for links and leaders": (
        True,
        {"budget": 2_500_000, "link_cost": "price", "cost": 1_500, "leader_error": 2},
    ),
    "Random pairs, 15,000 links": (False, {"count": 15_000}),
}


def answer_to(arguments: str) -> dict[str, Any]:
    """The JSON document of `leaders link` with a case's arguments."""
    words = [str(path_of(word)) if "/" in word else word for word in shlex.split(arguments)]
    with redirect_stdout(printed := io.StringIO()), redirect_stderr(io.StringIO()):
        leaders.main(["link", *words, "--json"], standalone_mode=False)
    document: dict[str, Any] = json.loads(printed.getvalue())
    return document


def figure_and_bound(answer: dict[str, Any]) -> tuple[float, float]:
    """What was made small, and its lower bound: the objective or, for a target, the amount."""
    if answer["target"] is None:
        return answer["objective"], answer["lower_bound"]
    if answer["cheapest_possible"] is None:
        return len(answer["links"]), answer["fewest_possible"]
    return answer["cost"], answer["cheapest_possible"]


def against_the_best_known() -> str:
    # This calls every compiled loop, so that none is compiled or loaded on the clock.
    engine.add_links(engine.generate("lattice:30x30"), 1_000, keep="none", spare=1)
    rows, excesses, gaps, notes = [], [], [], ""
    for case in cases("design.tsv"):
        seconds, answer = timed(partial(answer_to, case["args"]))
        (figure, bound), best = figure_and_bound(answer), float(case["best"])
        excesses.append(figure / best - 1)
        gaps.append(1 - bound / figure)
        greedy = f"{float(case['greedy']) / best - 1:+.1%}" if case["greedy"] else ""
        shares = f"{excesses[-1]:+.2%}", greedy, f"{bound / float(case['bound']):.1%}"
        rows.append([case["name"], f"{figure:.6g}", *shares, f"{gaps[-1]:.1%}", duration(seconds)])
        if case["mac"]:
            notes += f" On {case['name']}, λ₂ is {float(case['mac']) / figure - 1:.1%} above MAC's."
    header = "Case|Found|Over the best known|Plain pruning, over|Of the plain bound|Gap|Time"
    large = [[name, *alone(_at_size, name)] for name in _LARGE]
    return (
        f"{table(header.split('|'), rows)}\n\nThe mean is {np.mean(excesses):+.2%} from the best "
        f"known, and the worst {max(excesses):+.2%}. The mean gap is {np.mean(gaps):.1%}."
        f"{notes}\n\n"
        + table(["10,000 nodes and 100,000 candidates", "Gap", "Time", "Memory"], large)
    )


def _at_size(name: str) -> tuple[str, str, str]:
    is_near, keywords = _LARGE[name]
    pool = _pool(is_near)
    seconds, result = timed(lambda: engine.add_links(pool, keep="none", **keywords))
    figure, bound = figure_and_bound(result.to_dict())
    return f"{1 - bound / figure:.0%}", duration(seconds), f"{peak_memory() / 1e9:.1f} GB"


def _pool(is_near: bool) -> engine.Network:
    """Stations about 4 km apart, with an error and a price that grow with a baseline's length."""
    rng = np.random.default_rng(1)
    points = rng.random((_NODES, 2)) * 4 * _NODES**0.5
    near = np.asarray(KDTree(points).query(points, 20)[1])[:, 1:]
    others = near if is_near else rng.integers(_NODES, size=near.shape)
    pairs = np.sort(np.column_stack([np.tile(np.arange(_NODES), 19), others.T.ravel()]), axis=1)
    pairs = pairs[np.sort(np.unique(pairs, axis=0, return_index=True)[1])]
    first, second = pairs[pairs[:, 0] != pairs[:, 1]][:_CANDIDATES].T
    km = np.linalg.norm(points[first] - points[second], axis=1)
    columns = {"sigma (mm)": np.hypot(3, km / 2), "price": np.round(100 + 10 * km)}
    frame = pd.DataFrame({"from": first, "to": second, **columns})
    return engine.read(frame.to_csv(index=False).encode())
