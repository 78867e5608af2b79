"""The Simulate and Localize pages."""

import json
import math
import re

import pytest
from streamlit.testing.v1 import AppTest

from pages.components import rivals
from pages.components.choices import uploads
from pages.components.navigation import ROOT

ROUTES = ["simulate", "localize"]
# One noise-free leader on a path of five: J is 6 from the middle, and 7 from the first hub.
PATH = {"network": "path:n=5", "leaders": "1", "mode": "noise-free"}


def opened(route, **query):
    app = AppTest.from_file(ROOT / "pages" / f"{route}.py", default_timeout=120)
    app.query_params.update({"method": "swap", **query})
    assert not app.run().exception
    assert not app.error
    return app


def figures(app, label):
    return [float(metric.value.split()[0]) for metric in app.metric if metric.label == label]


def press(app, label):
    assert (
        not next(button for button in app.button if button.label == label).click().run().exception
    )


def objectives(app):
    """For each side of Simulate: J in the run, its margin, and J in theory."""
    found = re.findall(r"J is (\S+) ± (\S+) in this run, and (\S+) in theory", captions(app))
    return [tuple(map(float, side)) for side in found]


def test_simulate_sets_the_errors_beside_theory_and_its_python_gives_them_again(capsys):
    app = opened("simulate", **PATH)
    first = figures(app, "Typical error")
    press(app, "New noise")
    errors = figures(app, "Typical error")
    assert figures(app, "In theory") == pytest.approx([0.6**0.5, 0.7**0.5], abs=0.0005)
    assert [theory for _, _, theory in objectives(app)] == [6, 7]
    assert errors != first
    exec(app.code[0].value, {})
    printed = [float(line.split()[0]) for line in capsys.readouterr().out.splitlines()[-2:]]
    assert printed == pytest.approx([run for run, _, _ in objectives(app)], abs=0.005)
    assert [math.sqrt(each / 2 / 5) for each in printed] == pytest.approx(errors, abs=0.0005)
    for chart in app.get("plotly_chart"):
        assert json.loads(chart.proto.spec)["layout"]["height"] >= 350


def test_localize_predicts_from_the_noise_and_measures_again(capsys):
    app = opened("localize", **PATH)
    before = [caption.value for caption in app.caption]
    press(app, "Measure again")
    assert [caption.value for caption in app.caption] != before
    app.select_slider("noise").set_value(50).run()
    expected = [0.5 * math.sqrt(objective / 5) for objective in (6, 7)]
    assert figures(app, "Typical error") == pytest.approx(expected, abs=0.0005)
    assert f"typically {0.5 * math.sqrt(2 * 6 / 5):.3f} from the truth" in captions(app)
    exec(app.code[0].value, {})
    mean = float(capsys.readouterr().out.splitlines()[-1].split()[0])
    assert math.sqrt(mean / 2 / 5) == pytest.approx(figures(app, "Over 500 surveys")[1], abs=0.0005)


@pytest.mark.parametrize("route", ROUTES)
def test_measurements_keep_their_own_errors_and_the_sidebars_criterion_leads(route):
    # Held in the middle, the variances are 9, 0 and 16 mm².
    file = uploads.keep(uploads.File("net.csv", b"source,target,sigma (mm)\na,b,3\nb,c,4\n"))
    app = opened(route, **PATH | {"network": "upload"}, file=file, criterion="worst")
    assert (app.metric[0].label, app.metric[0].value) == ("Worst error", "4 mm")
    theory, run = ("In theory", "Typical error")
    if route == "localize":
        theory, run = ("Typical error", "Over 500 surveys")
    assert figures(app, theory)[0] == pytest.approx(math.sqrt(25 / 3), abs=0.005)
    assert figures(app, run)[0] == pytest.approx(math.sqrt(25 / 3), rel=0.1)


def test_with_an_importance_the_decay_is_said_to_be_at_the_plain_rate():
    query = {"criterion": "convergence", "important": "1", "require": "3"}
    app = opened("simulate", **PATH, **query)
    rate = 2 - 2 * math.cos(math.pi / 5)  # of a path of two, held at one end
    assert figures(app, "Time to settle, unweighted")[0] == pytest.approx(1 / rate, abs=0.0005)
    assert "plain rates, with no importance: not the weighted rate λω" in captions(app)


def test_localize_says_when_the_layout_stands_in():
    assert "layout stands in" in opened("localize", network="karate").info[0].value


@pytest.mark.parametrize("route", ROUTES)
def test_on_two_nodes_both_sides_obey_the_constraints_and_are_said_to_be_alike(route):
    app = opened(route, network="path:n=2", leaders="1", mode="noise-free", forbid="1")
    assert "Both panels have the same 1 leader" in app.info[0].value
    assert len(app.get("plotly_chart")) >= 2


def test_a_pick_is_put_to_both_trials():
    assert [side[2] for side in objectives(opened("simulate", **PATH, pick="1"))] == [6, 10]
    expected = [0.3 * math.sqrt(objective / 5) for objective in (6, 10)]
    app = opened("localize", **PATH, pick="1")
    assert figures(app, "Typical error") == pytest.approx(expected, abs=0.0005)


@pytest.mark.parametrize("route", ROUTES)
def test_a_network_that_is_too_large_is_explained_with_a_way_on(route, monkeypatch):
    monkeypatch.setattr(rivals, "MAX_NODES", 100)
    app = opened(route, network="path:n=101", bound="none")
    assert "at most 100 nodes" in app.info[0].value
    assert not app.metric
    press(app, "Use an example network")
    assert app.metric


def captions(app):
    return " ".join(caption.value for caption in app.caption).replace("\\", "")


@pytest.mark.parametrize("route", ROUTES)
def test_a_pick_of_another_size_is_said_to_overrule_the_count(route):
    app = opened(route, **PATH, pick=["1", "2"])
    assert "2 leaders, like your pick, and not the sidebar's 1" in captions(app)


def test_a_slow_pick_is_run_until_it_has_settled():
    app = opened("simulate", network="karate", pick="12")
    run, margin, theory = objectives(app)[1]
    assert abs(run - theory) <= margin < 12
    assert "step=" in app.code[0].value


def test_surveys_that_tie_are_not_counted_as_lost():
    assert "equally well in all 500" in captions(opened("localize", **PATH, pick="3"))
