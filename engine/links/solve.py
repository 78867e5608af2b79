"""`add_links`: check what was asked, run the plan, and return the answer."""

import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from engine.files import read
from engine.linalg.threads import one_thread
from engine.links.candidates import NEW
from engine.links.plan import PLAN, LinkRun
from engine.links.problem import pose_links
from engine.links.question import candidates_of, check_count, given_weight
from engine.links.result import LinkResult
from engine.links.task import LinkTask
from engine.model.checks import as_float, whole
from engine.model.columns.units import error_in
from engine.model.settings import ALL, AUTO, NOISE_CORRUPTED, PerNode
from engine.model.work.log import stage_printer
from engine.model.work.progress import Monitor, ProgressCallback
from engine.plans.plan import run

_SHARED = "mode kappa importance important components model leader_error seed time_limit".split()  # noqa: SIM905


def add_links(
    network: Any,
    count: int,
    *,
    leaders: Iterable[object] = (),
    candidates: str | os.PathLike[str] | Iterable[Any] = NEW,
    candidate_options: Mapping[str, Any] | None = None,
    within: float | None = None,
    link_weight: float | None = None,
    link_error: float | str | None = None,
    mode: str = NOISE_CORRUPTED,
    kappa: PerNode = "degree",
    importance: PerNode | None = None,
    important: Iterable[object] = (),
    components: str = ALL,
    model: str = AUTO,
    leader_error: PerNode | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    verbose: bool = False,
) -> LinkResult:
    """Choose `count` links that lower J most, and bound the best J possible.

    The options from `mode` on are those of `select`, except that `components` is "all" by default.

    Args:
        network: A Network, or anything that `read` takes.
        count: The number of links to add.
        leaders: The leaders' labels. With none, J = tr L⁺: all differences' variance, over n.
        candidates: "new" for the pairs that have no link, "existing" for those that have one,
            "all", a file or DataFrame of pairs, or a list of (a, b) or (a, b, weight). Each is
            taken at most once, so list a pair twice to allow two.
        candidate_options: For a file, any of these keywords of `read`: weights, weight_column,
            format, sheet, header, decimal, columns and skip_invalid. What they leave open follows
            the network: its labels, the meaning of its weights, and its unit.
        within: Only pairs this close, in metres for latitude and longitude.
        link_weight: The weight of a candidate that is not listed with its own. By default the
            median of the network's weights, and for an existing link the weight that it has.
        link_error: In place of `link_weight`: a standard error σ, so that the weight is 1/σ².
            It can have a unit, as in "1.5 mm".

    Returns:
        A `LinkResult`: the `links`, J `before` them and with them (`objective`), a `lower_bound`
        on J for any `count` candidates, and the `network` with the links in it.

    Raises:
        InputError: The input cannot be used. The message says why, and what would do.
        Stopped: `progress` stopped the work before there was any answer.

    Example:
        >>> import engine
        >>> result = engine.add_links(engine.generate("path:5"), 1)
        >>> result.links, result.verdict
        ((('1', '5'),), 'proved optimal')
        >>> round(result.before, 6), round(result.objective, 6)
        (4.0, 2.0)
    """
    keywords, started = dict(locals()), time.monotonic()
    problem = pose_links(read(network), leaders, keywords)
    error, converted = error_in(problem.network.unit, link_error, "link error")
    count, weight = whole(count, "number of links", 1), given_weight(link_weight, error)
    allowed, notices = candidates_of(problem, candidates, within, weight, candidate_options)
    check_count(count, allowed, problem.nodes)
    problem = replace(problem, notices=(*problem.notices, *converted, *notices))
    monitor = Monitor(progress, problem.settings.time_limit, started, stage_printer(verbose))
    asked = {
        "count": count,
        "leaders": tuple(problem.network.labels[node] for node in problem.leaders),
        "candidates": os.fspath(candidates) if isinstance(candidates, str | os.PathLike) else None,
        "within": as_float(within),
        "link_weight": as_float(link_weight),
        "link_error": as_float(error),
        **{name: getattr(problem.settings, name) for name in _SHARED},
    }
    with one_thread():
        solving = LinkRun(LinkTask(problem, allowed, count, monitor))
        run(PLAN, solving, solving.best)
        return solving.best.result(asked)
