"""The report's answer: the verdict in one sentence, what a loss would do, and the leaders."""

import math
from collections.abc import Sequence

import numpy as np

from engine.export.report.markup import MOST_ROWS, NAME, Heading, heading, paragraph, table
from engine.export.report.question import allowance
from engine.export.shown import shown_leaders
from engine.links import LinkResult
from engine.model import phrases
from engine.model.choice import first_highest
from engine.model.headline import Headline
from engine.model.results import Result
from engine.model.wording import quoted, rounded_toward


def verdict_section(result: Result) -> list[str]:
    """The verdict, and the sentences that qualify it."""
    stopped = " The search was cut short, and more time may find better leaders."
    loss = _with_no_loss(result) if result.spare else _costliest_loss(result)
    return [
        paragraph(verdict_sentence(result), "verdict"),
        paragraph(loss + stopped * (result.stopped and not result.optimal)),
    ]


def sweep_verdict(results: Sequence[Result]) -> str:
    """One sentence on both ends of a sweep, and on how much of it is proved."""
    headline, proved = Headline.of(results[-1]), sum(result.optimal for result in results)
    first, last = (
        f"{headline.marked(result.objective, result.objective_error)} with {allowance(result)}"
        for result in (results[0], results[-1])
    )
    share = "each" if proved == len(results) else f"{proved:,}" if proved else "none"
    verb = "are" if 1 < proved < len(results) else "is"
    return (
        f"The {headline.name} is {first}, and {last}; {share} of the {len(results):,} answers "
        f"{verb} proved optimal."
    )


def worst_loss(result: Result) -> str | None:
    """The leader whose loss hurts most, among those whose loss was worked out."""
    losses = np.nan_to_num(result.losses, nan=-1, posinf=math.inf)
    return result.worst_loss or (
        result.leaders[first_highest(losses)] if losses.max() >= 0 else None
    )


def verdict_sentence(result: Result | LinkResult) -> str:
    """The leading figure, what it takes, and what is proved."""
    headline = Headline.of(result)
    said = f"The {headline.name} is {headline.marked(result.objective, result.objective_error)}"
    if headline.limit is not None:
        meets = "meets" if headline.meets_limit(result.objective) else "does not meet"
        said += f", which {meets} the {headline.limit_noun} of {headline.limit_text},"
    said += f" with {phrases.chosen(result)}"
    said += "" if result.cost is None else f" at a cost of {phrases.money(result, result.cost)}"
    if result.budget is not None and result.target is None:
        said += f", within {allowance(result)}"
    return f"{said}; {_proof(result, headline)}."


def _proof(result: Result | LinkResult, headline: Headline) -> str:
    """What is proved: of a target, how little can reach it; otherwise, how good any choice is."""
    count = len(result.links if isinstance(result, LinkResult) else result.leaders)
    fewest, cheapest = result.fewest_possible, result.cheapest_possible
    if result.cost is not None and cheapest is not None:
        if phrases.is_least(result):
            return "that is proved the cheapest possible"
        least = phrases.money(result, rounded_toward(cheapest, 6, -1))
        return f"it is proved that less than {least} is not enough"
    if fewest is not None:
        if phrases.is_least(result):
            return "that is proved the fewest possible"
        if fewest > 1:
            return f"it is proved that fewer than {fewest:,} are not enough"
        return "it is not proved that fewer would fail"
    if result.optimal:
        return "this choice is proved optimal"
    if result.lower_bound is None or result.lower_bound <= 0:
        return "nothing is proved about how much better another choice could be"
    rivals = f"of {count:,}" if result.budget is None else "within the budget"
    side = "more" if headline.is_rate else "less"
    known = "it is proved" if result.certified else "it is estimated, and not proved,"
    best = headline.best_text(result.lower_bound)
    return f"{known} that no allowed choice {rivals} gives {side} than {best}"


def _with_no_loss(result: Result) -> str:
    """With a spare: which loss is the worst, and the leading figure without it."""
    headline, lost = Headline.of(result), worst_loss(result)
    said = [] if lost is None else [f"The worst loss is that of the leader {quoted(lost)}"]
    if said and result.binding_node:
        said[0] += f", and the node {quoted(result.binding_node)} then fares worst"
    if result.intact_objective is not None:
        intact = headline.marked(result.intact_objective, result.objective_error)
        said.append(f"With no loss, the {headline.noun} is {intact}")
    return " ".join(f"{sentence}." for sentence in said)


def _costliest_loss(result: Result) -> str:
    """With no spare: one sentence on what the costliest loss would do."""
    headline, lost = Headline.of(result), worst_loss(result)
    said = "No loss of a leader is allowed for"
    if lost is None or np.isnan(result.losses).any():
        return f"{said}, and there was no time to work out what one would do."
    after = result.losses[result.leaders.index(lost)]
    if after == math.inf:
        where = "the network" if len(result.leaders) == 1 else "a part of the network"
        return f"{said}: without {quoted(lost)}, {where} would have no leader at all."
    return (
        f"{said}: the costliest, that of {quoted(lost)}, would take the {headline.noun} to "
        f"{headline.marked(after, result.objective_error)}."
    )


def leaders_section(result: Result) -> list[str]:
    """The table of leaders. Of very many it has the costliest to lose, and all are named below."""
    titles, rows = shown_leaders(result)
    headings = [Heading(titles[0], NAME), *map(Heading, titles[1:])]
    if len(rows) <= MOST_ROWS:
        return [heading("The leaders"), table(headings, rows)]
    costliest = np.argsort(-np.array(result.losses), kind="stable")[:MOST_ROWS]
    said = f"The table has the {MOST_ROWS} of the {len(rows):,} leaders whose loss costs most."
    return [
        heading("The leaders"),
        paragraph(f"All the leaders: {' · '.join(result.leaders)}"),
        paragraph(said, "key"),
        table(headings, [rows[at] for at in costliest]),
    ]


def outages_section(result: Result) -> list[str]:
    """What the loss of one link does, and a table of the links that cut nodes off."""
    if result.outage is None:
        return []
    said = "Each link is taken to fail alone, and the leaders were not chosen with that in mind."
    parts = [heading("If a link is lost"), paragraph(f"{phrases.outage_sentences(result)} {said}")]
    if splitting := result.outage.splitting:
        group = "Links that cut nodes off"
        parts.append(
            table([Heading(end, NAME, group) for end in ("From", "To")], splitting[:MOST_ROWS])
        )
    if len(splitting) > MOST_ROWS:
        said = f"The table has the first {MOST_ROWS}. The result's JSON lists them all."
        parts.append(paragraph(said, "key"))
    return parts
