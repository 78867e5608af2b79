"""The prices of links, budgets, and leaders that are bought from the same money."""

import pandas as pd
import pytest

import engine
from engine.links.candidates import EveryPair
from engine.model.wording import cautions
from tests.links.briefs import SURVEY, TRIANGLE, offered, posed, said

STATIONS = b"id,fee,roof,error\na,,yes,1\nb,$400,yes,2\nc,$500,yes,4\nd,,no,\n"
BUYING = {"keep": "built", "link_cost": "price", "cost": "fee", "leader_error": "error"}
BUYING |= {"leaders": ["a"], "eligible": "roof", "tolerance": 5}


def test_only_candidates_need_a_price_and_it_may_be_zero():
    brief = posed(SURVEY, budget="$3,200", keep="built", link_cost="price")
    assert (brief.prices.tolist(), brief.currency, brief.budget) == ([30, 0, 1200, 50], "$", 3200)


def test_one_price_leaves_all_pairs_unlisted():
    brief = posed(range(2_000), budget=10**6, link_cost="€25")
    assert isinstance(brief.candidates, EveryPair)
    assert (brief.prices, brief.currency, brief.settings["link_cost"]) == (25, "€", "€25")


def test_prices_come_from_a_table_of_candidates_or_a_list():
    table = pd.DataFrame({"from": ["b", "a"], "to": ["d", "b"], "Price (EUR)": [7, 8]})
    brief = posed(SURVEY, 1, candidates=table, link_cost="price")
    assert (brief.prices.tolist(), brief.currency) == ([7, 8], "EUR")
    rows = [("b", "d", 2, 7), ("a", "b", None, 0), ("a", "c", 3)]
    assert posed(SURVEY, budget=9, candidates=rows[:2]).prices.tolist() == [7, 0]
    brief = posed(SURVEY, budget=9, candidates=rows, link_cost=5, link_weight=6)
    assert (offered(brief)[1], brief.prices.tolist()) == ([2, 6, 3], [7, 0, 5])


def test_a_price_that_was_also_read_as_a_weight_gets_a_warning():
    brief = posed(b"from,to,cost\na,b,49\nb,c,3\n", 2, keep="none", link_cost="cost")
    assert brief.prices.tolist() == [49, 3]
    assert "--weights ignore" in cautions(brief.problem.notices)[-1]


def test_a_budget_in_km_is_converted_or_else_refused():
    asked = {"budget": "8km", "keep": "none", "link_cost": "distance"}
    assert posed(TRIANGLE.replace(b"x,y", b"x (m),y (m)"), **asked).budget == 8000
    with pytest.raises(engine.InputError, match="Give it as a plain number"):
        posed(TRIANGLE, **asked)


def test_candidates_that_are_too_far_need_no_price():
    rows = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "price": ["7", "TBD"]})
    assert posed(TRIANGLE, 1, candidates=rows, link_cost="price", within=4500).prices == [7]


def test_the_nodes_that_can_be_bought_are_eligible_not_forbidden_and_not_leading_yet():
    network = engine.read(SURVEY, nodes=STATIONS)
    brief = posed(network, **BUYING)
    assert brief.buyable.tolist() == [1, 2]
    assert brief.problem.costs[1:3].tolist() == [400, 500]
    assert brief.problem.softness[:3].tolist() == [1, 4, 16]
    assert posed(network, **BUYING, forbid=["b"]).buyable.tolist() == [2]
    unpriced = posed(network, **BUYING | {"cost": None})
    assert not unpriced.buyable.size
    assert "eligible and forbidden nodes are not used" in said(unpriced)


def test_costs_in_another_unit_are_converted_and_those_with_none_get_a_warning():
    asked = {"budget": "2h", "link_cost": "30 min", "kappa": 1}
    brief = posed(b"name,setup (h)\na,1\nb,2\n", cost="setup", **asked)
    assert (brief.problem.costs.tolist(), brief.budget, brief.currency) == ([60, 120], 120, "min")
    brief = posed(["a", "b"], cost=5, **asked)
    assert "The leaders' costs state no unit" in cautions(brief.problem.notices)[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mode": "noise-free"}, "only if they are noise-corrupted"),
        ({"leader_error": None}, "a gain that does not depend on the links"),
        ({"tolerance": None, "count": 2}, "Give a budget or a tolerance"),
        ({"link_cost": None}, "the links need prices too"),
        ({"link_cost": "€5"}, r"costs are in \$ and the links' prices in €"),
        ({"forbid": ["a"]}, "'a' is both a leader and forbidden"),
        ({"leaders": []}, "The cost of node 'a' is missing"),
        ({"eligible": None}, "leader error of node 'd' is missing"),
        ({"leaders": [], "forbid": ["a", "b", "c"]}, "no leader can be bought"),
        ({"keep": "none"}, "In 'price', the price of the link from 'a' to 'b' is missing"),
        ({"keep": "all"}, "have columns only in a file of candidates"),
        ({"link_cost": "fare"}, r"a column of the candidates \('sigma \(mm\)'"),
        ({"link_cost": -1}, "The link cost is -1"),
        ({"link_cost": "distance"}, "length of the link from 'c' to 'd' is not known"),
        ({"candidates": [("a", "d", 1, -2)]}, "price of the link from 'a' to 'd' is -2"),
        ({"tolerance": None, "budget": "€9"}, "The budget is '€9'"),
        ({"tolerance": None, "budget": -1}, "The budget is -1"),
        ({"tolerance": None, "budget": 9, "cost": None, "link_cost": None}, "A budget needs"),
        ({"criterion": "convergence", "tolerance": "5mm"}, "A tolerance is an error"),
    ],
)
def test_money_that_cannot_be_counted_is_refused(changes, message):
    with pytest.raises(engine.InputError, match=message):
        posed(engine.read(SURVEY, nodes=STATIONS), **BUYING | changes)
