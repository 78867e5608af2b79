from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.generators import GENERATORS
from pages.components import summary
from pages.views.explore import details
from pages.views.explore.pick import compare_with_solver
from pages.views.explore.steps import step_states
from tests.pages.driving import (
    act_on,
    checked,
    drawn,
    errors,
    figures,
    labelled,
    objective,
    on_a_path,
    opened,
    press,
    switch,
    table_in,
    texts,
)


@pytest.mark.parametrize("name", GENERATORS)
def test_every_generator_can_be_chosen(name):
    app = opened(network="path:n=8", bound="none")
    app.selectbox("generator").set_value(name)
    assert errors(checked(app)) == []
    assert app.session_state["checked_choices"].origin.startswith(name)
    assert objective(app) > 0


def test_a_smaller_network_lowers_the_count_and_says_so():
    app = opened(network="path:n=8", leaders="5", mode="noise-free")
    app.number_input("path-n").set_value(2)
    assert errors(checked(app)) == []
    assert app.number_input("count").value == 2
    assert "now 2" in app.toast[0].value
    assert objective(app) == 0
    assert checked(app.number_input("path-n").set_value(8).run()).number_input("count").value == 5


@pytest.mark.parametrize(
    "query",
    [
        {"network": "pyproject.toml"},
        {"network": "disk:n=-1"},
        {"mode": "loud"},
        {"leaders": "many"},
        {"leaders": "9" * 30},
        {"leaders": "500"},
        {"kappa": "0"},
        {"time-limit": "nan"},
        {"require": "nobody"},
    ],
    ids=str,
)
def test_a_bad_link_gets_one_message_and_a_solved_network(query):
    app = opened(**{"network": "path:n=8"} | query)
    [message] = errors(app)
    assert next(iter(query.values())) in message
    assert objective(app) > 0


@pytest.mark.parametrize(
    ("network", "mode", "remedy"),
    [("path:n=8", "noise-corrupted", "noise-free"), ("lattice:40x40", "noise-free", "nodes")],
)
def test_a_bound_that_does_not_fit_gets_one_message_and_keeps_the_network(network, mode, remedy):
    app = opened(network=network, mode=mode, bound="cr2")
    [message] = errors(app)
    assert remedy in message
    assert len(drawn(app, "Leaders")) == 5


def test_a_link_carries_constraints():
    app = opened(network="path:n=5", mode="noise-free", leaders="1", require="1")
    assert drawn(app, "Leaders") == ["1"]
    assert objective(app) == 1 + 2 + 3 + 4


def test_marks_change_the_answer_and_undo_takes_them_back_one_by_one():
    app = act_on(on_a_path(5, 1), "1")
    assert (drawn(app, "Required"), objective(app)) == (["1"], 10)
    act_on(switch(app, "click-to", "forbid"), "1")
    assert (drawn(app, "Required"), drawn(app, "Forbidden")) == ([], ["1"])
    assert objective(act_on(app, "3")) == 1 + 1 + 2 + 3
    assert objective(act_on(app, "3")) == 6
    assert drawn(press(app, "Clear"), "Forbidden") == []
    assert [objective(press(app, "Undo")) for _ in range(5)] == [6, 7, 6, 10, 6]
    assert labelled(app.button, "Undo").disabled


def test_requiring_more_nodes_than_lead_raises_the_count_until_it_is_undone():
    app = act_on(on_a_path(5, 1, require="1"), "5")
    assert drawn(app, "Leaders") == ["1", "5"]
    assert "now 2" in app.toast[0].value
    assert press(app, "Undo").number_input("count").value == 1
    assert press(act_on(app, "5"), "Clear").number_input("count").value == 1


def test_a_mark_that_leaves_no_answer_is_refused():
    app = act_on(on_a_path(2, 1, forbid="1", **{"click-to": "forbid"}), "2")
    assert "forbid" in app.toast[0].value
    assert (errors(app), drawn(app, "Forbidden")) == ([], ["1"])


@pytest.mark.parametrize("query", [{"require": "1"}, {"pick": "1"}], ids=str)
def test_a_click_makes_the_last_follower_lead(query):
    app = act_on(on_a_path(2, 1, **query), "2")
    assert (errors(app), drawn(app, "Leaders"), objective(app)) == ([], ["1", "2"], 0)


def test_undo_takes_back_a_change_in_the_sidebar_alone_with_what_it_dropped():
    app = act_on(on_a_path(5, 1), "5")
    app.number_input("path-n").set_value(4)
    assert drawn(checked(app), "Required") == []
    assert (drawn(press(app, "Undo"), "Required"), objective(app)) == (["5"], 10)


def test_one_click_makes_the_answer_a_pick_that_stays_under_other_settings():
    app = press(on_a_path(5, 1), "Make these leaders my pick")
    app.number_input("path-n").set_value(7)
    assert drawn(checked(app), "Leaders") == ["3"]
    assert (figures(app)["Your J"], figures(app)["The solver's J"]) == ("13", "12")


def test_the_purpose_speaks_of_those_who_count():
    assert any(
        "important nodes' error" in text for text in texts(on_a_path(5, 1, important="1").markdown)
    )


def test_your_pick_is_scored_against_the_solver_with_as_many_leaders():
    app = act_on(switch(on_a_path(5, 3), "view", "Your pick"), "1")
    assert figures(app) == {
        "Your pick: typical error": "1",  # √(10/2/5)
        "The solver's": "0.775",  # √(6/2/5)
        "Your J": "10",
        "The solver's J": "6",
        "Worst error": "1.41",
    }
    assert any("29.1% above" in text for text in texts(app.markdown))
    assert drawn(app, "The solver's") == []
    app.toggle[0].set_value(True)
    assert drawn(checked(app), "The solver's") == ["3"]
    assert objective(act_on(app, "5")) == 3 / 4 + 1 + 3 / 4
    assert drawn(act_on(app, "1"), "Leaders") == ["5"]
    assert drawn(press(app, "Undo"), "Leaders") == ["1", "5"]


@pytest.mark.parametrize(("label", "reason"), [("1", "required"), ("3", "forbidden")])
def test_your_pick_obeys_the_constraints(label, reason):
    app = act_on(switch(on_a_path(3, 1, require="1", forbid="3"), "view", "Your pick"), label)
    assert reason in app.toast[0].value
    assert drawn(app, "Leaders") == ["1"]


def test_a_pick_is_not_ranked_within_the_error_of_an_estimate():
    best = engine.select(engine.generate("path:n=5"), 1, mode="noise-free")
    assert compare_with_solver(best, best) == ("Optimal", True)
    assert compare_with_solver(best, replace(best, optimal=False))[0] == "As good as the solver"
    assert compare_with_solver(replace(best, objective=6.1, objective_error=0.2), best)[
        0
    ].startswith("Too")
    assert compare_with_solver(replace(best, objective=3), best) == (
        "29.3% below the solver's",  # Half the J is 1/√2 of the error.
        True,
    )


def test_steps_go_through_the_greedy_picks_and_then_the_swaps():
    app = switch(on_a_path(7, 2), "view", "Steps")
    assert (drawn(app, "Leaders"), objective(app)) == (["4"], 2 * (1 + 2 + 3))
    assert drawn(app, "Joins next") == ["1"]
    press(app, "Next")
    assert objective(app) == pytest.approx(4 / 3 + 6, abs=1e-4)
    assert (drawn(app, "Leaves next"), drawn(app, "Joins next")) == (["4"], ["6"])
    app.slider("step").set_value(4)
    assert sorted(drawn(checked(app), "Leaders")) == ["2", "6"]
    assert objective(app) == 1 + 2.5 + 1
    assert labelled(app.button, "Next").disabled


def test_the_steps_end_at_the_answer_when_the_solver_goes_beyond_them():
    result = engine.select(engine.generate("path:n=7"), 2, method="greedy", bound="none")
    *steps, last = step_states(replace(result, leaders=("2", "6"), objective=4.5))
    assert (len(steps), last.leaders, last.objective) == (2, ("2", "6"), 4.5)


def test_a_method_without_steps_offers_one_that_has_them():
    app = switch(on_a_path(5, 1, method="degree"), "view", "Steps")
    assert objective(press(app, "Use greedy, then swap")) == 6


def test_a_tied_optimum_can_be_shown_on_the_network():
    app = on_a_path(4, 1, method="exact")
    labelled(app.selectbox, "Tied optima").select_index(0)
    assert {*drawn(checked(app), "Tied optimum"), *drawn(app, "Leaders")} == {"2", "3"}


def test_the_cost_of_losing_each_leader_is_given():
    app = on_a_path(5, 2, require=["1", "4"])  # J = 2/3 + 2/3 + 1
    lost = table_in(app, "leader-panel")["Typical error if lost"]
    assert lost.tolist() == pytest.approx([(7 / 10) ** 0.5, (10 / 10) ** 0.5])
    said = "The typical error is 0.483 with no loss. One loss takes it to between 0.837 ('1') and 1"
    assert f"{said} ('4')." in texts(app.caption)


def test_a_capped_node_table_says_so_and_keeps_the_leaders(monkeypatch):
    monkeypatch.setattr(details, "MOST_ROWS", 2)
    app = on_a_path(7, 1, forbid="3")
    table = table_in(app, "node-panel")
    assert table["Node"].tolist() == ["1", "3", "4", "7"]
    assert table["Role"].tolist() == ["follower", "forbidden", "leader", "follower"]
    assert table["Variance"].tolist() == pytest.approx([1.5, 0.5, 0, 1.5])
    assert any("Of the 7 nodes, the table has the 2" in text for text in texts(app.caption))


def test_a_target_gives_the_fewest_leaders_and_offers_to_use_them():
    app = on_a_path(7, 1)
    assert app.number_input("target").label == "Typical error to reach"
    app.number_input("target").set_value(0.57)  # Two leaders give √(4.5/14) = 0.567.
    assert objective(press(checked(app), "Use 2 leaders")) == 4.5


def test_a_link_with_a_target_and_no_kind_means_j():
    assert objective(press(on_a_path(7, 1, target="5"), "Use 2 leaders")) == 4.5


def test_an_estimate_is_never_called_a_proof():
    def card():
        from dataclasses import replace

        import engine
        from pages.components.summary import scores

        result = engine.select(engine.generate("path:n=5"), 1, mode="noise-free")
        guess = replace(result.certificate, name="spectral", value=3, certified=False)
        scores(replace(result, objective_error=0.123, optimal=False, certificate=guess))

    app = checked(AppTest.from_function(card, default_timeout=120))
    assert {metric.label: metric.value for metric in app.metric} == {
        "J": "6 ± 0.12",
        "Estimated bound": "3",
        "Estimated gap": "50%",
        "Typical error": "0.775 ± 0.008",
        "Worst error": "1",
    }
    assert "Estimated within 29.3%" in app.markdown[0].value  # Half the J is 1/√2 of the error.


def test_a_target_can_be_a_typical_error():
    # Two leaders give J = 4.5, so √(4.5/14) = 0.567. One gives 0.926.
    app = on_a_path(7, 1, **{"target": "0.57", "target-kind": "Typical error"})
    assert objective(press(app, "Use 2 leaders")) == 4.5


def test_a_link_holds_the_pick_and_says_what_it_left_out():
    app = on_a_path(5, 3, pick=["1", "nobody", "5"])
    assert (drawn(app, "Leaders"), objective(app)) == (["1", "5"], 2.5)
    assert "leaves out 'nobody'" in texts(app.warning)[0]


def test_the_steps_view_hands_over_the_leaders_that_it_shows():
    app, names = on_a_path(7, 2, view="Steps", step="2"), {}
    exec(app.code[0].value, names)
    assert sorted(names["result"].leaders) == sorted(drawn(app, "Leaders")) == ["1", "4"]


def test_lists_of_nodes_are_pasted_in_bulk_and_a_wrong_label_changes_nothing():
    app = opened(network="lattice:3x3", leaders="2")
    app.text_area[0].set_value("(1,1), (3,3)")
    app.text_area[1].set_value("(2,2)\n(1,2)\t(2,1)")
    press(app, "Apply")
    assert drawn(app, "Leaders") == ["(1,1)", "(3,3)"]
    assert len(drawn(app, "Forbidden")) == 3
    app.text_area[0].set_value("(1,1)\n(9,9)")
    assert "(9,9)" in errors(press(app, "Apply"))[0]
    assert app.text_area[0].value == "(1,1)\n(9,9)"
    assert len(drawn(app, "Required")) == 2


def test_the_largest_error_under_the_picture_is_that_on_the_card_even_at_a_leader():
    # With so weak a gain, the leader at the end of a weak link strays more than any follower.
    links = engine.read(b"source,target,weight\na,b,1\nb,c,1\nc,d,0.01\n")
    result = engine.evaluate(links, ["a", "d"], kappa={"a": 9, "b": 1, "c": 1, "d": 0.001})
    assert result.worst_node == "d"
    assert summary.colour_sentence(result).endswith("at node 'd'.")
