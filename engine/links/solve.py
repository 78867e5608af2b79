"""`add_links`: check what was asked, and answer it."""

import os
import time
from collections.abc import Iterable, Mapping
from typing import Any

from engine.linalg.threads import one_thread
from engine.links.answer import answered
from engine.links.candidates import USUAL
from engine.links.posing.briefing import briefed
from engine.links.result import LinkResult
from engine.model.criteria import VARIANCE
from engine.model.errors import explained_by
from engine.model.settings import ALL, AUTO, NOISE_CORRUPTED, PerNode
from engine.model.wording import cautions
from engine.model.work.log import stage_printer
from engine.model.work.progress import Monitor, ProgressCallback


def add_links(
    network: Any,
    count: int | None = None,
    *,
    budget: float | str | None = None,
    tolerance: float | str | None = None,
    target: float | None = None,
    target_rate: float | None = None,
    keep: str = ALL,
    criterion: str = VARIANCE,
    leaders: Iterable[object] = (),
    leaders_from: Any = None,
    candidates: str | os.PathLike[str] | Iterable[Any] | None = USUAL,
    candidate_options: Mapping[str, Any] | None = None,
    within: float | None = None,
    link_weight: float | None = None,
    link_error: float | str | None = None,
    link_error_per_km: float | str | None = None,
    link_error_per_root_km: float | str | None = None,
    link_cost: float | str | None = None,
    cost: PerNode | None = None,
    eligible: PerNode | None = None,
    forbid: Iterable[object] = (),
    spare: int = 0,
    times: int = 1,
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
    """Choose the links that make the error smallest, and bound the best possible.

    Give one goal: `count`, `budget`, `tolerance`, `target` or `target_rate`. The options from
    `mode` on are those of `select`, except that `components` is "all" by default.

    Args:
        network: A Network, or anything that `read` takes. A list of names or of points will do.
        count: The number of links to choose.
        budget: The most that the links, and any leaders that are bought, may cost together.
        tolerance: The error to reach with the fewest links, or with prices the cheapest. It can
            have a unit, as in "5 mm".
        target, target_rate: The same for the objective itself, or for the rate of convergence.
        keep: The network's links that stay: "all", "none", or a link column of yes and no.
        criterion: "variance", "worst" or "convergence", as in `select`.
        leaders: The leaders' labels. With none, J = tr L⁺: all differences' variance, over n.
        leaders_from: In place of `leaders`: a result, or the file of one, whose leaders are taken.
        candidates: By default the links that are not kept or, if there are none, "new". That is
            the pairs with no kept link; "existing" is the network's links, and "all" is every
            pair. Or a file or DataFrame of pairs, or a list of (a, b), (a, b, weight) or
            (a, b, weight, price).
        candidate_options: For a file, any of these keywords of `read`: weights, weight_column,
            format, sheet, header, decimal, columns and skip_invalid. What they leave open follows
            the network: its labels, the meaning of its weights, and its unit.
        within: Only pairs this close, in metres for latitude and longitude.
        link_weight: The weight of a candidate that is not listed with its own. By default the
            median of the network's weights, and for an existing link the weight that it has.
        link_error: In place of `link_weight`: a standard error σ, so that the weight is 1/σ².
            It can have a unit, as in "1.5 mm".
        link_error_per_km, link_error_per_root_km: Parts a and b of that error that grow with the
            link's length: σ² = link_error² + (a·km)² + b²·km. The first can be as in "1 ppm".
        link_cost: The price of a candidate: a column of the candidates, a number, or "distance".
        cost: The price of making each node a leader, so that leaders are bought too.
        eligible, forbid: Which nodes can be bought, and which cannot, as in `select`.
        spare: With 1, the objective is its highest value after any one link is lost.
        times: How often one candidate may be taken.

    Returns:
        A `LinkResult`: the `links`, the objective `before` them and with them (`objective`), a
        `lower_bound` on it for any such choice, and the `network` with the links in it.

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
    brief = briefed(keywords)
    problem = brief.problem
    monitor = Monitor(progress, problem.settings.time_limit, started, stage_printer(verbose))
    with one_thread(), explained_by(lambda: cautions(problem.notices)):
        return answered(brief, monitor)
