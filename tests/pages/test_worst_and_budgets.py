"""The worst error, a spare, eligible nodes and budgets on the pages.

All is on a path a–b–c–d–e with noise-free leaders, where Σᵢᵢ is the resistance to the leaders.
"""

import io
import json
import shlex
from contextlib import suppress

import pandas as pd
import pytest

import engine
from engine.cli.main import main
from engine.files import study_bytes
from pages.components.choices import uploads
from pages.components.choices.studies import from_study, to_study
from tests.pages import test_variants
from tests.pages.test_variants import EDGES, figure, press, said
from tests.pairwise import pairwise

NODES = b"node,price,roof\na,1,1\nb,2,1\nc,9,0\nd,4,0\ne,1,1\nx,1,1\ny,1,1\n"
BUDGET = {"cost": "price", "budget": "3"}
VARIANTS = {
    "worst with a spare": {"criterion": "worst", "spare": "1", "eligible": "roof", "leaders": "2"},
    "budget": BUDGET,
}
PANELS = {"leader-panel": "True", "node-panel": "True", "stage-panel": "True"}
VIEWS = {
    "spectrum": ("spectrum", {}),
    "simulate": ("simulate", {}),
    "bounds": ("bounds", {"sweep-to": "2", "budgets-to": "2"}),
    "solver": ("explore", PANELS),
    "steps": ("explore", {"view": "Steps", **PANELS}),
    "pick": ("explore", {"pick": ["a", "b"], "find": "b"}),
    "criteria": ("compare", {"compare-kind": "Criteria", "curves": "none"}),
    "methods": ("compare", {"pick": ["a", "b"], "curves": "none"}),
}


def opened(route, **query):
    nodes = uploads.keep(uploads.File("nodes.csv", NODES))
    return test_variants.opened(route, nodes=nodes, **query)


def traces(app, at=0):
    return {
        each["name"]: each for each in json.loads(app.get("plotly_chart")[at].proto.spec)["data"]
    }


@pytest.fixture
def beside_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.csv").write_bytes(EDGES)
    (tmp_path / "nodes.csv").write_bytes(NODES)


@pytest.mark.usefixtures("beside_the_files", "small_quotas")
@pairwise(view=VIEWS, variant=VARIANTS)
def test_every_view_works_or_says_why_not_and_its_python_runs(view, variant):
    route, query = VIEWS[view]
    app = opened(route, **VARIANTS[variant], **query)
    assert not app.error
    if route == "spectrum":
        assert "CR2 has no form for" in said(app)
        press(app, "Use the paper's problem")
        assert not app.error
    assert app.get("plotly_chart")
    exec(app.code[0].value, {})


def test_the_worst_error_takes_a_tolerance_and_marks_its_node():
    app = opened("explore", criterion="worst", require="b")
    assert figure(app, "W") == 3
    assert traces(app)["Worst node"]["text"] == ["e"]
    app.button_group("how-many").set_value("As few as").run()
    app.number_input("tolerance").set_value(0.75).run()  # W ≤ 2 · 0.75², which b and d reach.
    assert "reached with 2 leaders, proved the fewest" in said(app)


def test_bounds_computes_the_cover_bound_for_the_worst_error(monkeypatch):
    monkeypatch.setattr("pages.views.bounds.sweeps.is_easy", lambda *_: False)
    app = opened("bounds", criterion="worst", **{"sweep-to": "2"})
    assert traces(app)["Our best bound"]["y"] == pytest.approx(
        [(2 / 2) ** 0.5, (1 / 2) ** 0.5], rel=1e-3
    )  # from c; from b and d
    assert "bound='cover'" in app.code[0].value


def test_a_spare_gives_both_values_and_the_network_without_a_leader():
    app = opened("explore", leaders="2", require=["a", "d"])
    app.checkbox("spare").check().run()
    assert app.query_params["spare"] in ("1", ["1"])
    assert figure(app, "J after the worst loss") == 1 + 2 + 3 + 4
    assert (app.metric[0].label, app.metric[0].value) == ("Typical error after the worst loss", "1")
    assert figure(app, "J") == 2.3333  # 2/3 + 2/3 + 1, under the heading "With no loss"
    assert traces(app)["Followers"]["marker"]["colorbar"]["title"]["text"] == "Error with no loss"
    assert "Losing 'd' hurts most" in said(app)
    app.selectbox("without").set_value("a").run()
    assert "Without 'a', the typical error is 0.837." in said(app)  # √(7/10)
    assert traces(app)["Followers"]["marker"]["colorbar"]["title"]["text"] == "Error without 'a'"
    assert (traces(app)["Leaders"]["text"], traces(app)["Lost"]["text"]) == (["d"], ["a"])


def test_a_pick_leaves_out_what_is_not_eligible():
    app = opened("explore", eligible="roof", pick=["a", "c"])
    assert (figure(app, "Your J"), figure(app, "The solver's J")) == (10, 7)
    assert "leaves out 'c': forbidden, not eligible" in said(app)
    assert traces(app)["Not eligible"]["text"] == ["c", "d"]


def test_a_budget_is_set_in_the_sidebar_and_a_small_one_is_told_the_least():
    app = opened("explore", **PANELS)
    app.button_group("how-many").set_value("A budget").run()
    assert app.selectbox("cost").value == "price"  # guessed from its name
    app.number_input("budget").set_value(3.0).run()
    assert not app.error
    assert figure(app, "J") == pytest.approx(1 + 2 / 3 + 2 / 3, abs=1e-4)  # b and e
    assert list(app.dataframe[0].value["Cost"]) == [2, 1]
    assert "Cost" in traces(app)["Followers"]["hovertemplate"]
    app.number_input("budget").set_value(0.5).run()
    assert "least that would do is 1" in app.error[0].value


def test_a_budget_with_no_prices_is_refused_beside_the_control_that_gives_them():
    app = opened("explore", budget="3")
    assert "needs the nodes' costs" in app.error[0].value.replace("\\", "")
    app.main.selectbox("error-0-cost").set_value("price").run()
    assert (len(app.error), app.sidebar.selectbox("cost").value) == (0, "price")


def test_a_pick_that_costs_too_much_is_not_called_better():
    app = opened("explore", **BUDGET, pick=["a", "c", "e"])
    assert any("Over the budget of 3" in each.value for each in app.markdown)


@pytest.mark.usefixtures("beside_the_files")
def test_bounds_draws_against_the_money_spent_and_its_command_gives_the_same(capsys):
    app = opened("bounds", **BUDGET, **{"budgets-to": "4"})
    best = traces(app)["Best found"]
    by_hand = {1: 10, 2: 3 / 4 + 1 + 3 / 4, 3: 7 / 3, 4: 4 / 3}
    drawn = {cost: 10 * error**2 for cost, error in zip(best["x"], best["y"], strict=True)}
    assert drawn == pytest.approx(by_hand)  # An error is √(J/2/5).
    command = shlex.split(app.code[1].value.splitlines()[-1])[1:]
    with suppress(SystemExit):
        main([*command, "--json"])
    printed = json.loads(capsys.readouterr().out)
    assert sorted({each["cost"] for each in printed}) == best["x"]


def test_the_csv_of_the_money_chart_has_a_row_for_each_budget(downloads):
    opened("bounds", **BUDGET, **{"budgets-to": "4"})
    rows = pd.read_csv(io.BytesIO(downloads["spending.csv"]()), index_col=["Series", "Budget"])
    assert list(rows.loc["Sweep"].index) == [1, 1.5, 2, 2.5, 3, 3.5, 4]
    assert list(rows.loc["Sweep"]["Money spent"]) == [1, 1, 2, 2, 3, 3, 4]
    assert rows["Objective (J)"]["Your leaders", 3] == pytest.approx(7 / 3)


@pytest.mark.parametrize(
    ("goal", "budget"),
    [({"budget": 3.5}, 3.5), ({"tolerance": 0.51}, 2)],  # J ≤ 2.6: a and e
)
def test_a_study_keeps_a_budget_or_the_tolerance_that_it_was_found_for(goal, budget):
    app = opened("explore", cost="price", **{name: str(value) for name, value in goal.items()})
    saved = study_bytes(to_study(app.session_state["checked_choices"]))
    study = engine.open_study(saved)
    assert json.loads(saved)["format_version"] == 3
    assert study.settings["budget"] == budget
    assert "count" not in study.settings
    changes = from_study(study, [])
    assert changes["goals"] == goal
    assert "budget" not in changes
