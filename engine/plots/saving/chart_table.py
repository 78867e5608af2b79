"""The numbers that a figure shows, as a table."""

import html
import re
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

_HOVERED = re.compile(r"(?:^|<br>)([^<>%]+?)(?::| =) %\{customdata\[(\d+)\]")


def chart_table(figure: go.Figure) -> pd.DataFrame:
    """A row for each point or cell, with columns named as the axes and hovers name them."""
    parts = [part for trace in figure.data if not (part := _rows(figure, trace)).empty]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=["Series"])


def _rows(figure: go.Figure, trace: Any) -> pd.DataFrame:
    x, y, z = (getattr(trace, axis, None) for axis in "xyz")
    if _is_decoration(trace) or (x is None and y is None and z is None):
        return pd.DataFrame()
    across, up = _axis_title(figure, trace, "x"), _axis_title(figure, trace, "y")
    if across == up:
        across, up = f"{across} (x)", f"{up} (y)"
    if z is not None and np.ndim(z) == 2:
        cells = np.asarray(z)
        x, y = _coordinates(x, cells.shape[1]), _coordinates(y, cells.shape[0])
        numbers = {across: np.tile(x, len(y)), up: np.repeat(y, len(x))}
        numbers.setdefault(_scale_title(figure, trace), cells.ravel())
    else:
        length = min(len(values) for values in (x, y) if values is not None)
        numbers = {across: _coordinates(x, length), up: _coordinates(y, length)}
        if np.shape(text := getattr(trace, "text", "")) == (length,):
            numbers = {"Label": _coordinates(text, length)} | numbers
        numbers |= {
            n: v for n, v in _extra_columns(figure, trace, length).items() if n not in numbers
        }
    return pd.DataFrame({"Series": _without_markup(trace.name or "")} | numbers)


def _is_decoration(trace: Any) -> bool:
    """Whether a trace only draws edges or outlines: one broken line that has no hover."""
    x = getattr(trace, "x", None)
    return trace.hoverinfo == "skip" and x is not None and bool(pd.isna(np.asarray(x)).any())


def _extra_columns(figure: go.Figure, trace: Any, length: int) -> dict[str, Any]:
    """The columns for the numbers that a trace shows in its hover and by its colours."""
    extras = {}
    if np.ndim(trace.customdata) == 2 and isinstance(trace.hovertemplate, str):
        data = np.asarray(trace.customdata)[:length]
        for name, column in _HOVERED.findall(trace.hovertemplate):
            extras[_without_markup(name)] = _coordinates(data[:, int(column)], length)
    marker = getattr(trace, "marker", None)
    colours = np.asarray(getattr(marker, "color", None))
    if colours.shape == (length,) and colours.dtype.kind in "iuf":
        extras.setdefault(_scale_title(figure, marker), colours)
    return extras


def _coordinates(values: Any, length: int) -> Any:
    """The coordinates, or Plotly's own 0, 1, 2… where there are none."""
    if values is None:
        return np.arange(length)
    return [
        _without_markup(value) if isinstance(value, str) else value for value in values[:length]
    ]


def _axis_title(figure: go.Figure, trace: Any, axis: str) -> str:
    number = (getattr(trace, f"{axis}axis", None) or axis)[1:]
    names = (name for name in (f"{axis}axis{number}", f"{axis}axis") if name in figure.layout)
    return _without_markup(
        next(filter(None, (figure.layout[name].title.text for name in names)), axis)
    )


def _scale_title(figure: go.Figure, coloured: Any) -> str:
    bar = (figure.layout[coloured.coloraxis] if coloured.coloraxis else coloured).colorbar
    return _without_markup(bar.title.text or "Value")


def _without_markup(text: str) -> str:
    """The text with Plotly's markup removed and the escaping of `style.plain` undone."""
    spaced = text.replace("<br>", " ").replace("<sub>", "_").replace("<sup>", "^")
    return html.unescape(re.sub(r"</?[a-z][^<>]*>", "", spaced))
