"""The options of `leaders link` that say what is asked, as the solver receives them."""

import json
from pathlib import Path

import pytest

from engine.links import solve
from tests.links.briefs import SURVEY, TRIANGLE, offered


@pytest.fixture
def briefs(monkeypatch):
    """Each question that reaches the solver, which then answers it."""
    seen, answered = [], solve.answered

    def watched(brief, monitor):
        seen.append(brief)
        return answered(brief, monitor)

    monkeypatch.setattr(solve, "answered", watched)
    return seen


def test_points_are_enough_for_a_design_whose_errors_grow_with_length(run, briefs):
    Path("points.csv").write_bytes(TRIANGLE)
    line = "link points.csv --keep none -k 2 --link-error 3mm --link-error-per-km 1ppm --json"
    status, out, _ = run(f"{line} --link-cost distance")
    found = json.loads(out)
    assert offered(briefs[0])[1] == pytest.approx([1 / 18, 1 / 25, 1 / 34])
    assert (status, found["unit"], found["cost"]) == (0, "mm", 7000)
    assert found["objective"] == pytest.approx((18 + 25 + 43) / 3)  # the resistances, over n


def test_a_file_of_candidates_gives_names_their_unit_and_prices(run):
    Path("names.txt").write_text("name\na\nb\nc\n", "utf-8")
    Path("pairs.csv").write_text(
        "from,to,sigma (mm),price\na,b,1,$5\nb,c,1,$5\na,c,1,$9\n", "utf-8"
    )
    line = "link names.txt --candidates pairs.csv --link-cost price --budget $12 --json"
    found = json.loads(run(line)[1])
    assert (sorted(found["links"]), found["cost"]) == ([["a", "b"], ["b", "c"]], 10)
    assert (found["unit"], found["objective"]) == ("mm", pytest.approx(4 / 3))


def test_a_study_from_select_gets_a_warning_until_the_leaders_are_taken_from_its_result(run):
    Path("survey.csv").write_bytes(SURVEY)
    saving = "--output s.study.json --output s.csv"
    chosen = run(f"select survey.csv -k 1 --leader-error 3 --criterion worst --json {saving}")[1]
    _, out, err = run("link s.study.json -k 1 --json")
    assert (json.loads(out)["leaders"], json.loads(out)["settings"]["criterion"]) == (
        [],
        "variance",
    )
    assert "Warning: A study holds the question" in err
    assert "add --leaders-from" in err
    assert "add --criterion worst" in err
    _, out, err = run("link s.study.json -k 1 --json --leaders-from s.csv")
    assert json.loads(out)["leaders"] == json.loads(chosen)["leaders"]
    assert "Warning" not in err


def test_saved_leaders_keep_their_kind_unless_it_is_given(run, briefs):
    Path("survey.csv").write_bytes(SURVEY)
    run("evaluate survey.csv --leader b --leader-error 2 --output r.json")
    line = "link survey.csv -k 1 --leaders-from r.json --json"
    _, out, err = run(line)
    assert (briefs[0].problem.gains[1], json.loads(out)["warnings"]) == (0.25, [])
    assert "'r.json' sets leader error 2" in err
    assert json.loads(out)["settings"]["leaders_from"] == "r.json"
    (warning,) = json.loads(run(f"{line} --kappa 5")[1])["warnings"]
    assert briefs[1].problem.gains[1] == 5
    assert "have the leader error 2, but here they have the gain κ 5" in warning
    before = Path("r.json").read_bytes()
    assert run(f"{line} --output r.json")[0] == 2
    assert Path("r.json").read_bytes() == before


def test_a_goal_is_needed(run):
    status, _, err = run("link net.csv")
    assert (status, "Give the number of links (-k)" in err) == (2, True)
