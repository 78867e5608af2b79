import numpy as np
import pytest

import engine
from engine.plots.dynamics import animation_figure, deviation_table
from engine.plots.localization import survey_figure

PATH = engine.generate("path:n=6")


def test_the_frames_show_both_runs_on_the_scale_of_the_colour_bar():
    runs = [engine.simulate(PATH, [leader], steps=20) for leader in ("3", "1")]
    figure = animation_figure(runs, PATH.positions)
    bar = figure.layout.coloraxis.colorbar
    reach, top = float(bar.ticktext[-1]), bar.tickvals[-1]
    assert len(figure.frames) == 21
    for trace, run, leader in zip(figure.frames[7].data, runs, (2, 0), strict=True):
        expected = np.delete(run.deviations[7], leader).clip(-reach, reach)
        assert trace.marker.color / top * reach == pytest.approx(expected, abs=reach / top)
    saved = deviation_table(runs).set_index(["Time", "Node"]).loc[runs[0].times[7], "5"]
    assert list(saved) == [run.deviations[7, 4] for run in runs]


def test_a_run_settles_on_the_typical_error_and_with_an_importance_on_j():
    # From one end, the resistances are 0 to 5, and each variance is half of one.
    options = {"mode": "noise-free", "steps": 20}
    _, theory = engine.plot(engine.simulate(PATH, ["1"], **options), "settling").data
    assert theory.y[0] == pytest.approx(np.sqrt(15 / 2 / 6))
    figure = engine.plot(engine.simulate(PATH, ["1"], important=["6"], **options), "settling")
    assert (figure.layout.yaxis.title.text, figure.data[1].y[0]) == (
        "Objective (J)",
        pytest.approx(5),
    )


def test_a_survey_carries_its_own_title():
    survey = engine.localize(PATH, ["1"])
    assert engine.plot(survey).layout.legend.title.text == "<b>One survey</b>"


def test_a_circle_has_the_95_percent_radius_about_the_true_position():
    survey = engine.localize(PATH, ["1"], mode="noise-free", noise=0.1)
    circles = next(survey_figure(survey, "swap", [survey]).select_traces({"name": "95% circle"}))
    points = np.column_stack([circles.x, circles.y]).reshape(6, -1, 2)[4, :-1]
    distances = np.linalg.norm(points - PATH.positions[4], axis=1)
    assert distances == pytest.approx(2.4477 * 0.1 * np.sqrt(4), rel=1e-4)
