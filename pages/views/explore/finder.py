"""A box that finds a node by name, with a button that does what a click on the node would."""

from functools import partial
from typing import Any

import streamlit as st

from engine import InputError
from engine.model.measure import measure_of
from engine.model.phrases import connections, error_text
from engine.model.wording import counted, rounded
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.messages import message
from pages.components.one_press import one_press_button
from pages.components.text import markdown
from pages.views.explore.scene import Scene

_MOST_LISTED = 5_000  # with more nodes, the label is typed in full


def finder(checked: CheckedChoices, scene: Scene) -> str | None:
    """Ask for a label, and return it if the solved network has it."""
    network = checked.solved_network
    widget_args: dict[str, Any] = {
        "placeholder": "Find a node by name",
        "label_visibility": "collapsed",
    }
    label = "".join(screen.texts("find")[-1:]) or None
    if network.nodes <= _MOST_LISTED:
        tie = screen.tie("find", label if label in network.labels else None)
        st.selectbox("Find a node", network.labels, index=None, **widget_args, **tie)
    else:
        st.text_input(
            "Find a node", **widget_args, **screen.tie("find", label or "", default="value")
        )
    if label is None:
        return None
    try:
        [node] = checked.problem.locate([label])
    except InputError as error:
        st.warning(message(error))
        return None

    facts = counted(int(connections(network)[1][node]), "neighbour")
    if label in checked.barred:
        facts += " · may not lead"
    elif (costs := checked.problem.costs) is not None:
        facts += f" · cost {rounded(costs[node], 6)}"
    if (result := scene.pictured or scene.result) is not None:
        measure = measure_of(result)
        facts += f" · error {error_text(result.variances[node] ** 0.5, result.unit)}"
        facts += measure.intact.when
        saving = f"would lower {measure.symbol_title} by {rounded(result.gains[node])}"
        facts += f" · {'a leader' if label in result.leaders else saving}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(markdown(facts))
        if scene.click is not None and scene.action is not None:
            action = scene.action(label)
            one_press_button(action, "act", partial(scene.click, label), (action, label))
    return label
