"""The sidebar asks the whole question, and the page answers it in the same words."""

import pytest

import engine
from engine.generators.questions import QUESTIONS
from pages.components import explanations
from pages.components.navigation import PAGES
from pages.components.sidebar.roles import guessed_column
from tests.pages.driving import (
    checked,
    errors,
    figures,
    labelled,
    on_a_path,
    opened,
    press,
    switch,
    texts,
)
from tests.pages.test_keeping import NODE_BOX, checked_choices, on_network, upload, uploader

LINKS = b"from,to,sigma (mm)\nA,B,3\nB,C,4\n"
NODES = b"id,Unit cost,sigma (mm),allowed,priority\nA,5,12,yes,1\nB,1,1,no,1\nC,9,20,yes,1\n"


def uploaded(data=LINKS, **query):
    return upload(switch(opened(leaders="1", **query), "source", "upload"), "net.csv", data)


def folded(app):
    """The labels of the controls that are out of sight in the sidebar."""
    kinds = "selectbox", "text_input", "number_input", "checkbox", "button_group"
    return {
        each.label for fold in app.sidebar.expander for kind in kinds for each in fold.get(kind)
    }


def test_the_kind_of_leader_and_the_spare_are_in_view_and_the_error_leads():
    app = opened(network="path:n=5", leaders="1")
    assert not {"Kind of leader", "Leader gain (κ)", "Spare leader"} & folded(app)
    assert "Method" in folded(app)
    assert "Method: swap" in texts(app.sidebar.caption)
    switch(app, "mode", "noise-free")
    assert (app.metric[0].label, app.metric[0].value) == ("Typical error", "0.775")  # √(6/2/5)
    assert figures(app)["J"] == "6"


def test_the_gain_is_a_list_with_a_field_for_a_number():
    app = opened(network="path:n=2", leaders="1")
    checked(app.selectbox("kappa").set_value("").run())
    checked(app.number_input("kappa-number").set_value(0.25).run())
    assert figures(app)["J"] == "9"  # 1/κ at the leader, and one more at its neighbour
    assert opened(**app.query_params).number_input("kappa-number").value == 0.25
    checked(app.selectbox("kappa").set_value("degree").run())
    assert figures(app)["J"] == "3"


def test_each_page_has_a_question_of_its_own():
    questions = {explanations.PAGES[route.title()].question for route in PAGES}
    assert len(questions) == len(PAGES)
    assert all(question.endswith("?") for question in questions)
    assert on_a_path(3, 1).title[0].value == "Which nodes should be the leaders?"


def test_a_warning_has_the_control_that_mends_it():
    app = uploaded()
    assert "as exact as all its links" in texts(app.main.warning)[0]
    checked(app.main.text_input("warning-0-leader_error").set_value("12").run())
    assert not app.warning
    assert app.sidebar.text_input("leader_error").value == "12"


def test_a_warning_that_is_put_away_stays_in_a_menu():
    app = checked(uploaded().button("close-warning-0").click().run())
    assert "close-warning-0" not in [button.key for button in app.button]
    assert "as exact as all its links" in texts(app.warning)[0]


def test_a_node_tables_columns_get_their_roles_and_one_undo_takes_them_back():
    app = upload(uploaded(), "nodes.csv", NODES, NODE_BOX)
    now = checked_choices(app)
    roles = now.cost, now.leader_error, now.eligible, now.importance, now.kappa
    assert roles == ("Unit cost", "sigma (mm)", "allowed", "priority", "degree")
    assert "'Unit cost' is the price" in " ".join(texts(app.sidebar.caption))
    assert figures(app)["Worst error"] == "13 mm"  # A leads: 12, 3 and 4.
    assert checked_choices(press(app, "Undo")).changed == {"method": "swap"}


def test_a_guess_leaves_alone_a_role_that_is_taken_or_that_was_given_up():
    app = upload(uploaded(**{"leader-error": "2"}), "nodes.csv", NODES, NODE_BOX)
    assert checked_choices(app).leader_error == "2"
    checked(app.selectbox("column-for-kappa").set_value("priority").run())
    assert (checked_choices(app).kappa, checked_choices(app).leader_error) == ("priority", None)
    assert checked_choices(opened(**app.query_params)).leader_error is None


@pytest.mark.parametrize(
    ("role", "columns", "guess"),
    [
        ("cost", ["height", "Price (EUR)"], "Price (EUR)"),
        ("cost", ["installCost"], "installCost"),
        ("cost", ["price", "cost"], None),
        ("cost", ["costa"], None),
        ("eligible", ["not eligible"], None),
        ("leader_error", ["gain error"], None),
        ("kappa", ["κ"], "κ"),
    ],
)
def test_a_role_is_guessed_only_from_a_name_that_leaves_no_doubt(role, columns, guess):
    assert guessed_column(role, columns) == guess


def test_prices_in_doubt_stay_chosen_until_the_decimal_mark_settles_them():
    app = upload(
        uploaded(b"source,target\na,b\n"), "n.csv", b"id;price\na;1.250\nb;900\n", NODE_BOX
    )
    checked(app.selectbox("column-for-cost").set_value("price").run())
    assert "decimal mark" in errors(app)[0]
    checked(app.main.selectbox("error-0-upload-decimal").set_value("comma").run())
    assert (errors(app), checked_choices(app).problem.costs.tolist()) == ([], [1250, 900])


@pytest.mark.parametrize(
    ("heading", "unit"), [("lat,lon", "(m)"), ("x,y", "(in the unit of x and y)")]
)
def test_a_radius_has_a_unit(heading, unit):
    app = uploaded(f"name,{heading}\np,50,5\nq,51,7\n".encode())
    assert app.number_input("upload-radius").label == f"Radius {unit}"


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.title)
@pytest.mark.usefixtures("small_quotas")
def test_one_click_sets_up_an_example_with_its_question(question):
    app = on_network(network="path:n=4", require="2", kappa="3", tolerance="9")
    checked(app.button(f"example-{question.title}").click().run())
    now = checked_choices(app)
    assert (errors(app), list(app.warning), now.require, now.kappa) == ([], [], (), "degree")
    assert question.summary in texts(app.markdown)
    asked = {**question.settings, **question.goal}
    assert now.count == len(engine.select(engine.generate(question.spec), **asked).leaders)


def test_a_grid_is_asked_and_answered_in_its_short_circuit_ratio():
    app = press(opened(network="power-grid"), "Its question")
    assert labelled(app.number_input, "Short-circuit ratio").value == 3
    assert app.metric[0].label == "Short-circuit ratio"
    assert float(app.metric[0].value) >= 3


def test_one_menu_saves_a_study_and_opens_it(downloads):
    on_a_path(7, 2, forbid="2")
    study = downloads["path-n-7.study.json"]()
    other = upload(on_a_path(3, 1), "mine.study.json", study, "study")
    assert (checked_choices(other).count, checked_choices(other).forbid) == (2, ("2",))
    assert uploader(other, "study").label == "Open a study"


@pytest.mark.parametrize(("pick", "misses"), [(["2", "6"], False), (["1", "7"], True)])
def test_a_pick_is_held_to_the_tolerance(pick, misses):
    app = on_a_path(7, 1, tolerance="0.57", pick=pick)  # √(4.5/14) = 0.567, and √(35/6/14) = 0.645
    assert any("Misses the tolerance of 0.57" in text for text in texts(app.markdown)) == misses


def test_the_verdict_on_a_tolerance_is_on_the_number_of_leaders():
    app = on_a_path(7, 1, tolerance="0.57")
    assert ":green-badge[Proved the fewest]" in texts(app.markdown)
    unproved = opened(network="lattice:12x12", tolerance="0.4", method="degree", bound="none")
    assert ":blue-badge[Not proved the fewest]" in texts(unproved.markdown)


def test_a_weighted_worst_error_has_its_like_with_no_loss():
    # Held at A and C, B has a variance of 5.76 and after a loss 16. It counts four times.
    asked = {"mode": "noise-free", "criterion": "worst", "spare": "1", "leaders": "2"}
    app = upload(uploaded(), "nodes.csv", b"id,importance\nA,0\nB,4\nC,0\n", NODE_BOX)
    shown = figures(opened(**app.query_params | asked | {"forbid": "B"}))
    assert shown["Weighted worst error after the worst loss"] == "8 mm"
    assert (shown["Weighted worst error"], shown["Worst error, unweighted"]) == ("4.8 mm", "2.4 mm")


def test_a_refused_file_has_the_control_that_mends_it():
    app = uploaded(b"source,target,weight\na,b,1\nb,c,-2\nc,a,1\nc,d,1\n")
    checked(app.main.checkbox("error-0-upload-skip_invalid").check().run())
    assert (errors(app), checked_choices(app).network.edges) == ([], 3)


def test_a_grid_offers_to_ask_for_its_ratio():
    app = checked(opened(network="power-grid:9", leaders="1").button("ask-ratio").click().run())
    assert app.metric[0].label == "Short-circuit ratio"


def test_the_report_of_a_refused_tolerance_says_what_can_be_reached(downloads):
    on_a_path(5, 1, tolerance="0.1", forbid="1")  # √(1/2/5) = 0.316
    assert "0.317 at best" in downloads["path-n-5-leaders.html"]().decode()
