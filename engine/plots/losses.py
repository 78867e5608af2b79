"""The chart of how far the objective rises when each leader is lost. It needs two leaders."""

import numpy as np
import plotly.graph_objects as go

from engine.model.arrays import FloatArray
from engine.model.results import Result
from engine.model.settings import symbol
from engine.model.wording import counted, quoted
from engine.plots.style import LEADER, new_figure, number, plain

_MOST_BARS = 40


def loss_figure(result: Result) -> go.Figure:
    """Draw a bar for each leader's loss, the largest rise in the objective first."""
    rises, name = _rises(result), symbol(result.criterion)
    order = np.argsort(-rises, kind="stable")
    order = order[np.isfinite(rises[order])][:_MOST_BARS]
    labels = [result.leaders[at] for at in order]
    figure = new_figure()
    figure.add_bar(
        name=f"Rise in {name} (%)",
        x=[plain(label) for label in labels],
        y=rises[order],
        marker_color=LEADER,
        hovertext=[plain(label) for label in labels],
        hovertemplate="<b>%{hovertext}</b><br>" + name + " rises by %{y:,.3~r}%<extra></extra>",
    )
    ticks = [plain(label if len(label) <= 14 else label[:13] + "…") for label in labels]
    figure.update_layout(
        height=260,
        # Labels that look like numbers or dates are still names.
        xaxis={"title": "Leader lost", "type": "category", "tickvals": figure.data[0].x},
        xaxis_ticktext=ticks,
        yaxis={"title": f"Rise in {name} (%)"},
    )
    return figure


def loss_sentence(result: Result) -> str:
    """A sentence on the leaders whose loss raises the objective most and least."""
    rises, name = _rises(result), symbol(result.criterion)
    if np.isnan(result.losses).any():
        return "There was no time to find the loss of every leader."
    if not _intact(result):
        return f"{name} is 0, so a rise has no percentage. The table gives {name} after each loss."
    drawn = np.flatnonzero(np.isfinite(rises))
    rest = f" The {_MOST_BARS} costliest are drawn." * (len(drawn) > _MOST_BARS)
    if result.spare:
        rest += (
            f" The rises are from {number(_intact(result))} with every leader; the highest gives "
            f"the objective, {number(result.objective)}."
        )
    if sole := len(rises) - len(drawn):
        rest += f" Not drawn: {counted(sole, 'sole leader')}, without which a component drifts."
    if not drawn.size:
        return rest.strip()
    ends = drawn[rises[drawn].argmax()], drawn[rises[drawn].argmin()]
    most, least = (f"{rises[at]:,.{0 if rises[at] >= 100 else 2}f}%" for at in ends)
    if most == least:
        return f"Losing any one {'of these' if sole else 'leader'} raises {name} by {most}.{rest}"
    costliest, cheapest = (quoted(result.leaders[at]) for at in ends)
    return (
        f"Losing {costliest} raises {name} most, by {most}; losing {cheapest} least, by {least}."
        + rest
    )


def _intact(result: Result) -> float:
    """The objective with no leader lost."""
    return result.objective if result.intact_objective is None else result.intact_objective


def _rises(result: Result) -> FloatArray:
    """The rise in the objective when each leader is lost, in percent."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(100 * (np.array(result.losses) / _intact(result) - 1).clip(0))
