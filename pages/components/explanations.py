"""The app in plain words: what each page shows, and what each figure means."""

from typing import NamedTuple

from engine import LinkResult, Result
from engine.model.criteria import CRITERIA, VARIANCE, Quantity
from engine.model.headline import Headline
from engine.model.measure import Measure
from engine.model.settings import DYNAMICS, MEASUREMENT

PURPOSE = (
    "Nodes that only compare with neighbours drift. A few **leaders** also know the truth, like "
    "sensors with GPS. We choose those that {aim}, and prove how good they are."
)
GRID_PURPOSE = (
    "Inverters that only follow the grid need it stiff. A few **leaders** form the grid. "
    "We choose those that give the highest short-circuit ratio, and prove how good they are."
)


class Page(NamedTuple):
    """The question that a page answers, which is its title, and the help that it offers."""

    question: str
    help: str


PAGES = {
    "Explore": Page(
        "Which nodes should be the leaders?",
        "Each dot is a node, and each line joins two that compare readings. The stars are the "
        "leaders. A node's colour is its error: how far noise makes it stray. With the "
        "time to settle, it is the node's part in the error that dies out last. A larger "
        "node is more important.\n\nScroll to "
        "zoom and drag to pan. Click a node, or draw a box or a lasso with the tools above the "
        "picture, to make nodes required, forbidden or important. Under **Your pick**, choose "
        "leaders yourself and see how they score.",
    ),
    "Network": Page(
        "Which network do you want to study?",
        "The network that every other page works on. Take an example, generate "
        "one, or bring your own file. Check the picture and the warnings to see that it was read "
        "as you meant.",
    ),
    "Compare": Page(
        "How much does the choice of leaders matter?",
        "Two sets of leaders on one colour scale, or the leaders for several counts side by side. "
        "The best-connected nodes tend to crowd together, and leave the outskirts to drift. The "
        "curves show what each further leader buys.",
    ),
    "Links": Page(
        "Which links should be added, and which matter?",
        "A link is a pair of nodes that compare readings: a baseline, a calculation, a line. "
        "**Proposed** shows the best links for the three questions beside the picture: from what, "
        "what to make small, and how many. To design a network from nothing, or to thin one out, "
        "keep no link.\n\nUnder **By hand**, click two nodes to link them or to cut their link. "
        "**Use this network** takes the result to every page, with its leaders. **Weak links** "
        "shows those that would be missed most.",
    ),
    "Bounds": Page(
        "How close to optimal are the leaders?",
        "Any set of leaders shows how low J can go: an upper bound. A lower bound proves that no "
        "set goes lower still. The best possible J lies between the two, and is known where they "
        "meet. The chart has the best leaders found, our best bound and the paper's; **More "
        "curves** has each of the others.\n\n"
        "CR1 and CR2 are the paper's bounds. CR2 is a relaxed trace less the number of "
        "leaders. Relaxing can take the trace below that number, and CR2 is then negative and "
        "proves nothing.\n\nWith a budget, the chart is against the money spent.",
    ),
    "Spectrum": Page(
        "How near is the relaxation CR2 to a real choice?",
        "The paper's bound CR2 lets nodes be partly leaders, and its solution is a matrix Y\\*. A "
        "real choice of leaders would give that matrix one eigenvalue above zero. The more it has, "
        "the further the relaxation is from a real choice, and the weaker its bound.",
    ),
    "Simulate": Page(
        "How far does noise make the nodes stray?",
        "The network in motion. Noise pushes every node, each moves toward its neighbours, and the "
        "leaders also move toward the truth. Both sides get the same noise. Over time the typical "
        "error settles where theory says. **Decay** shows how fast a disturbance dies out with no "
        "noise: at the plain rate λ, whatever the importance.",
    ),
    "Localize": Page(
        "How well do the leaders locate the other nodes?",
        "Sensors measure the offset to each neighbour, with noise, and the leaders are anchors "
        "that know where they are. The typical error is what counts. A single survey is luck: "
        "neighbours err together, so it can favour either side.",
    ),
}

LOWER_BOUND = "It is proved that no allowed set of as many leaders gets below this."
WITHIN_BUDGET = "It is proved that no allowed set within the budget gets below this."
J = f"The paper's figure. {CRITERIA[VARIANCE].meaning}"
TYPICAL = {
    DYNAMICS: (
        "How far a node usually strays in the dynamics: the root of the mean variance, for noise "
        "of unit strength. If the links are measurements, choose that model under Solver and model."
    ),
    MEASUREMENT: (
        "The usual standard error of a node after a least-squares adjustment: the root of the mean "
        "variance."
    ),
}
WORST = "The standard error of the node that is served worst."
WEIGHTED = " Only nodes with an importance count."


def meaning(result: Result | LinkResult) -> str:
    """What the figure that leads a result's card is."""
    measure = (headline := Headline.of(result)).measure
    said = measure.criterion.meaning
    if headline.is_rate:
        said = rate(measure)
    elif measure.criterion.is_time and measure.is_weighted:
        said = f"One over the weighted rate. {rate(measure)}"
    elif measure.criterion.quantity is Quantity.TOTAL_VARIANCE:
        said = TYPICAL[result.model] + WEIGHTED * (result.importance is not None)
    elif measure.is_error:
        said = WORST + WEIGHTED * (result.importance is not None)
        said += " Each error is times the root of the node's importance." * measure.is_weighted
    lost = "link" if isinstance(result, LinkResult) else "leader"
    said += f" It is taken after the loss of the {lost} that hurts most." * measure.spare
    return said + " It is estimated, and ± gives a 95% interval." * bool(result.objective_error)


def rate(measure: Measure) -> str:
    """What the rate of this measure is."""
    if measure.is_short_circuit_ratio:
        return (
            "The generalised short-circuit ratio: how strong the grid is for the inverters that "
            "follow it. Larger is better. The notes below the page say what it assumes."
        )
    if measure.is_connectivity:
        return "The second eigenvalue of the Laplacian. The larger, the sooner all nodes agree."
    if measure.is_weighted:
        return (
            "How fast errors would die out if each node were as slow to move as it is important. "
            "It is not the plain rate λ, which Simulate shows."
        )
    return "Errors die out like exp(−λt)."


def gap(measure: Measure, choice: str = "leaders") -> str:
    """What the gap is, between this `choice` and any other."""
    said = f"The most that any other {choice} could save, as a share of {measure.symbol}."
    return said + " On the error, as in the verdict, it is about half that." * measure.is_error


def purpose(measure: Measure, *, weighted: bool) -> str:
    """The sentences above Explore's picture that say what the leaders are for."""
    if measure.is_short_circuit_ratio:
        return GRID_PURPOSE
    # Both are equally long, so the picture below stays put when a click makes a node important.
    whose = "the important nodes' error" if weighted else "the error of all the nodes"
    return PURPOSE.format(aim=measure.criterion.aim.format(whose=whose))
