from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.links.result import FrontierPoint
from engine.plots import design
from engine.plots.frontier import frontier_figure, frontier_sentence
from tests.export.designs import INTACT, ring


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_the_picture_tells_the_links_apart_and_counts_them():
    drawn = traces(engine.plot(ring()))
    lines = {name: drawn[name] for name in ("Edges", "New links", "Left out")}
    assert [np.isfinite(line.x).sum() / 2 for line in lines.values()] == [1, 4, 2]
    assert len({(line.line.dash or "solid", line.line.width) for line in lines.values()}) == 3
    assert {"Kept (1)", "Added (4)", "Left out (2)", "Bought (1)", "Worst loss"} <= drawn.keys()
    assert drawn["Followers"].marker.color == pytest.approx(np.sqrt(INTACT[[1, 2, 4]]))
    assert design.design_sentence(ring()).startswith(
        "The design keeps 1 link, adds 4, leaves out 2 and buys 1 leader; the largest error with "
        f"no loss is {INTACT.max() ** 0.5:.3g} mm"
    )


def test_further_candidates_are_left_out_unless_they_were_chosen(monkeypatch):
    further = [("C", "B"), ("C", "A"), ("B", "E")]
    assert "Left out (3)" in traces(design.design_figure(ring(), left_out=further))
    monkeypatch.setattr(design, "MOST_LEFT_OUT", 2)
    drawn = traces(design.design_figure(ring(), left_out=further))
    assert ("Left out (3, not drawn)" in drawn, "Left out" in drawn) == (True, False)
    assert "too many to draw" in design.design_sentence(ring(), further)


def test_the_nodes_and_links_of_a_large_design_leave_most_of_the_picture_clear():
    lattice = engine.generate("lattice:100x100")
    labels, (first, second) = np.array(lattice.labels), lattice.weights.nonzero()
    links = np.column_stack([labels[first], labels[second]])[first < second].tolist()
    unlinked = engine.read("\n".join(["name", *(f'"{label}"' for label in labels)]).encode())
    result = replace(
        engine.add_links(engine.generate("path:3"), 1),
        network=lattice,
        source=lattice,
        original=unlinked,
        links=tuple(map(tuple, links)),
        variances=np.ones(lattice.nodes),
    )
    drawn, spacing = traces(design.design_figure(result)), 3  # pixels, in a picture of 300
    assert drawn["Followers"].marker.size < 0.6 * spacing
    assert drawn["New links"].line.width < 0.25 * spacing


def test_a_repeat_is_tagged_whichever_way_it_is_listed():
    result = replace(ring(), links=(("B", "C"), ("C", "B"), ("B", "C"), ("D", "E")))
    assert traces(design.design_figure(result))["Times"].text == ("×3",)


def test_the_frontier_is_in_errors_against_money_with_its_tolerance():
    points = [(30, np.inf, 16), (45, 9, 4), (90, 4, 1)]
    goal = {"budget": None, "cheapest_possible": 40.0, "target": 9.0, "tolerance": 3.0}
    result = replace(
        ring(),
        frontier=tuple(FrontierPoint(*point) for point in points),
        **goal | {"objective": 9.0, "bounds": (4.0,), "optimal": False},
    )
    drawn = traces(figure := frontier_figure(result))
    assert (drawn["Best found"].y, drawn["Lower bound"].y) == ((None, 3, 2), (4, 2, 1))
    assert (drawn["Tolerance, 3 mm"].y, drawn["This design"].x) == ((3, 3), (45,))
    assert figure.layout.xaxis.title.text == "Money spent (EUR)"
    assert frontier_sentence(result) == (
        "For 45 EUR, the worst error after the worst loss is 3 mm, and the best possible is no "
        "less than 2 mm; for 90 EUR it is 2 mm."
    )


def test_a_result_that_is_built_with_no_frontier_draws_its_curve():
    result = replace(engine.add_links(engine.generate("path:3"), 1), frontier=())
    assert [point.objective for point in result.frontier] == pytest.approx([4 / 3, 2 / 3])
    assert engine.plot(result, "curve").data[0].x == (0, 1)
