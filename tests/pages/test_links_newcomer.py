"""What the Links page tells someone who brings only points or names, and what it keeps for them."""

import pytest

from engine.files import study_bytes
from pages.components.choices.studies import to_study
from tests.pages.driving import checked, errors, figures, labelled, switch
from tests.pages.test_links_design import NAMES, PAIRS, SQUARE, kept, links, now, opened, upload

pytestmark = pytest.mark.extended

IN_A_ROW = b"id,x,y\na,0,0\nb,1,0\nc,2,0\nd,3,0\n"
GUESS = "The file has only points, and its 3 links are a guess."


def with_pairs(data, **query):
    return opened(data, keep="none", among="file", candidates=kept("pairs.csv", PAIRS), **query)


def says(elements, words):
    return any(words in each.value for each in elements)


def test_a_study_of_points_reopens_with_all_their_pairs_as_candidates():
    query = {"link_leaders": "No leaders", "link_error": "2 mm", "link_count": "4"}
    app = opened(IN_A_ROW, keep="none", **query)
    assert figures(app)["J"] == "5"  # A ring of four has tr L⁺ = 5/4, and σ² is 4.
    again = upload(opened(NAMES), "file", "row.study.json", study_bytes(to_study(now(app))))
    assert (errors(again), figures(again)["J"]) == ([], "5")


def test_links_that_were_guessed_for_points_are_called_a_guess_while_they_are_kept():
    assert says(opened(IN_A_ROW).caption, GUESS)
    assert not says(opened(IN_A_ROW, keep="none").caption, "a guess")
    assert not says(opened().caption, "a guess")


def test_links_that_a_design_added_to_points_are_not_called_a_guess():
    app = opened(IN_A_ROW, link_count="1")
    labelled(app.button, "Use this network").click()
    assert says(checked(app).caption, "4 edges")
    assert not says(app.caption, "a guess")


def test_leaders_that_were_chosen_on_guessed_links_say_so_once_those_are_dropped():
    said = "The leaders were chosen on guessed links, which this design does not use."
    assert says(opened(IN_A_ROW, keep="none").caption, said)
    assert not says(opened(IN_A_ROW, keep="none", link_leaders="No leaders").caption, said)
    assert not says(opened(IN_A_ROW).caption, said)
    assert not says(opened(keep="none").caption, said)


def test_errors_are_asked_for_in_the_unit_of_the_candidates():
    query = {"link_leaders": "No leaders", "link_tolerance": "1", "link_cost": "cost"}
    app = with_pairs(SQUARE, buy="True", cost="fee", **query)
    assert labelled(app.selectbox, "Reach").options[0] == "Tolerance (mm)"
    labelled(app.main.text_input, "Leader error σ (mm)").set_value("1 mm")
    assert (errors(checked(app)), now(app).leader_error) == ([], "1")
    assert figures(app)["Typical error"].endswith(" mm")


def test_a_tolerance_for_names_is_in_the_unit_of_the_link_error():
    app = opened(NAMES, link_error="0.2 kcal/mol", link_tolerance="0.12")
    assert labelled(app.selectbox, "Reach").options[0] == "Tolerance (kcal/mol)"
    assert figures(app)["Links"] == "4"  # A star has 0.15, and a ring 0.112.


def test_names_are_not_asked_for_lengths():
    app = opened(NAMES)
    asked = [each.label for each in (*app.text_input, *app.number_input)]
    assert not [label for label in asked if "km" in label or "Radius" in label]


def test_fewest_takes_the_prices_that_the_candidates_have_or_says_that_it_does_not():
    app = with_pairs(NAMES, link_tolerance="0.6", link_how_many="Number")
    switch(app, "link-how-many", "Fewest")
    assert (links(app), figures(app)["Cost"]) == (["ab", "ad", "bc", "cd"], "4")
    labelled(app.selectbox, "Price of a link").set_value("")
    assert says(checked(app).caption, "is not used")


def test_a_design_with_no_leaders_has_no_warning_on_their_error():
    edges, warning = b"source,target,sigma (mm)\na,b,1\nb,c,1\nc,d,1\n", "Set the leader error"
    assert says(opened(edges).warning, warning)
    assert not says(opened(edges, link_leaders="No leaders").warning, warning)
