"""The chart of what the error becomes when each leader is lost. It needs two leaders."""

import numpy as np
import plotly.graph_objects as go

from engine.model.headline import Headline
from engine.model.measure import NO_LOSS
from engine.model.results import Result
from engine.model.wording import capitalized, counted, quoted
from engine.plots.style import LEADER, NEUTRAL, new_figure, plain

_MOST_BARS = 40


def loss_figure(result: Result) -> go.Figure:
    """Draw a bar for each leader's loss, the worst first, with a line at the value with no loss."""
    headline, losses = Headline.of(result), np.array(result.losses)
    order = np.argsort(-losses, kind="stable")
    order = order[np.isfinite(losses[order])][:_MOST_BARS]
    labels, title = [result.leaders[at] for at in order], plain(headline.loss_title)
    figure = new_figure()
    figure.add_bar(
        name=title,
        x=[plain(label) for label in labels],
        y=[headline.value(loss) for loss in losses[order]],
        marker_color=LEADER,
        hovertext=[plain(label) for label in labels],
        hovertemplate="Without <b>%{hovertext}</b>: %{y:,.4~r}<extra></extra>",
    )
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "showlegend": True}
    for name, value, dash in (
        (capitalized(NO_LOSS), headline.value(_intact(result)), "dash"),
        (capitalized(headline.limit_noun), headline.limit, "dot"),
    ):
        if value is not None:
            line = {"color": NEUTRAL, "dash": dash, "width": 2}
            figure.add_shape(name=name, y0=value, y1=value, line=line, **level)
    ticks = [plain(label if len(label) <= 14 else label[:13] + "…") for label in labels]
    figure.update_traces(showlegend=False)
    figure.update_layout(
        height=280,
        showlegend=True,
        # Labels that look like numbers or dates are still names.
        xaxis={"title": "Leader lost", "type": "category", "tickvals": figure.data[0].x},
        xaxis_ticktext=ticks,
        yaxis={"title": title},
    )
    return figure


def loss_sentence(result: Result) -> str:
    """A sentence on the leaders whose loss hurts most and least."""
    headline, values = Headline.of(result), np.array(result.losses)
    if np.isnan(values).any():
        return "There was no time to find the loss of every leader."
    drawn = np.flatnonzero(np.isfinite(values))
    rest = f" The {_MOST_BARS} worst losses are drawn." * (len(drawn) > _MOST_BARS)
    if sole := len(values) - len(drawn):
        rest += f" Not drawn: {counted(sole, 'sole leader')}, without which a component drifts."
    if not drawn.size:
        return rest.strip()
    ends = drawn[values[drawn].argmax()], drawn[values[drawn].argmin()]
    most, least = (headline.text(result.losses[at]) for at in ends)
    said = f"The {headline.noun} is {headline.text(_intact(result))} {NO_LOSS}"
    if most == least:
        return f"{said}, and {most} without any one {'of these' if sole else 'leader'}.{rest}"
    worst, mildest = (quoted(result.leaders[at]) for at in ends)
    return f"{said}. One loss takes it to between {least} ({mildest}) and {most} ({worst}).{rest}"


def _intact(result: Result) -> float:
    """The objective with no leader lost."""
    return result.objective if result.intact_objective is None else result.intact_objective
