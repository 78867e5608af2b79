"""The words of a design's report: the question, the verdict, and the method with its proof."""

import math
from dataclasses import replace

from engine.export.report import question
from engine.export.report.markup import heading, paragraph
from engine.export.report.method import method_parts
from engine.export.report.verdict import verdict_sentence
from engine.export.shown import figure
from engine.links import LinkResult, telling
from engine.links.after_loss import problem_of
from engine.model import phrases
from engine.model.headline import Headline
from engine.model.markup import facts_table
from engine.model.settings import Settings
from engine.model.wording import capitalized, counted, first_of, quoted

_MOST_NAMED = 12  # leaders; the table of nodes has them all
_SAID_ABOVE = "Network", "Target", "Cost", "Design", "New leaders", "Worst loss", "Leaders"
_PROOFS = {
    "enumeration": "Every choice that could be better was scored or ruled out.",
    "interlacing": "The bound holds because k links can remove at most k modes of the error.",
    "relaxation": "The bound comes from a relaxation, in which a link may be bought in part. No "
    "design of whole links can do better than that.",
}
# The settings of a design that `select` does not have, with their titles.
_OWN_SETTINGS = {
    "keep": "Links kept",
    "candidates": "Candidates",
    "within": "Longest link",
    "times": "Times a link may be taken",
    "link_weight": "Link weight",
    "link_error": "Link error",
    "link_error_per_km": "Link error per km",
    "link_error_per_root_km": "Link error per root km",
    "link_cost": "Link prices from",
    "leaders_from": "Leaders from",
}


def question_section(result: LinkResult) -> list[str]:
    """The question in one sentence, and a table of what it assumes."""
    kept, times = telling.kept(result), result.settings.get("times", 1)
    often = "once" if times == 1 else f"up to {times:,} times"
    rows = {
        "Network": f"{phrases.described(result.source)}.",
        "Kept": f"{counted(kept, 'link')}, at no cost." if kept else "No link.",
        "Candidates": f"{counted(result.candidates, 'link')}, each to be taken {often}.",
        capitalized(Headline.of(result).noun): question.meaning(result),
        "Leaders": _leaders(result),
        "Spare": "Any one link may be lost, kept or new. The worst loss is the one that hurts most."
        * result.spare,
        "Importance": question.importance_text(result),
    }
    return [heading("The question"), paragraph(_question(result), "question"), facts_table(rows)]


def _question(result: LinkResult) -> str:
    headline, count = Headline.of(result), len(result.links)
    items = "links" if result.settings.get("cost") is None else "links and leaders"
    if result.target is not None:
        least = "fewest" if result.cheapest_possible is None else "cheapest"
        even = ", even if any one link is lost" * result.spare
        return f"Which are the {least} {items} that {question.target_text(result)}{even}?"
    best = f"the {'highest' if headline.is_rate else 'smallest'} {headline.name}"
    if result.budget is not None:
        return f"Which {items} give {best}, within {question.allowance(result)}?"
    return f"Which {'link gives' if count == 1 else f'{count:,} links give'} {best}?"


def _leaders(result: LinkResult) -> str:
    """Which leaders were given, whether more could be bought, and what a leader is."""
    if not result.leaders:
        return "None. A node's error is that of its difference from the mean of all nodes."
    given = [label for label in result.leaders if label not in result.bought]
    said = f"Given: {first_of(given, _MOST_NAMED) or 'none'}."
    if (cost := result.settings.get("cost")) is not None:
        said += f" Others may be bought, with prices {question.source_text(cost)}."
    problem = replace(problem_of(result), settings=Settings.among(result.settings))
    return f"{said} {question.kind_of_leader(result, problem)}"


def verdict_section(result: LinkResult) -> list[str]:
    """The verdict, and the sentences that qualify it."""
    headline, said = Headline.of(result), []
    if result.links and result.before < math.inf:
        said.append(f"With the kept links alone it is {headline.text(result.before)}.")
    if result.worst_loss is not None:
        fares = f", and the node {quoted(result.binding_node)} then fares worst"
        lost = f"The worst loss is that of the link from {phrases.link_name(result.worst_loss)}"
        said.append(f"{lost}{fares * bool(result.binding_node)}.")
    if result.intact_objective is not None:
        intact = headline.marked(result.intact_objective, result.objective_error)
        said.append(f"With no loss, the {headline.noun} is {intact}.")
    said += ["No loss of a link is allowed for."] * (not result.spare)
    said += ["The search was cut short, and more time may find a better design."] * result.stopped
    return [paragraph(verdict_sentence(result), "verdict"), paragraph(" ".join(said))]


def method_section(result: LinkResult) -> list[str]:
    """How the design was scored and bounded, for a reader who wants to check or repeat it."""
    measure = Headline.of(result).measure
    rivals = "of as many links" if result.budget is None else "within the budget"
    rivals = "that costs no more" if result.cheapest_possible is not None else rivals
    objective = (
        f"A design is scored by {measure.symbol}. {measure.meaning} Smaller is better. No design "
        f"{rivals} gets below the lower bound, unless that is marked as an estimate. "
        + _PROOFS.get(result.bound, "")
    )
    facts = {name: text for name, text in result.facts().items() if name not in _SAID_ABOVE}
    own = {
        title: figure(f"{value:g}") if isinstance(value, float) else str(value)
        for name, title in _OWN_SETTINGS.items()
        if (value := result.settings.get(name)) is not None
    }
    return ['<section class="method">', *method_parts(result, objective, facts, own), "</section>"]
