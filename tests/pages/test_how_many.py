"""What the visitor asked for is kept, and the number of leaders is derived from it."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from engine.files import study_bytes
from pages.components.choices.studies import to_study
from pages.components.navigation import ROOT
from tests.pages.driving import checked, errors, on_a_path, opened, press, switch, texts
from tests.pages.test_keeping import checked_choices, on_network, upload

PATH = b"source,target\na,b\nb,c\nc,d\nd,e\n"
COMPONENTS = PATH + b"p,q\nr,s\nt,u\n"


def count(app):
    assert errors(app) == []
    return app.number_input("count").value


def solved_all():
    """Two leaders were asked for. Four components take one each, and share one."""
    app = upload(switch(on_a_path(7, 2), "source", "upload"), "net.csv", COMPONENTS)
    press(app, "Solve all")
    assert count(app) == 5
    return app


@pytest.mark.parametrize("ways", [["A number"], ["A budget"], ["A budget", "A number"]], ids=str)
def test_a_tolerance_outlives_a_look_at_another_way_and_a_reload(ways):
    app = on_a_path(7, 1, tolerance="0.57")
    for way in ways:
        assert checked_choices(switch(app, "how-many", way)).goal == {}
    app = opened(**app.query_params)
    assert checked_choices(app).goal == {}
    assert checked_choices(switch(app, "how-many", "As few as")).goal == {"tolerance": 0.57}
    assert checked_choices(press(app, "Undo")).goal == {}


def test_a_budget_outlives_a_look_at_a_tolerance_and_one_that_was_erased_stays_so():
    app = switch(on_a_path(7, 1, cost="degree", budget="2"), "how-many", "As few as")
    checked(app.number_input("tolerance").set_value(0.57).run())
    assert checked_choices(switch(app, "how-many", "A budget")).goal == {"budget": 2}
    checked(switch(app, "how-many", "As few as").number_input("tolerance").set_value(None).run())
    assert (
        checked_choices(switch(switch(app, "how-many", "A number"), "how-many", "As few as")).goal
        == {}
    )


def test_a_count_that_solve_all_raised_falls_back_even_after_a_reload():
    app = opened(**solved_all().query_params)
    assert count(app) == 5
    assert count(checked(app.selectbox("components").set_value("largest").run())) == 2
    assert "asked-leaders" not in app.query_params


def test_a_count_that_solve_all_raised_is_not_handed_to_the_next_file():
    assert count(upload(solved_all(), "whole.csv", PATH)) == 2


def test_a_count_that_is_typed_after_solve_all_is_the_one_asked_for():
    app = checked(solved_all().number_input("count").set_value(4).run())
    assert count(upload(app, "whole.csv", PATH)) == 4


def test_a_link_and_a_study_mean_the_count_that_they_state():
    app = solved_all()
    assert count(opened(**app.query_params | {"leaders": "6"})) == 6
    study = study_bytes(to_study(checked_choices(app)))
    assert count(upload(on_network(network="path:n=7"), "a.study.json", study)) == 5


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"tolerance": "0.001", "mode": "noise-corrupted"}, "your tolerance"),
        ({"budget": "3"}, "your budget"),
        ({"leaders": "9"}, "your number of leaders"),
        ({"kappa": "2", "leader-error": "3", "mode": "noise-corrupted"}, "“Leader"),
    ],
    ids=str,
)
def test_no_verdict_is_given_for_another_problem_than_the_one_asked(asked, words, downloads):
    app = opened(
        **{"network": "path:n=5", "leaders": "1", "method": "exact", "mode": "noise-free"} | asked
    )
    assert len(errors(app)) == 1
    badges = [text for text in texts(app.markdown) if "-badge[" in text]
    assert badges == [":orange-badge[Not what you asked for]"]
    assert any(f"without {words}" in text for text in texts(app.caption))
    report = downloads["path-n-5-leaders.html"]().decode()
    assert report.index(f"without {words}") < report.index("proved optimal")


@pytest.mark.parametrize("goal", ["tolerance", "budget"])
def test_a_negative_goal_is_refused_in_words_and_gets_no_verdict(goal):
    app = opened(**{"network": "path:n=5", "cost": "degree", goal: "2"})
    assert app.number_input(goal).min is None  # Else the browser would keep the value to itself.
    checked(app.number_input(goal).set_value(-2.0).run())
    assert "is -2" in errors(app)[0]
    assert ":orange-badge[Not what you asked for]" in texts(app.markdown)
    study = study_bytes(to_study(checked_choices(app)))
    assert (
        checked_choices(
            upload(on_network(network="ring:n=7"), "a.study.json", study)
        ).solved_network.nodes
        == 5
    )


def test_a_report_of_what_was_asked_for_has_no_warning(downloads):
    opened(network="path:n=5", tolerance="2")
    assert "what you asked for" not in downloads["path-n-5-leaders.html"]().decode()


@pytest.mark.parametrize("mode", ["noise-free", "noise-corrupted"])
@pytest.mark.parametrize(
    ("route", "query"),
    [
        ("explore", {"leader-panel": "True", "node-panel": "True", "find": "2"}),
        ("explore", {"criterion": "convergence"}),
        ("explore", {"criterion": "worst", "spare": "1", "without": "2"}),
        ("explore", {"view": "Steps", "step": "4", "method": "swap"}),
        ("explore", {"pick": list("1234"), "reveal": "True"}),
        ("compare", {}),
        ("compare", {"compare-kind": "Modes", "pick": list("1234")}),
        ("compare", {"compare-kind": "Criteria"}),
        ("simulate", {}),
        ("simulate", {"pick": list("1234")}),
        ("localize", {}),
        ("links", {}),
        ("links", {"link-view": "By hand", "link-edit": '["1","2",0]'}),
        ("links", {"link-view": "Weak links"}),
    ],
    ids=str,
)
def test_every_node_may_lead(route, query, mode):
    app = AppTest.from_file(ROOT / "pages" / f"{route}.py", default_timeout=120)
    app.query_params.update({"network": "path:n=4", "leaders": "4", "mode": mode} | query)
    if mode == "noise-free" and route in ("simulate", "localize"):
        assert "nothing drifts" in errors(checked(app))[0]
        return
    assert errors(checked(app)) == []
    said = " ".join(texts([*app.markdown, *app.caption, *app.metric, *app.info]))
    assert not re.search(r"\b(nan|inf)\b|λ = –|rise from 0 to 0|lowers J by 0%", said)
    assert mode != "noise-free" or "dies out last is largest" not in said
