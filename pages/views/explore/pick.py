"""Your pick: leaders chosen by clicking, scored against the solver's for as many."""

from functools import partial

import streamlit as st

from engine import InputError, Result
from engine.model.headline import Headline
from engine.model.phrases import money, spent, verdict
from engine.model.wording import counted, percent, quoted
from engine.plots.network import Mark
from engine.solver import TIE, checked_count
from pages.components import summary
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import PICK
from pages.components.criteria import scored
from pages.components.editing import refuse, undo_and_clear
from pages.components.navigation import ROOT
from pages.components.progress import solution
from pages.components.text import markdown
from pages.views.explore.lists import list_editor
from pages.views.explore.scene import Scene


def pick_view(checked: CheckedChoices) -> Scene:
    """Draw the visitor's objective beside the solver's, whose leaders are hidden at first."""
    picks = checked.picks
    complete = not checked.components_lacking_picks
    yours = scored(checked, picks, outages=checked.outages) if complete else None
    job = solution(checked, None if checked.has_budget else len(picks)) if complete else None
    theirs = None if job is None else job.best
    with st.container(border=True, gap="xsmall", key="scores"):
        title, value = summary.lead(yours) if yours else (checked.problem.measure.title, "–")
        st.metric(f"Your pick: {title[0].lower()}{title[1:]}", value)
        with st.container(horizontal=True, gap="xsmall", key="small-rivals"):
            symbol_title = summary.objective_label(checked.problem.measure)
            for whose, number in (
                (
                    "The solver's",
                    Headline.of(yours).text(theirs.objective) if yours and theirs else "–",
                ),
                (f"Your {symbol_title}", summary.objective(yours)),
                (f"The solver's {symbol_title}", summary.objective(theirs)),
            ):
                st.metric(whose, number, width="content")
        own = f"{checked.symbol} = {summary.objective(yours)}"
        summary.phone_strip(f"Your pick: {title.lower()} {value} · {own}")
        if yours is not None:
            summary.other_metrics(yours)
            summary.details_caption(yours)
            summary.rate_caption(checked, yours)
        if picks and not complete and checked.spare:
            st.caption("With a spare, each component that counts needs two leaders. Pick more.")
        elif picks and not complete:
            st.caption(
                f"Give a leader to {counted(checked.components_lacking_picks, 'more component')}."
            )
        elif job is None or yours is None or theirs is None:
            st.caption("Click nodes to make them leaders, and again to drop them.")
        else:
            said, good = compare_with_solver(yours, theirs)
            size = f"{counted(len(picks), 'leader')} each."
            if checked.has_budget:
                size = f"The solver's leaders cost {spent(theirs)}."
            if (budget := checked.budget) is not None and (yours.cost or 0) > budget * (1 + TIE):
                said, good = f"Over the budget of {markdown(money(yours, budget))}", False
            level = checked.goal.get("tolerance", checked.goal.get("target_rate"))
            if not (asked := Headline(checked.problem.measure, level)).meets_limit(yours.objective):
                said, good = f"Misses the {asked.limit_noun} of {asked.limit_text}", False
            st.badge(said, color="green" if good else "orange")
            so_far = " so far" if job.running else ""
            st.caption(markdown(f"{size} The solver's pick{so_far}: {verdict(theirs)}."))
    if lost := [label for label in screen.texts(PICK) if label not in picks]:
        why = "forbidden, " + "not eligible, " * (checked.eligible is not None)
        said = f"Your pick leaves out {quoted(', '.join(lost))}: {why}or not in the network."
        st.warning(markdown(said))
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        menu = st.popover(
            f"List ({len(picks):,})" if picks else "List", width="stretch", key="list"
        )
        with menu.container(width=300):
            list_editor(checked.network, {"Your pick": picks}, partial(_set_pick, checked))
        undo_and_clear(partial(_set_pick, checked, ()), empty=not screen.texts(PICK))
    if checked.has_pick:
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            st.caption("Take it to", width="content")
            for route in ("compare", "simulate", "localize"):
                st.page_link(ROOT / "pages" / f"{route}.py", label=f":primary[{route.title()}]")
    reveal = screen.toggle("Show the solver's leaders", "reveal")
    rivals = theirs.leaders if reveal and theirs is not None else ()
    waiting = "Scoring your pick." if complete else "Click the nodes that you would make leaders."
    return Scene(
        sentence=waiting if yours is None else summary.colour_sentence(yours),
        leaders=picks,
        result=yours,
        marks=(Mark("The solver's", rivals, "diamond-open", "#CC79A7"),),
        click=partial(_toggle_pick, checked),
        select_many=partial(_add_to_pick, checked),
        action=lambda label: "Drop" if label in picks else "Pick",
    )


def compare_with_solver(yours: Result, theirs: Result) -> tuple[str, bool]:
    """Words for how the pick compares with the solver's, and whether it is at least as good."""
    excess = yours.objective - theirs.objective
    if abs(excess) <= TIE * theirs.objective:
        return "Optimal" if theirs.optimal else "As good as the solver", True
    if abs(excess) <= yours.objective_error + theirs.objective_error:
        return "Too close to tell", True
    headline = Headline.of(yours)
    if not theirs.objective:
        return f"The solver's {headline.noun} is {headline.number(0)}", False
    change = headline.value(yours.objective) / headline.value(theirs.objective) - 1
    return f"{percent(abs(change))} {'above' if change > 0 else 'below'} the solver's", excess < 0


def _add_to_pick(checked: CheckedChoices, labels: list[str]) -> None:
    allowed = (label for label in labels if label not in checked.barred)
    try:
        _set_pick(checked, tuple(dict.fromkeys([*screen.texts(PICK), *allowed])))
    except InputError as error:
        refuse(error)


def _toggle_pick(checked: CheckedChoices, label: str) -> None:
    picks = checked.picks
    own = tuple(other for other in picks if other not in checked.require)
    if label in checked.require or label in checked.forbid:
        kind = "required" if label in checked.require else "forbidden"
        refuse(f"The node {quoted(label)} is {kind}. Clear it in the Solver view first.")
    elif label in checked.barred:
        refuse(
            f"The node {quoted(label)} is not eligible. Pick another, or change “Eligible nodes”."
        )
    elif label in picks:
        _set_pick(checked, tuple(other for other in own if other != label))
    else:
        _set_pick(checked, (*own, label))


def _set_pick(checked: CheckedChoices, picks: tuple[str, ...]) -> None:
    problem = checked.problem  # Too few is no fault: a pick grows a click at a time.
    checked_count(problem, max(len({*picks, *checked.require}), problem.counts.start))
    screen.store(PICK, picks)
