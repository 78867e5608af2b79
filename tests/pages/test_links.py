"""The Links page. On a path of five led from the middle, J = 1 + 1 + 2 + 2."""

import json
import shlex

import pytest
from streamlit.testing.v1 import AppTest

from engine.cli.main import main
from pages.components.navigation import ROOT
from tests.pages.test_explore import drawn, labelled, press, texts

PATH = {"network": "path:n=5", "leaders": "1", "mode": "noise-free", "link-count": "1"}


def opened(**query):
    app = AppTest.from_file(ROOT / "pages" / "links.py", default_timeout=120)
    app.query_params.update(PATH | {name.replace("_", "-"): v for name, v in query.items()})
    assert not app.run().exception
    return app


def shown(app, label):
    return next(metric.value for metric in app.metric if metric.label == label)


def test_the_proposal_stands_beside_the_next_leader_and_its_code_gives_it_again(capsys):
    app = opened()
    # In a ring J is 4/5 + 6/5, twice. A leader at an end makes 1 + 2 into 1/2.
    assert (shown(app, "J before"), shown(app, "J after")) == ("6", "4")
    said = next(each.value for each in app.markdown if "best next" in each.value)
    assert ("33\\%" in said, "42\\%" in said) == (True, True)
    python, command = (code.value for code in app.code)
    exec(python, names := {})
    capsys.readouterr()
    main([*shlex.split(command)[1:], "--json"])
    printed = json.loads(capsys.readouterr().out)
    assert names["result"].objective == printed["objective"] == pytest.approx(4)


def test_using_the_network_keeps_the_gains_and_so_j():
    app = opened(mode="noise-corrupted", link_count="3", pick="1", link_leaders="Your pick")
    after = shown(app, "J after")
    press(app, "Use this network")
    assert shown(app, "J before") == after


def test_no_links_are_proposed_where_j_is_zero():
    app = opened(leaders="5")
    assert "J is 0 already" in texts(app.info)[0]
    assert "Use this network" not in [button.label for button in app.button]


def test_a_second_press_from_a_page_that_is_not_yet_redrawn_adds_nothing():
    app = opened()
    # The browser is held at the first drawing, and sends the same press twice.
    first = labelled(app.button, "Use this network").click()
    pressed = first.root.get_widget_states()
    used = app._run(pressed).session_state["choices"]
    app._run(pressed)
    assert (app.session_state["checked_choices"].network.edges, app.session_state["choices"]) == (
        5,
        used,
    )
    assert press(app, "Use this network").session_state["checked_choices"].network.edges == 6


def test_undo_takes_back_the_last_change_to_the_links_and_not_the_last_link():
    app = opened(link_view="By hand", link_edit=['["1","2",0]', '["1","3",1]'])
    for end in "12":  # This takes the cut back.
        app.selectbox("link-end").set_value(end).run()
    assert shown(app, "J with your changes") == "4.3333"
    assert shown(press(app, "Undo"), "J with your changes") == "5"
    assert shown(press(app, "Clear"), "J with your changes") == "6"
    assert shown(press(app, "Undo"), "J with your changes") == "5"


@pytest.mark.parametrize(
    ("pick", "objective", "said"),
    [(["1", "5"], "4", "led by '5' alone"), (["1"], "∞", "from every leader")],
)
def test_the_part_that_a_cut_splits_off_is_named_and_marked(pick, objective, said):
    app = opened(link_view="By hand", link_edit='["3","4",0]', pick=pick, link_leaders="Your pick")
    [warning] = texts(app.warning)
    assert ("2 nodes cut off: '4' · '5'." in warning, said in warning) == (True, True)
    assert (drawn(app, "Cut off"), shown(app, "J with your changes")) == (["4", "5"], objective)


def test_a_cut_that_another_link_makes_good_splits_nothing():
    app = opened(link_view="By hand", link_edit=['["3","4",0]', '["1","5",1]'])
    assert (texts(app.warning), drawn(app, "Cut off")) == ([], [])


def test_changes_in_the_address_are_scored_and_bad_ones_are_named():
    edits = ['["1","3",1]', '["1","2",0]', '["1","9",1]', "[1"]
    app = opened(link_view="By hand", link_edit=edits)
    assert shown(app, "J with your changes") == "5"
    assert len(app.warning) == 2
    app = opened(link_view="By hand", link_edit='["1","2",0]')
    assert shown(app, "J with your changes") == "∞"
    assert next(button for button in app.button if button.label == "Use this network").disabled


def test_every_link_of_a_path_would_split_it():
    assert opened(link_view="Weak links").dataframe[0].value["Splits"].tolist() == [True] * 4
