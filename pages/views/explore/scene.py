"""What a view wants drawn, and the clickable picture that draws it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine import Result
from engine.model.wording import quoted, titled
from engine.plots.links import lines_figure
from engine.plots.marks import marked_lines
from engine.plots.network import Mark, binding_mark, constraint_marks
from engine.plots.outages import outage_lines
from engine.plots.sample import sample_sentence
from engine.plots.shading import colouring, node_values, saving_title
from pages.components.charts import clickable_chart, positions
from pages.components.choices.checked import CheckedChoices

_KEY = "network"


@dataclass(frozen=True, kw_only=True)
class Scene:
    """One picture of the network.

    Attributes:
        result: The score of `leaders`, once there is one.
        pictured: Another result to colour the nodes by, such as that without one leader.
        lost: That leader.
        by_gain: Colour the nodes by what each would save as a leader, in place of their error or
            slowest mode.
        click: What a click does, given the node's label.
        gather: What a box or a lasso does, given the labels inside it.
        action: Given a node's label, the words on a button that does what a click on it does.
    """

    sentence: str
    leaders: tuple[str, ...] = ()
    result: Result | None = None
    pictured: Result | None = None
    lost: str | None = None
    by_gain: bool = False
    marks: tuple[Mark, ...] = ()
    click: Callable[[str], None] | None = None
    select_many: Callable[[list[str]], None] | None = None
    action: Callable[[str], str] | None = None


def draw(checked: CheckedChoices, scene: Scene, found: str | None) -> None:
    """Draw the scene, with marks on the required and forbidden nodes and on the node `found`."""
    network, result = checked.solved_network, scene.pictured or scene.result
    numbers = {} if result is None else node_values(result)
    if checked.problem.costs is not None:  # A pick is priced before it is scored.
        numbers["Cost"] = checked.problem.costs
    title = ""
    if result is not None:
        title = saving_title(result) if scene.by_gain else colouring([result])
    values = numbers.pop(title, None)
    if scene.lost is not None and scene.pictured is not None:
        title = titled(f"Error without {quoted(scene.lost)}", scene.pictured.unit)
    lines = outage_lines(result)
    figure = lines_figure(
        network,
        positions(network),
        [*marked_lines(network), *lines],
        named_links=lines[0].pairs if lines else (),
        leaders=scene.leaders,
        values=values,
        title=title,
        hover=numbers,
        importance=checked.node_importance,
        marks=(
            *constraint_marks(checked.problem),
            binding_mark(result),
            *scene.marks,
            Mark("Found", () if found is None else (found,), "hexagon-open", "#E69F00", True),
        ),
    )
    if found is not None:  # keep_zoom.js pans to it.
        places = positions(network)
        reach = float(np.ptp(places, axis=0).max())
        figure.layout.meta = {
            "focus": places[network.index(found)].tolist(),
            "extent": [[0, reach]] * 2,
        }

    sentence = f"{scene.sentence} {sample_sentence(network)}".strip()
    clickable_chart(
        figure, sentence, network, key=_KEY, click=scene.click, select_many=scene.select_many
    )
