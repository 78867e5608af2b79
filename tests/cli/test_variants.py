"""Importance, every component and convergence, through every command and into every file."""

import json
import math
from pathlib import Path

import networkx as nx
import pytest

import engine
from tests.pairwise import pairwise

VARIANTS = [
    "--importance load",
    " ".join(f"--important {node}" for node in range(0, 40, 4)),
    "--components all",
    "--components all --importance load",
    "--criterion convergence",
    "--criterion convergence --components all",
]
COMMANDS = ["select -k 3", "select --target 25", "sweep -k 2:3", "evaluate --leader 1 --leader 9"]
ENDINGS = ["csv", "json", "graphml", "html", "study.json"]


def strictly(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.fixture
def run(run):
    graph = nx.connected_watts_strogatz_graph(40, 4, 0.2, seed=1)
    nx.set_node_attributes(graph, {node: float(node % 3) for node in graph}, "load")
    graph.add_nodes_from("xy", load=0.0)
    graph.add_edge("x", "y")
    nx.write_graphml(graph, "net.graphml")
    return run


@pairwise(
    options=VARIANTS,
    command=COMMANDS,
    backend=["dense", "sparse", "sketched"],
    mode=["noise-free", "noise-corrupted"],
)
def test_the_answer_is_printed_saved_and_reopened(
    run, small_quotas, use, backend, command, options, mode
):
    use(backend)
    command += " --leader x" * ("evaluate" in command and options.endswith("all"))
    line = f"{command} net.graphml {options} --mode {mode} --variances"
    line += "" if "evaluate" in command else " --method swap"
    outputs = " ".join(f"--output out.{ending}" for ending in ENDINGS)
    status, out, err = run(f"{line} --json {outputs}")
    assert status == 0, err
    last = strictly(out)[-1] if "sweep" in command else strictly(out)
    assert len(nx.read_graphml("out.graphml")) == last["nodes"] == 40 + 2 * ("all" in options)
    assert ("1/λ" in Path("out.html").read_text("utf-8")) == ("convergence" in options)
    assert "nan" not in Path("out.html").read_text("utf-8").replace("-anchor", "")
    assert strictly(Path("out.study.json").read_text("utf-8"))["format_version"] == 2
    again = strictly(run("select out.study.json --json")[1])
    for name in ("criterion", "components", "importance", "important"):
        assert again["settings"][name] == last["settings"][name]
    assert ("1/λ" in run(line)[1]) == ("convergence" in options)


def test_the_rate_of_a_path_held_in_the_middle(run):
    line = "select path:5 -k 1 --mode noise-free --criterion convergence"
    document = strictly(run(f"{line} --json --output out.graphml")[1])
    assert document["rate"] == pytest.approx(rate := 2 - 2 * math.cos(math.pi / 5))
    assert f"{rate:.6g}" in run(line)[1]
    shape = [mode for _, mode in nx.read_graphml("out.graphml").nodes(data="slowest_mode")]
    assert shape[2] == 0
    assert max(shape[0], shape[4]) == pytest.approx(1)


def test_a_study_that_uses_none_of_them_is_still_version_1(run):
    run("select net.graphml -k 2 --output out.study.json")
    assert strictly(Path("out.study.json").read_text("utf-8"))["format_version"] == 1


def test_the_version_2_sample_opens_whole():
    study = engine.open_study(Path(__file__).parents[1] / "samples" / "version-2.study.json")
    assert study.screen == {"pick": ("b", "x"), "view": ("Your pick",)}
    # Only a and y count, with loads 3 and 2. Both must follow, each one link from a leader.
    assert engine.select(study.network, **study.settings).objective == pytest.approx(5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-k 1 --components all", "takes 2 leaders"),
        ("-k 2 --criterion convergence --bound cr1", "the bound spectral, heat, cover or auto"),
        (
            "-k 2 --criterion convergence --method rounding",
            "degree, greedy, swap, search, exact or",
        ),
        ("-k 2 --importance load --bound tight", "does not apply with an importance"),
        ("-k 2 --importance weight", "'load'"),
        ("-k 2 --output map.geojson", "needs latitudes"),
    ],
)
def test_what_does_not_apply_is_refused_with_a_way_on(run, options, words):
    status, out, err = run(f"select net.graphml {options}")
    assert (status, out) == (2, "")
    assert words in err


def test_a_j_that_is_lost_in_its_estimate_is_refused(run, use):
    use("sketched")
    status, _, err = run("select net.graphml -k 2 --mode noise-free --important 0 --important 9")
    assert status == 2
    assert "Let more nodes count" in err


def test_a_criterion_that_is_asked_for_keeps_the_importance_of_a_study(run):
    run("select net.graphml -k 2 --importance load --output out.study.json")
    settings = strictly(run("select out.study.json --criterion convergence --json")[1])["settings"]
    assert (settings["criterion"], settings["importance"]) == ("convergence", "load")
