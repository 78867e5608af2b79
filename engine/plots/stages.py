"""The chart of the solver's log: the best error and the lower bound against time."""

import plotly.graph_objects as go

from engine.model.headline import Headline
from engine.model.results import Result, StageRecord
from engine.model.wording import gap_text
from engine.plots.style import new_figure, plain, trace_style


def stages_figure(result: Result) -> go.Figure:
    """Draw the best objective and the lower bound as step lines, marked at each stage's end."""
    figure, headline = new_figure(), Headline.of(result)
    for name, part, style in (
        (
            "Best so far" if result.target is None else "Best for the amount tried",
            "objective",
            "search",
        ),
        ("Upper bound" if headline.is_rate else "Lower bound", "bound", "heat"),
    ):
        known = [stage for stage in result.stages if getattr(stage, part) is not None]
        figure.add_scatter(
            name=name,
            x=[stage.seconds for stage in known],
            y=headline.each(getattr(stage, part) for stage in known),
            hovertext=[plain(_title(stage)) for stage in known],
            hovertemplate="After %{hovertext}: %{y:.6~g}<extra></extra>",
            mode="lines+markers",
            **trace_style(style),
        )
    figure.update_traces(line_shape="hv")
    return figure.update_layout(
        height=280,
        showlegend=True,
        xaxis={"title": "Seconds", "rangemode": "tozero"},
        yaxis={"title": plain(headline.axis_title)},
    )


def _title(stage: StageRecord) -> str:
    return f"{stage.name} ({stage.part})" if stage.part else stage.name


def stages_sentence(result: Result) -> str:
    """A sentence on which stage found the best leaders and when, and on the final gap."""
    found = next(
        (
            s
            for s in result.stages
            if s.objective is not None and s.objective <= result.objective * (1 + 1e-9)
        ),
        None,
    )
    if found is None:
        return "The solver has not ended a stage with these leaders yet."
    reached = Headline.of(result).text(result.objective)
    said = f"The stage “{found.name}” reached {reached} after {found.seconds:.2f} s."
    if result.target is not None:
        return (
            f"{said} The search tries several amounts to reach the target, so the lines can rise."
        )
    if result.gap is None:
        return said
    return f"{said} After {result.stages[-1].seconds:.2f} s the gap was {gap_text(result.gap)}."
