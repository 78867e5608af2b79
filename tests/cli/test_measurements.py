"""Errors in the user's own units, against a least-squares adjustment."""

import csv
import json
import re
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine

TESTS = Path(__file__).parents[1]
LEVELLING = TESTS / "field" / "levelling.csv"


@pytest.fixture(autouse=True)
def survey(run):
    shutil.copy(LEVELLING, "survey.csv")


def adjusted(references, error=None):
    """Each point's standard error, with the references observed so well, or else held fixed."""
    rows = list(csv.DictReader(LEVELLING.read_text("utf-8").splitlines()))
    points = [p for p in "ABCD" if error is not None or p not in references]
    design = [
        [((p == r["to"]) - (p == r["from"])) / float(r["sigma_mm"]) for p in points] for r in rows
    ]
    design += [[(p == each) / error for p in points] for each in references if error is not None]
    estimator = np.linalg.pinv(design)
    return dict(zip(points, np.linalg.norm(estimator, axis=1), strict=True))


def typical(errors):
    return np.sqrt(sum(error**2 for error in errors.values()) / 4)


def test_the_printed_errors_are_those_of_an_adjustment(run):
    line = "select survey.csv --weights sigma --leader-error 1 -k 2"
    found = json.loads(run(f"{line} --json --variances")[1])
    errors = adjusted(found["leaders"], 1)
    assert {p: v**0.5 for p, v in found["variances"].items()} == pytest.approx(errors)
    assert found["worst_error"] == pytest.approx(max(errors.values()))
    assert (found["model"], found["unit"], found["format_version"]) == ("measurement", "mm", 2)
    _, out, err = run(line)
    assert re.search(rf"Typical error +{typical(errors):.3g} mm", out)
    assert re.search(rf"Worst error +{max(errors.values()):.3g} mm", out)
    assert "Warning" not in err


@pytest.mark.parametrize(
    ("column", "value", "unit"),
    [
        ("sigma", 2, None),
        ("sigma (mm)", 2, "mm"),
        ("Std [kcal/mol]", 2, "kcal/mol"),
        ("sigma (bootstrap)", 2, None),
        ("variance (mm²)", 4, "mm"),
        ("variance_m2", 4, "m"),
        ("variance (mm)", 4, None),
        ("information", 0.25, None),
    ],
)
def test_one_measurement_has_its_own_error(column, value, unit):
    data = f"from,to,{column}\nA,B,{value}\n".encode()
    result = engine.evaluate(data, "A", mode="noise-free")
    assert (result.worst_error, result.unit) == (pytest.approx(2), unit)
    dynamics = engine.evaluate(data, "A", mode="noise-free", model="dynamics")
    assert (dynamics.worst_error, dynamics.unit) == (pytest.approx(2**0.5), None)
    assert dynamics.objective == result.objective


@pytest.mark.parametrize("more", [{}, {"criterion": "convergence"}, {"components": "all"}])
def test_every_solver_drops_the_half(more):
    data = LEVELLING.read_bytes() + b"\nX,Y,1\n"
    leaders = ["A", "X"] if "components" in more else ["A"]
    result = engine.evaluate(data, leaders, leader_error=3, **more)
    assert list(result.variances[:4] ** 0.5) == pytest.approx(list(adjusted("A", 3).values()))


def test_the_default_gain_is_warned_of_and_a_leader_error_means_measurement(run):
    assert re.search("Warning: .*--leader-error", run("select survey.csv -k 1")[2])
    assert "--leader-error" not in run("select survey.csv -k 1 --model dynamics")[2]
    assert engine.select(engine.generate("path:3"), 1, leader_error=2).model == "measurement"
    assert (
        "leader error is not used"
        in run("select survey.csv -k 1 --mode noise-free --leader-error 1")[2]
    )


def test_a_leader_error_can_differ_by_node_and_be_missing_where_none_may_lead():
    own = {"A": 5.0, "B": 2.0}
    result = engine.select(LEVELLING, 1, leader_error=own, forbid=["C", "D"])
    assert result.typical_error == pytest.approx(typical(adjusted("B", 2)))
    with pytest.raises(engine.InputError, match=r"node 'C' is missing.*forbid"):
        engine.select(LEVELLING, 1, leader_error=own)


def test_a_tolerance_gives_the_fewest_references(run):
    best = min(typical(adjusted(point, 1)) for point in "ABCD")
    for tolerance, count in ((best * 1.001, 1), (best * 0.999, 2)):
        line = f"select survey.csv --leader-error 1 --tolerance {tolerance}"
        found = json.loads(run(f"{line} --json")[1])
        assert (len(found["leaders"]), found["fewest_possible"]) == (count, count)
        assert found["typical_error"] <= found["tolerance"] == tolerance
    assert f"typical error ≤ {tolerance:.6g} mm" in " ".join(run(line)[1].split())


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (
            "survey.csv --leader-error 1 --tolerance",
            r"error of 0.01 mm is out.*the node '.+', so raise the tolerance",
        ),
        (
            "net.csv --components all --tolerance",
            r"error of 0.01 is out.*the node '.+', so raise the tolerance",
        ),
        ("path:40 --target", r"J = 0.01 is out.*the node '.+', so raise the target"),
        (
            "path:8 --criterion convergence --target-rate",
            r"λ of 100 is out.*so lower the target rate",
        ),
    ],
)
def test_a_refusal_speaks_in_the_unit_asked_for_and_names_what_can_be_reached(run, asked, words):
    status, _, err = run(f"select {asked} {100 if 'rate' in asked else 0.01}")
    assert status == 2
    assert re.search(words, err)
    reachable = re.search(r"([\d.]+)( mm)? (at best|can be reached)", err)[1]
    assert run(f"select {asked} {reachable}")[0] == 0


def test_a_method_that_fails_does_not_call_the_target_impossible(run, monkeypatch):
    # As on a large network, not every node can be taken. Any method would succeed if it could.
    monkeypatch.setattr("engine.solver.connected.ConnectedSolver.most_affordable", lambda _: 4)
    line = "select star:5 --mode noise-free --important 5 --target 0.5"
    err = run(f"{line} --method degree")[2]
    assert "method degree did not reach" in err
    assert "out of reach" not in err
    assert json.loads(run(f"{line} --json")[1])["leaders"] == ["5"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-k 1 --kappa degree --leader-error 1", "Leave one out"),
        ("-k 1 --leader-error 0", "noise-free"),
        ("-k 1 --leader-error degree", "node column"),
        ("-k 1 --tolerance 2", "Give either"),
        ("--tolerance 2 --criterion convergence", "--target-rate"),
        ("--target-rate 2", "criterion convergence"),
        ("--tolerance -1", "positive"),
    ],
)
def test_what_does_not_go_together_is_refused(run, options, words):
    status, _, err = run(f"select survey.csv {options}")
    assert status == 2
    assert words in err


def test_every_file_keeps_the_model_the_unit_and_the_version(run):
    Path("at.csv").write_text("id,lat,lon\nA,1,1\nB,1,2\nC,2,2\nD,2,1\n", "utf-8")
    ends = ".csv", ".json", ".graphml", ".geojson", ".html", ".study.json"
    outputs = " ".join(f"--output out{end}" for end in ends)
    line = f"select survey.csv --nodes at.csv --leader-error 1 --tolerance 2.5 --json {outputs}"
    first = json.loads(run(line)[1])
    errors, leader = adjusted(first["leaders"], 1), first["leaders"][0]
    texts = {end: Path(f"out{end}").read_text("utf-8-sig") for end in ends}
    assert all(engine.__version__ in text and "measurement" in text for text in texts.values())
    row = next(csv.DictReader(texts[".csv"].splitlines()))
    assert (row["format_version"], row["unit"], row["tolerance"]) == ("2", "mm", "2.5")
    assert float(row["variance"]) == pytest.approx(errors[leader] ** 2)
    assert nx.read_graphml("out.graphml").nodes["D"]["variance"] == pytest.approx(errors["D"] ** 2)
    for again in (
        "out.study.json",
        "out.graphml -k 2 --leader-error 1",
        "out.geojson -k 2 --leader-error 1",
    ):
        found = json.loads(run(f"select {again} --json")[1])
        assert (found["typical_error"], found["unit"]) == (pytest.approx(typical(errors)), "mm")


def test_a_study_with_no_model_means_dynamics(run):
    for version in (1, 2):
        study = engine.open_study(TESTS / "samples" / f"version-{version}.study.json")
        assert engine.select(study.network, **study.settings).model == "dynamics"
    run("select survey.csv -k 1 --model dynamics --output kept.study.json")
    assert json.loads(run("select kept.study.json --json")[1])["model"] == "dynamics"


def test_the_version_3_sample_opens_whole(run):
    sample = TESTS / "samples" / "version-3.study.json"
    study = engine.open_study(sample)
    result = engine.select(study.network, **study.settings)
    assert (study.tolerance, result.unit, result.model) == (2.5, "mm", "measurement")
    assert result.typical_error == pytest.approx(typical(adjusted(result.leaders, 1)))
    assert "--leader-error is left out" in run(f"select {sample} --kappa 2")[2]


@pytest.mark.parametrize("ending", [".graphml", ".geojson"])
def test_a_version_2_result_opens_as_measurements(ending):
    result = engine.evaluate(TESTS / "samples" / f"version-2{ending}", "A", mode="noise-free")
    assert (result.typical_error, result.unit) == (pytest.approx(typical(adjusted("A"))), "mm")
