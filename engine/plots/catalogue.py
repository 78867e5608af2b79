"""The figures that `engine.plot` offers for each type that the engine returns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias, cast

import numpy as np
import plotly.graph_objects as go

from engine.bounds.cr2.bound import CR2Certificate
from engine.links import LinkResult
from engine.model.criteria import CRITERIA
from engine.model.errors import InputError
from engine.model.geometry import layout
from engine.model.measure import Measure, measure_of
from engine.model.network import Network
from engine.model.posing.pose import pose
from engine.model.results import Result
from engine.model.settings import DYNAMICS, Settings
from engine.model.wording import quoted
from engine.plots import bounds, spectrum
from engine.plots.curves import methods_figure
from engine.plots.design import design_figure
from engine.plots.dynamics import animation_figure, decay_figure, settling_figure
from engine.plots.frontier import frontier_figure
from engine.plots.links import lines_figure
from engine.plots.localization import survey_figure
from engine.plots.losses import loss_figure
from engine.plots.network import binding_mark, constraint_marks, degree_figure
from engine.plots.outages import outage_lines
from engine.plots.panels import MOST_PANELS, panels_figure
from engine.plots.shading import colouring, node_values
from engine.plots.spending import spending_figure
from engine.plots.stages import stages_figure
from engine.simulation.dynamics import Simulation
from engine.simulation.localization import Localization
from engine.solver.baselines import RULES, Baselines
from engine.solver.optimum_range import brackets

_Figures: TypeAlias = dict[str, Callable[[], go.Figure]]


def figure_of(thing: object, kind: str | None) -> go.Figure:
    """Draw the figure named `kind` of `thing`, or its first figure if `kind` is None."""
    figures = _figures(thing)
    if kind is not None and not (isinstance(kind, str) and kind in figures):
        raise InputError(f"This has no figure {quoted(kind)}. Choose {' or '.join(figures)}.")
    return figures[kind or next(iter(figures))]()


def _figures(thing: object) -> _Figures:
    """A function that draws each figure of `thing`, by the figure's name. The default is first."""
    match thing:
        case Network():
            return {"network": lambda: degree_figure(thing, layout.positions(thing))}
        case Result():
            losses = {"losses": lambda: loss_figure(thing)} if thing.leaders[1:] else {}
            return {
                "network": lambda: _leaders_figure(thing),
                **losses,
                "stages": lambda: stages_figure(thing),
            }
        case [Result(), *_] if all(isinstance(each, Result) for each in thing):
            return _sweep_figures(cast(Sequence[Result], thing))
        case LinkResult():
            return {
                "network": lambda: design_figure(thing),
                "curve": lambda: frontier_figure(thing),
            }
        case Baselines(counts=counts, criterion=criterion):
            # Baselines that were put together by hand have no measure, and are drawn as they are.
            bare = replace(CRITERIA[criterion], title=CRITERIA[criterion].symbol)
            measure = thing._measure or Measure(criterion=bare, scale=None)
            return {"curves": lambda: methods_figure({}, thing, RULES, counts, None, measure)}
        case CR2Certificate():
            return _cr2_figures(thing)
        case Simulation():
            return {
                "motion": lambda: animation_figure([thing], layout.positions(thing.network)),
                "settling": lambda: settling_figure([thing], "auto", _measure_of_run(thing)),
                "decay": lambda: decay_figure([thing], "auto"),
            }
        case Localization():
            return {"survey": lambda: survey_figure(thing, "auto", [thing])}
    raise InputError(
        f"A value of type {type(thing).__name__} cannot be plotted. Give a Network from "
        "engine.read, a result, a sweep, links, baselines, a CR2 certificate, a simulation or "
        "a survey."
    )


def _measure_of_run(run: Simulation) -> Measure | None:
    """The typical error, or None if the run may have had an importance, which it does not keep."""
    even = (run.deviations**2).sum(axis=1)
    if len(even) == 1 or not np.allclose(even, run.sum_of_squares[: len(even)], atol=0):
        return None
    return Measure.posed({}, DYNAMICS, None, run.network.nodes, None)


def _leaders_figure(result: Result) -> go.Figure:
    network = result.network
    problem = pose(result.whole_network or network, Settings.among(result.settings))
    title, values = colouring([result]), node_values(result)
    return lines_figure(
        network,
        layout.positions(network),
        outage_lines(result),
        leaders=result.leaders,
        values=values.pop(title),
        title=title,
        hover=values,
        importance=result.importance,
        marks=[*constraint_marks(problem), binding_mark(result)],
    )


def _sweep_figures(results: Sequence[Result]) -> _Figures:
    has_budget = {result.budget is not None for result in results}
    if len(has_budget) > 1:
        raise InputError(
            "Some of these results are for a budget and some for a count. Plot each kind alone."
        )
    results = sorted(results, key=lambda result: (result.budget or 0, len(result.leaders)))
    panels = {
        "panels": lambda: panels_figure(results[:MOST_PANELS], layout.positions(results[0].network))
    }
    if all(has_budget):
        return {"spending": lambda: spending_figure(results), **panels}
    counts, ranges = [len(result.leaders) for result in results], brackets(results, results)
    method, bound = (results[0].settings.get(name, "auto") for name in ("method", "bound"))
    measure = measure_of(results[0])
    lowers = {} if bound == "none" else {"branching" if bound == "auto" else bound: results}
    return {
        "bounds": lambda: bounds.bounds_figure(
            {method: results}, lowers, ranges, counts, None, measure
        ),
        "gap": lambda: bounds.gap_figure(lowers, ranges, counts, None, measure, relative=True),
        **panels,
    }


def _cr2_figures(cr2: CR2Certificate) -> _Figures:
    nodes = len(cr2.followers)
    spectra, places = {round(nodes - cr2.followers.sum()): cr2}, list(map(str, range(nodes)))
    return {
        "eigenvalues": lambda: spectrum.eigenvalue_figure(spectra, nodes, log=False),
        "share": lambda: spectrum.share_figure(spectra, nodes),
        "matrix": lambda: spectrum.matrix_figure(cr2, places, grouped=True),
        "convergence": lambda: spectrum.certificate_figure(cr2.history),
    }
