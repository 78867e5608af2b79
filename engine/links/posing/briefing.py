"""From a network and the keywords of `add_links` to a `Brief`."""

import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np

from engine.files import CandidateFile
from engine.links.brief import Brief, ListedColumns
from engine.links.candidates import (
    ALL_PAIRS,
    EXISTING,
    KINDS,
    NEW,
    USUAL,
    Candidates,
    EveryPair,
    Listed,
)
from engine.links.posing.goal import checked_goal, goal_keyword
from engine.links.posing.kept import ends_and_weights, kept_links
from engine.links.posing.leaders import buyable_nodes, posed_with_leaders, with_fixed_gains
from engine.links.posing.offers import GivenLinks, own_offers
from engine.links.posing.prices import (
    Prices,
    in_one_currency,
    is_one_price,
    listed_prices,
    one_price,
)
from engine.links.posing.start import started
from engine.links.posing.weights import WeightRule
from engine.links.problem import LinkProblem
from engine.model.arrays import IntArray
from engine.model.checks import as_float, positive, whole
from engine.model.network import link_table
from engine.model.settings import ALL
from engine.model.wording import Caution, counted

# The keywords that `add_links` shares with `select`.
_SHARED = (
    *("mode", "kappa", "importance", "important", "components", "model", "leader_error", "seed"),
    *("time_limit", "criterion", "spare", "cost", "eligible", "forbid"),
)


class _Choice(NamedTuple):
    """What there is to choose from."""

    candidates: Candidates
    source_rows: IntArray | None
    prices: Prices | None
    notices: list[str]
    listed: ListedColumns | None = None


def briefed(asked: Mapping[str, Any]) -> Brief:
    """Check the arguments of `add_links`, which `asked` has by name.

    Raises:
        InputError: They ask for nothing that makes sense. Whether the goal can be met is not
            checked here.
    """
    if asked["candidates"] is USUAL:
        asked = {**asked, "candidates": None}
    goal_name, times = goal_keyword(asked), whole(asked["times"], "number of times", 1)
    network, own, rule, has_weights, converted = started(asked)
    problem, saved_in = posed_with_leaders(network, asked, is_priced=bool(own and own.price_column))
    source, table = problem.network, link_table(problem.network)
    keep, kept, on_keeping = kept_links(source, table, asked["keep"])
    given = GivenLinks(source, table, kept, has_weights, repeats_own=not rule.is_given)

    choice = _choice(problem, given, rule, own, asked)
    problem = replace(problem, network=given.kept_network())
    problem, prices = with_fixed_gains(problem, source, choice.candidates), choice.prices
    if prices is not None:
        problem, prices = in_one_currency(problem, prices)
    goal = checked_goal(problem, goal_name, asked[goal_name], prices, choice.candidates.size, times)

    on_prices = prices.notices if prices else ()
    notices = *problem.notices, *converted, *on_keeping, *choice.notices, *on_prices, *goal.notices
    is_named = isinstance(named := asked["candidates"], str | os.PathLike)
    settings = {
        **goal.keywords,
        "keep": keep,
        "leaders": tuple(source.labels[node] for node in problem.leaders),
        "leaders_from": saved_in,
        "candidates": os.fspath(named) if is_named else NEW if not own and keep == ALL else None,
        "within": as_float(asked["within"]),
        **asdict(rule),
        "link_cost": prices.setting if prices else None,
        "times": times,
        **{name: getattr(problem.settings, name) for name in _SHARED},
    }
    return Brief(
        problem=replace(problem, notices=tuple(dict.fromkeys(notices))),
        source=source,
        kept_rows=np.flatnonzero(kept),
        candidates=choice.candidates,
        source_rows=choice.source_rows,
        listed=choice.listed,
        prices=prices.amounts if prices else None,
        currency=prices.unit if prices else None,
        times=times,
        buyable=buyable_nodes(problem),
        count=goal.count,
        budget=goal.budget,
        target=goal.target,
        settings=settings,
    )


def _choice(
    problem: LinkProblem,
    given: GivenLinks,
    rule: WeightRule,
    own: CandidateFile | None,
    asked: Mapping[str, Any],
) -> _Choice:
    """The candidates with their weights and prices. The network of `problem` is the source."""
    source, link_cost, kind = given.source, asked["link_cost"], asked["candidates"]
    reach = None if asked["within"] is None else positive(asked["within"], "distance")
    is_uniform = not rule.is_by_length and is_one_price(link_cost)
    dropped, notices = (
        len(np.unique(given.table.first_rows()[~given.kept])),
        list[str](),
    )
    if own is not None:
        offers = own_offers(own, problem.whole_network, source)
        said = f"The {counted(dropped, 'link that is', 'links that are')} not kept"
        notices += [f"{said} can return only as one of the candidates given."] * bool(dropped)
    elif kind is None and dropped:
        offers = given.not_kept()
    else:
        kind = kind if kind in KINDS else NEW
        loses_weights = bool(dropped) and given.has_weights
        if kind == NEW and loses_weights:
            notices.append(
                Caution(
                    "With the candidates new, the links that are not kept are pairs like any "
                    "other. To offer them with their own weights, take the candidates all."
                )
            )
        is_plain = kind == NEW or (kind != EXISTING and not loses_weights)
        if is_plain and is_uniform and reach is None:
            weight, assumed = rule.usual(problem, source.weights.data)
            pairs = EveryPair(given.kept_network(), weight, kind == ALL_PAIRS, given.repeats_own)
            prices = None if link_cost is None else one_price(link_cost)
            return _Choice(pairs, None, prices, notices + assumed)
        offers = given.of_kind(kind, reach, by_row=not is_uniform)
    offers = offers.within(source, reach)
    weights, assumed = rule.filled(problem, offers.table)
    return _Choice(
        Listed(ends_and_weights(offers.table)._replace(weights=weights)),
        offers.source_rows,
        listed_prices(source, offers.table, link_cost, own.price_column if own else None),
        [*notices, *offers.notices, *assumed],
        ListedColumns(offers.table.columns, own.weight_column) if own else None,
    )
