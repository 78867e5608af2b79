"""The Bounds page's panels for the sidebar's count: the verdict, and the relaxed solution."""

import numpy as np
import streamlit as st

from engine.model.arrays import FloatArray
from engine.model.headline import Headline
from engine.model.wording import EMPTY_BOUND, counted, gap_text
from engine.plots.bounds import PAPERS_BOUNDS, is_papers_figure
from engine.plots.completion import Completion
from engine.plots.curves import TITLES
from engine.plots.network import Mark, network_figure
from engine.plots.objective import objective_text
from engine.plots.panels import as_panel
from engine.plots.sample import sample_sentence
from engine.plots.style import LEADER
from engine.solver import BOUNDS, METHODS, relative_gap
from pages.components import explanations, summary
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.sweeps import at_count
from pages.views.bounds.sweeps import BoundSweeps


def verdict(checked: CheckedChoices, found: BoundSweeps) -> None:
    """Draw what all the bounds prove together at one count, and what the paper's does alone."""
    count, measure = checked.count, checked.problem.measure
    here = next((each for each in found.brackets if each.count == count), None)
    upper, lower, gap = (here.upper, here.lower, here.gap) if here else (None, None, None)
    estimated = bool(lower and not lower.certified)
    proved = here is not None and here.optimum is not None
    completion = Completion.DONE if proved else found.completion
    headline, meaning = Headline(measure), measure.meaning
    leaders = f"with {counted(count, 'leader')}{completion.suffix}"
    own, asked = (
        (measure.symbol_title, objective_text(measure, upper)),
        (headline.title, headline.text(upper)),
    )
    (title, value), other = (own, asked) if is_papers_figure(measure) else (asked, own)
    with st.container(border=True, gap="xxsmall", key="scores"):
        st.metric(f"{title} {leaders}", value, help=meaning if is_papers_figure(measure) else None)
        with st.container(horizontal=True, gap="xsmall", key="small-verdict"):
            if other is own:
                st.metric(*own, help=meaning, width="content")
            st.metric(
                "Estimated bound" if estimated else "Lower bound",
                objective_text(measure, lower.value if lower else None),
                help=explanations.LOWER_BOUND,
                width="content",
            )
            st.metric("Gap", gap_text(gap), help=explanations.gap(measure), width="content")
            if other is asked:
                st.metric(*asked, width="content")
        if checked.left_out:
            summary.not_as_asked(count, checked.left_out)
        elif proved:
            st.badge("Proved optimal", color="green")
        elif gap is not None and gap < 1:
            share = gap_text(gap if other is asked else measure.share(gap))
            st.badge(f"{'Estimated within' if estimated else 'Within'} {share} of optimal")
        for name in found.lowers.keys() & PAPERS_BOUNDS:
            if (
                upper
                and (paper := at_count(found.lowers[name], count))
                and paper.lower_bound is not None
            ):
                alone = gap_text(relative_gap(upper, paper.lower_bound))
                worth = f"would leave a gap of {alone}" if paper.lower_bound > 0 else EMPTY_BOUND
                verb = "was cut short at" if paper.stopped else "is"
                bound = objective_text(measure, paper.lower_bound)
                st.caption(f"The paper's bound {TITLES[name]} {verb} {bound}, which {worth}.")
    proof = "not what you asked for" if checked.left_out else f"gap {gap_text(gap)}"
    summary.phone_strip(f"{title} {leaders} = {value} · {proof} · {other[0]} = {other[1]}")


def relaxed_panel(checked: CheckedChoices, found: BoundSweeps) -> None:
    """Draw each node's share of leadership in one relaxation, with the best leaders ringed."""
    network, count = checked.solved_network, checked.count
    names = [name for name in found.lowers if name in BOUNDS and BOUNDS[name].relaxes]
    names = [] if METHODS["rounding"].misfit(checked.problem) else names
    name = names[0] if names else None
    if len(names) > 1:
        widget_args = {"format_func": TITLES.__getitem__, "label_visibility": "collapsed"}
        name = screen.segments("Relaxation", "relaxation", names, **widget_args)
    bounded = at_count(found.lowers[name], count) if name else None
    shares = bounded.certificate.relaxed if bounded and bounded.certificate else None
    answers = filter(None, (at_count(results, count) for results in found.uppers.values()))
    best = min(
        [*answers, *filter(None, [at_count(found.proofs[::-1], count)])],
        key=lambda result: result.objective,
        default=None,
    )
    leaders = best.leaders if best else ()

    completion = found.completions[name] if name else Completion.DONE
    if bounded:
        completion = Completion.CUT_SHORT if bounded.stopped else Completion.DONE
    if name is None:
        title, sentence = "", "The rings mark the best leaders that were found."
    elif shares is None:
        title, sentence = "", completion.why_missing(f"relaxed x for {counted(count, 'leader')}")
    else:
        title = "Relaxed x = 1 − y" if name == "cr2" else "Relaxed x"
        sentence = completion.qualified(_sentence(shares, list(map(network.index, leaders)), count))
    figure = network_figure(
        network,
        positions(network),
        values=shares,
        title=title,
        colour_range=None if shares is None else (0, float(shares.max())),
        # Rings, because stars would hide the very shares that matter most.
        marks=[Mark("Leaders", leaders, "circle-open", LEADER)],
        importance=checked.node_importance,
        height=300,
    )
    panel = as_panel(figure, f"{TITLES[name]}, N<sub>l</sub> = {count:,}" if name else "")
    chart(
        panel, f"{sentence} {sample_sentence(network)}", key="relaxed", title="The relaxed solution"
    )


def _sentence(shares: FloatArray, leaders: list[int], count: int) -> str:
    running = np.cumsum(np.sort(shares)[::-1])
    holders = int(np.searchsorted(running, 0.9 * running[-1] * (1 - 1e-9))) + 1
    held = f"; the ringed leaders hold {shares[leaders].sum() / count:.0%}" if leaders else ""
    return f"The relaxation puts 90% of the leadership on {counted(holders, 'node')}{held}."
