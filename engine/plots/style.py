"""The colours, markers and template that every figure shares.

Streamlit gives a chart the text and background colours of the visitor's theme, and changes them
without running the page. So every colour here is chosen to read on light and on dark alike.
"""

import html
import math
from typing import Any, NamedTuple

import plotly.graph_objects as go
from plotly.colors import hex_to_rgb, sample_colorscale

from engine.model.wording import rounded

LEADER = "#EE5A36"
NEUTRAL = "#8795A3"
GRID = "rgba(135, 149, 163, 0.25)"

# Viridis without its darkest and lightest ends, which vanish on one background or the other.
SCALE = sample_colorscale("Viridis", [0.22 + 0.75 * step / 10 for step in range(11)])

# The Okabe–Ito palette, which stays distinct under the common kinds of colour blindness.
_ORANGE, _SKY, _GREEN, _BLUE = "#E69F00", "#56B4E9", "#009E73", "#0072B2"
_VERMILION, _PURPLE = "#D55E00", "#CC79A7"
_VIOLET, _OLIVE, _TEAL = "#9A6FE0", "#8A9433", "#1594A8"


class _TraceStyle(NamedTuple):
    colour: str
    dash: str
    symbol: str
    size: int = 9


# No palette keeps this many lines apart, so each has its own marker too, and a bound never shares
# a dash with another that fits the same problem. Methods are solid. All differ in greyscale too.
_TRACE_STYLES = {
    "degree": _TraceStyle(_ORANGE, "solid", "square"),
    "greedy": _TraceStyle(
        _SKY, "solid", "diamond", 11
    ),  # Larger, to show where swap lies on top of it.
    "swap": _TraceStyle(_BLUE, "solid", "circle", 8),
    "search": _TraceStyle(_GREEN, "solid", "pentagon"),
    "rounding": _TraceStyle(_PURPLE, "solid", "hexagon"),
    "exact": _TraceStyle(_VERMILION, "solid", "hexagram"),
    "auto": _TraceStyle(_VIOLET, "solid", "diamond-wide"),
    "information": _TraceStyle(_VIOLET, "dashdot", "cross"),
    "betweenness": _TraceStyle(_OLIVE, "dash", "x"),
    "random": _TraceStyle(NEUTRAL, "dot", "octagon"),
    "cr1": _TraceStyle(_PURPLE, "dash", "triangle-up"),
    "cr2": _TraceStyle(_PURPLE, "dash", "triangle-down"),
    "spectral": _TraceStyle(_ORANGE, "dot", "triangle-left"),
    "tight": _TraceStyle(_VERMILION, "dashdot", "triangle-right"),
    "overlap": _TraceStyle(_GREEN, "longdash", "diamond-tall"),
    "heat": _TraceStyle(_OLIVE, "2px,3px,8px,3px,2px,8px", "hourglass"),
    "cover": _TraceStyle(_SKY, "12px,3px,2px,3px,2px,3px", "star-square"),
    "branching": _TraceStyle(_TEAL, "longdashdot", "bowtie"),
}
_OTHER = _TraceStyle(NEUTRAL, "solid", "circle")

_AXIS = {"gridcolor": GRID, "zeroline": False, "automargin": True, "exponentformat": "power"}
TEMPLATE = go.layout.Template(
    layout={
        "colorway": [_BLUE, _ORANGE, _GREEN, _PURPLE, _SKY, _VERMILION],
        "colorscale": {"sequential": SCALE},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "hoverlabel": {"align": "left"},
    }
)


def new_figure() -> go.Figure:
    """An empty figure in the app's style."""
    return go.Figure(
        layout={
            "template": TEMPLATE,
            "margin": {"l": 0, "r": 0, "t": 28, "b": 0},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        }
    )


def colour(name: str) -> str:
    """The colour of a method or a bound, the same on every page."""
    return _TRACE_STYLES.get(name, _OTHER).colour


def trace_style(name: str) -> dict[str, Any]:
    """The `line` and `marker` of a method's or a bound's trace, the same on every page."""
    hue, dash, symbol, size = _TRACE_STYLES.get(name, _OTHER)
    return {
        "line": {"color": hue, "dash": dash, "width": 2},
        "marker": {"color": hue, "symbol": symbol, "size": size},
        "cliponaxis": False,  # An axis that starts at 0 would cut a marker there in half.
    }


def fill_colour(name: str) -> str:
    """The colour of a method or a bound, faint enough to fill an area behind lines."""
    red, green, blue = hex_to_rgb(colour(name))
    return f"rgba({red}, {green}, {blue}, 0.25)"


def plain(text: object) -> str:
    """Users' text, escaped so that hovers, legends and titles show it as typed.

    Pass it as data (`text`, `customdata`), never as part of a `hovertemplate`.
    """
    return html.escape(str(text), quote=False).replace("$", "&#36;")


def number(value: float | None, digits: int = 5) -> str:
    """A number rounded for display, or a dash if it is missing or not finite."""
    return "–" if value is None or not math.isfinite(value) else rounded(value, digits)
