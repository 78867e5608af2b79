"""The Links page. On a path of five led from the middle, J = 1 + 1 + 2 + 2."""

import json
import shlex

import pytest
from streamlit.testing.v1 import AppTest

from engine.cli.main import main
from pages.components.choices import uploads
from pages.components.navigation import ROOT
from tests.pages.driving import drawn, labelled, press, texts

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
    assert ("18\\%" in said, "24\\%" in said) == (True, True)  # 1 − √(4/6), and 1 − √(3.5/6)
    assert (app.metric[0].label, app.metric[0].value) == ("Typical error", "0.775 → 0.632")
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
    assert "error is 0 already" in texts(app.info)[0]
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


def measured(**query):
    """A triangle of baselines of 3 mm, held at a. The variances of b and c are 6 mm²."""
    file = uploads.File("net.csv", b"source,target,sigma (mm)\na,b,3\nb,c,3\na,c,3\n")
    own = {"network": "upload", "file": uploads.keep(file), "pick": "a"}
    return opened(**own, link_leaders="Your pick", **query)


def chart(app, at=0):
    return json.loads(app.get("plotly_chart")[at].proto.spec)


def test_measured_links_are_told_as_errors_in_their_unit():
    # With b–c measured twice, the resistance to b or c is 9 ∥ (4.5 + 9) = 5.4, and with a–b
    # measured twice, they are 4.5 ∥ 18 = 3.6 and 9 ∥ 13.5 = 5.4.
    app = measured(among="existing")
    assert shown(app, "Typical error") == "2 → 1.73 mm"
    [row] = app.dataframe[0].value.to_dict("records")
    assert (row["Link error (mm)"], row["Typical error so far (mm)"]) == pytest.approx((3, 3**0.5))
    assert chart(app, 1)["data"][0]["y"] == pytest.approx([2, 3**0.5])
    app.toggle("before-after").set_value(True).run()
    marker = next(t["marker"] for t in chart(app, 2)["data"] if t["name"] == "Followers")
    assert marker["colorbar"]["title"]["text"] == "Error (mm)"
    assert (marker["cmin"], marker["cmax"]) == pytest.approx((3.6**0.5, 6**0.5))


def test_weak_links_give_the_error_if_lost_and_their_ends_are_named():
    app = measured(link_view="Weak links")
    table = app.dataframe[0].value
    assert list(table["Typical error if lost (mm)"]) == pytest.approx([3, 3, 6**0.5])
    assert list(table["Link error (mm)"]) == pytest.approx([3] * 3)
    assert {note["text"] for note in chart(app)["layout"]["annotations"]} == set("abc")


def test_a_change_by_hand_leads_with_the_error_also_on_a_phone():
    app = measured(link_view="By hand", link_edit='["a","b",0]')
    assert (app.metric[0].value, app.metric[0].delta) == ("3 mm", "+50.0%")
    assert "Typical error 3 mm, from 2 mm · J = 27 mm²" in texts(app.text)


@pytest.mark.parametrize(
    ("view", "said"), [("Proposed", "1 → 0.775"), ("By hand", "1"), ("Weak links", None)]
)
def test_every_view_follows_the_sidebars_criterion(view, said):
    # The ends have the variance 2/2. In a ring it is 6/5 over 2, and no other link helps both.
    app = opened(criterion="worst", link_view=view)
    if said:
        assert (app.metric[0].label, app.metric[0].value) == ("Worst error", said)
    else:
        assert "Worst error if lost" in app.dataframe[0].value
