"""Small pictures of networks, to set side by side on a page or in a grid in one figure."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from engine.model.arrays import FloatArray
from engine.model.headline import Headline
from engine.model.measure import measure_of
from engine.model.results import Result
from engine.model.wording import counted
from engine.plots.network import colour_bar, network_figure, value_range
from engine.plots.objective import objective_text
from engine.plots.shading import colouring, follower_values, node_values
from engine.plots.style import SCALE, new_figure, plain

MOST_PANELS = 12
_SHRINK = 0.75
_SMALLEST = 3  # pixels


def as_panel(figure: go.Figure, title: str) -> go.Figure:
    """Shrink a network figure's nodes, and give it a title so that a saved picture is named."""
    _shrink(figure, _SHRINK)
    # Name tags would hide leaders that crowd together, which is what a comparison is to show.
    figure.layout.annotations = [note for note in figure.layout.annotations if note.xref == "paper"]
    # A colour bar already stands for the followers.
    followers = figure.data[1]
    followers.showlegend = followers.marker.colorscale is None
    return with_title(figure, title)


def with_title(figure: go.Figure, title: str) -> go.Figure:
    """Put a title above the legend, where it cannot run into the entries, however they wrap."""
    heading = {"text": title and f"<b>{title}</b>", "side": "top", "font": {"size": 15}}
    return figure.update_layout(legend={"title": heading, "itemsizing": "trace"}, showlegend=True)


def panels_figure(results: Sequence[Result], positions: FloatArray, slots: int = 0) -> go.Figure:
    """Draw each result's leaders on one colour scale, in a grid of at least `slots` panels."""
    total = max(slots, len(results))
    columns = total if total < 4 else 2 if total == 4 else 3 if total < 10 else 4
    rows, figure = math.ceil(total / columns), new_figure()
    title, headline = colouring(results), Headline(measure_of(results[0]))
    for at, result in enumerate(results):
        row, column = divmod(at, columns)
        axis, count = str(at + 1) if at else "", counted(len(result.leaders), "leader")
        own = network_figure(
            result.network,
            positions,
            leaders=result.leaders,
            values=node_values(result)[title],
            title=title,
            importance=result.importance,
        )
        _shrink(own, 0.62)
        own.data[1].marker.update(coloraxis="coloraxis", colorbar=None, showscale=None)
        for trace in own.data:
            name = f"{trace.name}, {count}"
            figure.add_trace(trace.update(xaxis=f"x{axis}", yaxis=f"y{axis}", name=name))
        top = 1 - (row + (0.18 if columns > 3 else 0.12)) / rows
        across = {"domain": [(column + 0.03) / columns, (column + 0.97) / columns]}
        up = {"domain": [max(1 - (row + 0.99) / rows, 0), top], "scaleanchor": f"x{axis}"}
        up |= {"constrain": "domain", "constraintoward": "top"}  # Stay under the title on phones.
        figure.layout[f"xaxis{axis}"] = {"visible": False, "anchor": f"y{axis}", **across}
        figure.layout[f"yaxis{axis}"] = {"visible": False, "anchor": f"x{axis}", **up}
        place: dict[str, object] = {
            "xref": "paper",
            "yref": "paper",
            "xanchor": "center",
            "yanchor": "top",
        }
        place |= {"x": (column + 0.5) / columns, "y": 1 - row / rows}
        gap = "<br>" if columns > 3 else " "
        count += "" if result.cost is None else f" for {result.cost:.6g}"
        text = f"{count},{gap}{plain(headline.text(result.objective))}"
        figure.add_annotation(text=text, name="Panel", showarrow=False, **place)
    low, high = value_range(np.concatenate([follower_values(result, title) for result in results]))
    scale = {"colorscale": SCALE, "cmin": low, "cmax": high, "colorbar": colour_bar(title)}
    above = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 1, "yanchor": "bottom"}
    figure.add_annotation(text=f"<b>{headline.title}</b>", showarrow=False, **above)
    return figure.update_layout(
        coloraxis=scale, showlegend=False, hovermode="closest", height=90 + 235 * rows, margin_t=24
    )


def panels_sentence(results: Sequence[Result]) -> str:
    """A sentence on the measure, and the objective behind it, in the first panel and the last."""
    first, last, measure = results[0], results[-1], measure_of(results[0])
    headline = Headline(measure)

    def value(result: Result) -> str:
        own = f" ({measure.symbol} = {objective_text(measure, result.objective)})"
        said = headline.text(result.objective) + own * (measure.is_error or headline.is_rate)
        return f"{said} with {counted(len(result.leaders), 'leader')}"

    rest = f", and {value(last)}" * (last is not first)
    return f"Stars are leaders. The {headline.name} is {value(first)}{rest}."


def _shrink(figure: go.Figure, share: float) -> None:
    for trace in figure.data:
        if np.size(size := trace.marker.size) and size is not None:
            trace.marker.size = size * max(share, _SMALLEST / np.max(size))
