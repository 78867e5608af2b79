"""`add_links`: check what was asked, run the stages, and state the answer."""

import math
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.files import read
from engine.linalg.threads import one_thread
from engine.links.candidates import NEW, Candidates, Links
from engine.links.covariance import Covariance, covariance_of
from engine.links.editing import with_gains, with_links
from engine.links.joining import joining_links
from engine.links.proof.bound import Bound
from engine.links.proof.exact import Enumeration
from engine.links.question import Setting, candidates_of, given_weight, link_settings, setting_of
from engine.links.result import LinkResult
from engine.links.search import Search
from engine.model.arrays import FloatArray
from engine.model.checks import as_float, whole
from engine.model.choice import TIE
from engine.model.errors import InputError, Stopped
from engine.model.settings import ALL, AUTO, NOISE_CORRUPTED, PerNode, variance_factor
from engine.model.wording import counted
from engine.model.work import costs
from engine.model.work.progress import Monitor, ProgressCallback

_MOST_LINKS = 1_000
_MOST_ENTRIES = 5e7  # links × nodes; a state holds about four such arrays

# The work of each stage, and the least number of solves that it gets where those are slow.
_SEARCH, _SEARCH_SOLVES = 3.0, 600
_MODES, _MODE_SOLVES = 1.5, 300
_RELAXATION, _RELAXATION_SOLVES = 3.0, 12_000
_MOST_RELAXATION = 8.0
_PROOF = 3.0
_ITERATIVE_SHARE = 0.4  # of those solves, where there is no factor and each costs far more
_PATIENCE = 6  # rounds of search with no gain
_CONFIRM = 0.3  # what a fresh inverse for the last digits may cost
_TIME_BUYS = 5  # times the usual patience, under a time limit
_SHARED = "mode kappa importance important components model leader_error seed time_limit".split()  # noqa: SIM905


def add_links(
    network: Any,
    count: int,
    *,
    leaders: Iterable[object] = (),
    candidates: str | os.PathLike[str] | Iterable[Any] = NEW,
    within: float | None = None,
    link_weight: float | None = None,
    link_error: float | None = None,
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
) -> LinkResult:
    """Choose `count` links that lower J most, and bound the best J possible.

    The options from `mode` on are those of `select`, but that "all" the components are the default.

    Args:
        network: A Network, or anything that `read` takes.
        leaders: Their labels. With none, J = tr L⁺: the variance of all differences, over n.
        candidates: "new" for the pairs that have no link, "existing" for those that have one,
            "all", a file of pairs, or a list of (a, b) or (a, b, weight). Each is taken at most
            once, so list a pair twice to allow two.
        within: Only pairs this close, in metres for latitude and longitude.
        link_weight: Of a candidate that is not listed with its own. By default the median of the
            network's weights, and for an existing link the weight that it has.
        link_error: In place of `link_weight`: a standard error σ, so that the weight is 1/σ².

    Raises:
        InputError: The input cannot be used. The message says why, and what would do.
        Stopped: `progress` stopped the work before there was any answer.
    """
    settings, started = link_settings(locals()), time.monotonic()
    setting = setting_of(read(network), leaders, settings)
    problem, count = setting.problem, whole(count, "number of links", 1)
    weight = given_weight(link_weight, link_error)
    allowed, notices = candidates_of(problem, candidates, within, weight)
    _check_count(count, allowed, problem.nodes)
    monitor = Monitor(progress, problem.settings.time_limit, started)
    asked = {
        "count": count,
        "leaders": tuple(problem.network.labels[node] for node in setting.leaders),
        "candidates": os.fspath(candidates) if isinstance(candidates, str | os.PathLike) else None,
        "within": as_float(within),
        "link_weight": as_float(link_weight),
        "link_error": as_float(link_error),
        **{name: getattr(problem.settings, name) for name in _SHARED},
    }
    with one_thread():
        return _solved(
            replace(setting, notices=(*setting.notices, *notices)), allowed, monitor, asked
        )


def _check_count(count: int, candidates: Candidates, nodes: int) -> None:
    if count > candidates.size:
        fewer = "Ask for fewer, or allow" if candidates.size else "Allow"
        raise InputError(
            f"{counted(count, 'link')} cannot be chosen from "
            f"{counted(candidates.size, 'candidate')}. {fewer} more pairs, such as with the "
            "candidates all or a larger distance."
        )
    if count > (most := int(min(_MOST_LINKS, _MOST_ENTRIES // nodes))):
        raise InputError(
            f"{count:,} links are too many to choose at once among {nodes:,} nodes. Choose at "
            f"most {most:,}, and then add more to the network that they give."
        )


def _solved(
    setting: Setting, candidates: Candidates, monitor: Monitor, asked: dict[str, Any]
) -> LinkResult:
    count, problem = asked["count"], setting.problem
    joins = joining_links(setting, candidates, count)
    search = Search(setting, candidates, joins, monitor)
    start = search.start
    search.greedy(count)
    bound, floor = Bound(setting, candidates, start, joins, count), 0.0

    solve = start.work * (_ITERATIVE_SHARE if start.error else 1)

    def budget(usual: float) -> float:
        """A time limit is the caller's own word on the work."""
        return max(usual, min(monitor.remaining, 1e6)) if monitor.limited else usual

    with _stage(monitor, 0.7):  # First, so that a stop during the search finds a bound.
        bound.interlace(max(_MODES, _MODE_SOLVES * solve))
    with _stage(monitor, 0.5):
        patience = _PATIENCE * (_TIME_BUYS if monitor.limited else 1)
        search.improve(budget(max(_SEARCH, _SEARCH_SOLVES * solve)), patience)
    enumeration = Enumeration(setting, candidates, start, joins, count)
    with _stage(monitor, 0.7):
        if enumeration.is_worth(work := budget(_PROOF)):
            floor = enumeration.floor(search.sigma.objective, 1.5 * work)
    if enumeration.best is not None:
        with _stage(monitor, 1):
            search.offer(enumeration.best)
    with _stage(monitor, 0.7):  # Rounding can leave that proof short, or mislead the search.
        if floor < search.sigma.objective * (1 - TIE) and enumeration.is_worth_inverting(work):
            floor, best = enumeration.by_inverting(1.5 * work)
            search.offer(best)
    if floor < search.sigma.objective * (1 - 1e-6) and count < candidates.size:
        with _stage(monitor, 1):
            work = min(max(_RELAXATION, _RELAXATION_SOLVES * start.work), _MOST_RELAXATION)
            bound.relax(budget(work), search.chosen, search.sigma.objective)

    with suppress(Stopped):
        search.rank()

    links, sigma = candidates.take(search.chosen), search.sigma
    improved, work = with_links(problem.network, links), costs.inverse(problem.nodes)
    if work <= _CONFIRM and monitor.may_begin(work):
        with suppress(Stopped):
            sigma = covariance_of(setting, improved, monitor)
    objective = max(sigma.objective, 0.0)
    # Rounding must not make a link seem to raise J.
    curve = np.maximum(np.minimum.accumulate(search.best.curve), objective)
    curve[-1] = objective
    before = float(curve[0])
    only_choice = count == candidates.size or objective == 0
    optimal = not sigma.error and (
        only_choice or max(floor, bound.values[-1]) >= objective * (1 - TIE)
    )
    bounds = np.maximum(bound.values, floor)
    bounds[-1] = objective if optimal else bounds[-1]
    bounds[: len(joins)], bounds[0] = math.inf, before
    bounds = np.minimum(np.maximum.accumulate(bounds[::-1])[::-1], curve)
    labels, factor = problem.network.labels, variance_factor(problem.model)
    return LinkResult(
        network=with_gains(improved, setting.gains),
        original=problem.network,
        links=_labelled(labels, links),
        weights=tuple(links.weights),
        leaders=asked["leaders"],
        mode=problem.mode,
        model=problem.model,
        before=before,
        objective=objective,
        objective_error=sigma.error,
        curve=tuple(curve),
        bounds=tuple(bounds),
        bound="enumeration" if only_choice or floor > bound.values[-1] else bound.name,
        optimal=optimal,
        candidates=candidates.size,
        variances_before=np.where(setting.adrift, math.inf, _variances(start, factor)),
        variances=_variances(sigma, factor),
        typical_error_before=math.sqrt(factor * before / problem.importance.mass),
        typical_error=math.sqrt(factor * objective / problem.importance.mass),
        stopped=monitor.interrupted and not optimal,
        seconds=monitor.elapsed,
        notices=(*setting.notices, *_notices(setting, sigma, monitor, optimal)),
        settings=asked,
    )


@contextmanager
def _stage(monitor: Monitor, share: float) -> Iterator[None]:
    """Work that only improves the answer, so that a stop or a singular matrix merely ends it."""
    with monitor.share(share), suppress(Stopped, np.linalg.LinAlgError):
        yield


def _labelled(labels: tuple[str, ...], links: Links) -> tuple[tuple[str, str], ...]:
    return tuple((labels[i], labels[j]) for i, j in zip(links.first, links.second, strict=True))


def _variances(sigma: Covariance, factor: float) -> FloatArray:
    return factor * np.maximum(sigma.diagonal, 0)


def _notices(setting: Setting, sigma: Covariance, monitor: Monitor, optimal: bool) -> list[str]:
    notices = []
    if setting.joins:
        notices.append(
            f"The network is in {setting.problem.network.components:,} pieces, so J was infinite. "
            f"It takes {counted(setting.joins, 'link')} to leave none adrift."
        )
    if not sigma.objective > 0 and not setting.joins:
        notices.append("J is 0 with no new link, so any links are as good as these.")
    if sigma.error:
        notices.append("The network is too large to factor, so J and its bound are estimates.")
    if monitor.interrupted and not optimal:
        cause = "The work was stopped" if monitor.cancelled else "The time limit cut the work short"
        notices.append(f"{cause}. This is the best answer found until then.")
    return notices
