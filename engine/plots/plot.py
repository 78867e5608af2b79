"""`engine.plot`. Plotly is slow to import, so it is loaded by the first call."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import plotly.graph_objects as go


def plot(thing: object, kind: str | None = None) -> go.Figure:
    """Draw something that the engine returned, as the app draws it.

    Args:
        thing: A Network, a Result, a sweep's list of Results, a LinkResult, Baselines, a
            CR2Certificate, a Simulation or a Localization.
        kind: Which figure to draw, where there are several; by default the first named here. A
            result has "network", "losses" (with two leaders or more) and "stages". A sweep of
            counts has "bounds", "gap" and "panels", and a sweep of budgets "spending" and "panels".
            Links have "network" and "curve". A CR2 certificate has "eigenvalues", "share", "matrix"
            and "convergence". A simulation has "motion", "settling" and "decay".

    Returns:
        A Plotly figure. A notebook shows it; elsewhere, call its `show` or `write_html`.

    Raises:
        InputError: There is no such figure. The message names those that there are.

    Example:
        >>> import engine
        >>> result = engine.select(engine.generate("path:7"), 2, mode="noise-free")
        >>> [trace.name for trace in engine.plot(result).data]
        ['Edges', 'Followers', 'Leaders']
        >>> engine.plot(result, "losses").layout.xaxis.title.text
        'Leader lost'
    """
    from engine.plots.catalogue import figure_of

    return figure_of(thing, kind)
