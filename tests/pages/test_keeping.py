"""One bad value costs only itself, and nothing else is lost."""

import json
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.files import study_bytes
from pages.components.choices import uploads
from pages.components.choices.studies import to_study
from pages.components.navigation import ROOT
from tests.pages.driving import (
    act_on,
    checked,
    drawn,
    errors,
    objective,
    on_a_path,
    opened,
    press,
    switch,
    texts,
)

POINTS = b"name,u,v,lon,lat\np,0,0,5,50\nq,1,0,7,51\nr,2,0,6,52\n"
TABLE = b"key,other,load\np,r,1\nq,q,2\nr,p,3\n"
NODE_BOX = "node-table"


def on_network(**query):
    app = AppTest.from_file(ROOT / "pages" / "network.py", default_timeout=120)
    app.query_params.update({"leaders": "1", **query})
    return checked(app)


def uploader(app, name):
    """The one uploader of this name on the whole screen."""
    [box] = [box for box in app.file_uploader if box.key.rpartition("-")[0] == name]
    return box


def upload(app, name, data, box="file"):
    uploader(app, box).set_value((name, data, "text/csv"))
    return checked(app)


def checked_choices(app):
    return app.session_state["checked_choices"]


def with_points():
    """Points at u and v, with a radius that links all three, and loads joined by 'other'."""
    app = upload(on_network(network="path:n=4"), "points.csv", POINTS)
    checked(app.toggle("degrees").set_value(False).run())
    checked(app.selectbox("role-x").set_value("u").run())
    checked(app.selectbox("role-y").set_value("v").run())
    checked(app.number_input("upload-radius").set_value(2.5).run())
    upload(app, "loads.csv", TABLE, NODE_BOX)
    return checked(app.selectbox("node-role-id").set_value("other").run())


def has_the_points(app):
    network = checked_choices(app).network
    assert errors(app) == []
    assert (network.edges, network.positions[:, 0].tolist()) == (3, [0, 1, 2])
    assert network.columns["load"].tolist() == [3, 2, 1]


def test_a_node_that_is_gone_is_dropped_with_a_word_and_the_rest_is_kept():
    marks = {"require": "(1,1)", "forbid": ["(9,9)", "(2,2)"]}
    app = opened(network="lattice:9x9", leaders="3", kappa="2", bound="none", **marks)
    app.number_input("lattice-rows").set_value(6)
    [said] = errors(checked(app))
    assert "no node '(9,9)'" in said
    now = checked_choices(act_on(app, "(3,3)"))
    assert (now.count, now.kappa, now.forbid) == (3, "2", ("(2,2)",))
    assert now.require == ("(1,1)", "(3,3)")
    assert errors(press(app, "Dismiss")) == []


def test_a_bad_gain_costs_only_itself():
    app = opened(network="path:n=5", leaders="2", kappa="abc", require="1", forbid="2")
    [said] = errors(app)
    assert "'abc'" in said
    now = checked_choices(app)
    assert (now.kappa, now.count, now.require, now.forbid) == ("degree", 2, ("1",), ("2",))


def test_with_a_count_of_0_a_pick_still_takes_clicks():
    app = on_a_path(5, 2, view="Your pick")
    app.number_input("count").set_value(0)
    assert (drawn(act_on(checked(app), "1"), "Leaders"), objective(app)) == (["1"], 10)
    assert not app.warning


def test_the_network_that_stands_in_for_a_failed_generator_is_marked():
    app = opened(network="disk:n=20,radius=0.5,seed=1", leaders="1", require="3")
    app.number_input("disk-radius").set_value(0.001)
    assert "in its place" in errors(checked(app))[0]
    assert any("Not the network you asked for" in text for text in texts(app.markdown))
    assert errors(press(app, "Keep the last network")) == []
    assert (app.number_input("disk-radius").value, drawn(app, "Required")) == (0.5, ["3"])


def test_a_target_of_typical_error_stays_one():
    app = on_a_path(7, 1, **{"target": "0.57", "target-kind": "Typical error"})
    checked(app.selectbox("criterion").set_value("convergence").run())
    switch(app, "rate-target-kind", "1/λ").selectbox("criterion").set_value("variance")
    assert objective(press(checked(app), "Use 2 leaders")) == 4.5


def test_a_tolerance_gives_the_count_and_is_in_the_link_the_code_and_the_study():
    # Two leaders give J = 4.5, so √(4.5/14) = 0.567. One gives 0.926.
    app = switch(on_a_path(7, 1), "how-many", "As few as")
    assert objective(checked(app.number_input("tolerance").set_value(0.57).run())) == 4.5
    assert objective(opened(**app.query_params)) == 4.5
    assert "tolerance=0.57" in app.code[0].value
    assert "select path:n=7 --mode noise-free --method swap --tolerance 0.57" in app.code[1].value
    study = study_bytes(to_study(checked_choices(app)))
    assert (json.loads(study)["tolerance"], json.loads(study)["settings"]["count"]) == (0.57, 2)
    assert checked_choices(upload(on_network(), "a.study.json", study)).goal == {"tolerance": 0.57}

    checked(app.selectbox("criterion").set_value("convergence").run())
    assert any("tolerance of 0.57 does not apply" in text for text in texts(app.caption))
    assert objective(checked(app.selectbox("criterion").set_value("variance").run())) == 4.5
    assert switch(app, "how-many", "A number").number_input("count").value == 2
    assert "tolerance" not in app.query_params


def test_a_target_rate_outlives_a_study():
    app = on_a_path(5, 1, criterion="convergence", **{"target-rate": "0.9"})
    assert (len(drawn(app, "Leaders")), objective(app)) == (2, 1)  # One gives λ = 0.38 at best.
    again = upload(on_network(), "a.study.json", study_bytes(to_study(checked_choices(app))))
    assert checked_choices(again).goal == {"target_rate": 0.9}


def test_a_tolerance_out_of_reach_gets_one_message_and_the_number_given():
    app = on_a_path(5, 1, tolerance="0.001", forbid="1")  # Or all five would lead, with no error.
    [said] = errors(app)
    assert "Until then, the page shows 1 leader" in said
    assert objective(app) == 6


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_study_of_any_version_opens_whole(version):
    path = Path(__file__).parents[1] / "samples" / f"version-{version}.study.json"
    app, study = upload(on_network(), path.name, path.read_bytes()), engine.open_study(path)
    again = to_study(checked_choices(app))
    assert errors(app) == []
    assert (again.settings, again.tolerance) == (study.settings, study.tolerance)
    assert again.screen == study.screen


def test_a_wrong_table_that_parses_does_not_cost_the_file_before_it():
    app = with_points()
    has_the_points(app)
    upload(app, "wrong.csv", b"id,x,y\nk,0,0\nl,0,1\n")
    assert checked_choices(app).network.nodes == 2
    has_the_points(checked(app.button("once-earlier-0").click().run()))


def test_after_a_restart_the_same_files_give_the_same_network():
    app = on_network(**with_points().query_params | {"file": "lost", "nodes": "lost too"})
    assert app.title[0].value == "Your file is needed"
    assert upload(app, "points.csv", POINTS).title[0].value == "Your node table is needed"
    has_the_points(upload(app, "loads.csv", TABLE, NODE_BOX))


def test_a_node_table_that_is_refused_is_marked_on_its_box():
    app = upload(on_network(), "net.csv", b"source,target\na,b\nb,c\n")
    upload(app, "nodes.csv", b"n,m,cost\n1,2,a\n3,4,b\n", NODE_BOX)
    assert "No row of the node table" in errors(app)[0]
    assert uploader(app, NODE_BOX).label == r"Node table\: nodes\.csv \(refused\)"
    assert errors(checked(app.selectbox("node-role-id").set_value("cost").run())) == []


def test_the_decimal_mark_settles_the_prices_of_a_node_table():
    app = upload(on_network(), "net.csv", b"source,target\na,b\n")
    upload(app, "nodes.csv", b"id;price\na;1.250\nb;900\n", NODE_BOX)
    assert "price" not in checked_choices(app).network.columns
    checked(app.selectbox("upload-decimal").set_value("comma").run())
    assert checked_choices(app).network.columns["price"].tolist() == [1250, 900]
    assert app.query_params["decimal"] == "comma"


def test_a_position_given_to_a_node_table_can_be_taken_away():
    app = upload(on_network(), "net.csv", b"source,target\na,b\n")
    upload(app, "nodes.csv", b"id,p,q\na,1,2\nb,3,4\n", NODE_BOX)
    checked(app.selectbox("node-role-x").set_value("q").run())
    assert checked_choices(app).network.positions.tolist() == [[2, 1], [4, 3]]
    checked(app.selectbox("node-role-y").set_value("").run())
    assert (errors(app), checked_choices(app).network.positions) == ([], None)


def test_the_code_for_pasted_text_comes_with_that_text():
    app = on_network()
    app.text_area("pasted").set_value("a,b\nb,c")
    offered = [button.label for button in press(app, "Read the text").get("download_button")]
    assert r"Download pasted\.txt" in offered  # Labels are Markdown.


def test_a_visitor_keeps_the_last_few_files_and_releases_none_of_anothers():
    theirs, own = uploads.keep(uploads.File("theirs", b"")), uploads.VisitorFiles()
    own.use(uploads.find(theirs))
    tokens = [own.add("own", b"") for _ in range(7)]
    assert [bool(uploads.find(token)) for token in (theirs, *tokens)] == [1, 0, *[1] * 6]
