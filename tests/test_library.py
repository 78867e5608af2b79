"""The public calls, as a notebook uses them."""

import contextlib
import csv
import inspect
import json
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import engine
from engine.export import WRITERS
from engine.files import Options
from engine.model.settings import Settings

MANUAL = (Path(__file__).parents[1] / "docs" / "library.md").read_text(encoding="utf-8")
PATH = engine.generate("path:5")


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples_in("library.md")), {})
    assert (tmp_path / "grid.study.json").exists()


def examples_in(name):
    page = (Path(__file__).parents[1] / "docs" / name).read_text(encoding="utf-8")
    return re.findall(r"(?s)```python\n(.*?)```", page)


def test_the_examples_of_the_variants_run():
    examples = examples_in("variants.md")
    assert len(examples) == 6
    exec("\n".join(examples), {})


@pytest.mark.parametrize(
    "recipe",
    [
        pytest.param(text, id=str(place), marks=[pytest.mark.extended] * ("add_links" in text))
        for place, text in enumerate(examples_in("recipes.md"))
    ],
)
def test_each_recipe_runs_alone(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(examples_in("recipes.md")) == 8
    exec(recipe, {})


def test_the_manual_has_every_public_name():
    names = [*engine.__all__, *dir(PATH), *dir(engine.select(PATH, 1))]
    assert [n for n in names if n[0] != "_" and not re.search(rf"[`.]{n}\b", MANUAL)] == []


def test_importing_loads_no_slow_library():
    code = "import sys; from engine import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert not {"plotly", "streamlit", "pandas", "networkx"} & set(loaded)


@pytest.mark.parametrize(
    ("function", "declared", "unused"),
    [
        (engine.select, Settings, ()),
        (engine.sweep, Settings, ()),
        (engine.evaluate, Settings, ("method",)),
        (engine.baselines, Settings, ("method", "bound", "outages")),
        (engine.read, Options, ()),
    ],
)
def test_each_declared_setting_is_a_keyword_with_the_same_default(function, declared, unused):
    defaults = {n: p.default for n, p in inspect.signature(function).parameters.items()}
    assert {name: v for name, v in declared().keywords.items() if name not in unused}.items() <= (
        defaults.items()
    )


@pytest.mark.parametrize(
    ("source", "middle"),
    [
        (nx.path_graph([7, 8, 9]), 8),
        (nx.union(nx.path_graph(["x", "y"]), nx.path_graph([(0, 0), (0, 1), (0, 2)])), (0, 1)),
        (nx.to_scipy_sparse_array(nx.path_graph(3)), 1),
        (nx.to_pandas_adjacency(nx.path_graph([7, 8, 9])), 8),
        (pd.DataFrame({"source": [7, 8], "target": [8, 9]}), 8),
        (b"7 8\n8 9\n", "8"),
    ],
)
def test_leaders_come_back_as_the_callers_own_nodes(source, middle):
    result = engine.select(engine.read(engine.read(source), weights="ignore"), 1, mode="noise-free")
    assert result.leader_nodes == (middle,)
    assert type(result.leader_nodes[0]) is type(middle)
    frame = result.to_frame()
    assert list(frame.index[frame["leader"]]) == [middle]
    assert frame["variance"].tolist() == pytest.approx([0.5, 0, 0.5])


def test_a_frame_keeps_positions_and_a_column_whose_name_is_taken():
    links = engine.generate("path:2").weights
    network = engine.Network("ab", links, positions=[[0, 1], [2, 3]], columns={"gain": [5, 6]})
    row = engine.evaluate(network, "a", mode="noise-free").to_frame().loc["b"].to_dict()
    wanted = {"leader": False, "variance": 0.5, "gain": 1, "degree": 1, "x": 2, "y": 3}
    assert row == pytest.approx(wanted | {"input_gain": 6})


@pytest.mark.parametrize("kappa", ["degree", np.float64(2.5), [1, 2, 3, 4, 5, 6, 7]])
def test_every_file_states_the_settings_and_a_study_repeats_them(tmp_path, kappa):
    graph = nx.disjoint_union(nx.path_graph(5), nx.path_graph(2))
    result = engine.select(graph, 2, kappa=kappa, require=iter([0]), forbid=[3], seed=np.int8(4))
    for ending in WRITERS.keys() - {".geojson"}:
        engine.save(result, tmp_path / f"a{ending}")
    listed = isinstance(kappa, list)

    saved = json.loads((tmp_path / "a.json").read_text("utf-8"))["settings"]
    assert (saved["require"], saved["forbid"], saved["seed"]) == (["0"], ["3"], 4)
    assert saved["kappa"] == (dict(zip("0123456", kappa, strict=True)) if listed else kappa)
    row = next(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert (row["kappa"], row["forbid"]) == ("1.0" if listed else str(kappa), '["3"]')
    drawn = nx.read_graphml(tmp_path / "a.graphml")
    assert drawn.graph["require"] == '["0"]'
    assert drawn.nodes["4"]["kappa"] == 5 if listed else drawn.graph["kappa"] == kappa
    assert re.search(r"Forbidden nodes</th><td[^>]*>3<", (tmp_path / "a.html").read_text("utf-8"))

    study = engine.open_study(tmp_path / "a.study.json")
    assert study.network.nodes == 7
    for again in (engine.select(study.network, **study.settings), engine.select(graph, **saved)):
        assert (again.leaders, again.objective) == (result.leaders, pytest.approx(result.objective))


def test_a_notebook_shows_labels_as_text():
    network = engine.read(nx.path_graph(["a", "<img src=x>", "c"]), name="<b>")
    for shown in (network._repr_html_(), engine.select(network, 1)._repr_html_()):
        assert "&lt;img src=x&gt;" in shown
        assert not re.search("<img|<b>", shown)


def test_every_figure_that_a_refusal_offers_can_be_drawn():
    result = engine.select(PATH, 2, mode="noise-free", bound="cr2", forbid=["1"])
    things = [PATH, result, result.certificate, engine.baselines(PATH, [1, 2])]
    things += [engine.sweep(PATH, [2, 1], bound=bound) for bound in ("auto", "spectral")]
    things += [engine.simulate(PATH, ["1"], steps=9), engine.localize(PATH, ["1"], trials=2)]
    for thing in things:
        with pytest.raises(engine.InputError, match="Choose") as refusal:
            engine.plot(thing, "nothing")
        for kind in str(refusal.value).partition("Choose ")[2][:-1].split(" or "):
            assert json.loads(engine.plot(thing, kind).to_json())["data"]
    traces = {trace.name: trace for trace in engine.plot(result).data}
    assert (traces["Leaders"].text, traces["Forbidden"].text) == (result.leaders, ("1",))


ODD_NUMBERS = (
    10**400,
    -(10**400),
    np.array(2.0),
    np.array(2),
    Fraction(3, 2),
    Decimal(2),
    [10**400],
)
CALLS = {
    engine.select: {"network": PATH, "count": 2},
    engine.sweep: {"network": PATH, "counts": [1]},
    engine.evaluate: {"network": PATH, "leaders": ["1"]},
    engine.baselines: {"network": PATH, "counts": [1]},
    engine.simulate: {"network": PATH, "leaders": ["1"], "steps": 5},
    engine.localize: {"network": PATH, "leaders": ["1"], "trials": 2},
    engine.read: {"source": b"a,b\nb,c\n"},
    engine.generate: {"specification": "path:3"},
    engine.plot: {"thing": PATH},
    engine.save: {"result": engine.select(PATH, 1), "path": "a.csv"},
    engine.open_study: {"source": b"{}"},
}


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
def test_a_wrong_argument_raises_nothing_but_an_input_error(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in inspect.signature(function).parameters:
        for wrong in (None, -1.5, "zz", [[]], {"q": "r"}, np.ones((2, 3)), np.nan, *ODD_NUMBERS):
            with contextlib.suppress(engine.InputError):
                function(**CALLS[function] | {name: wrong})
        if name != "name":
            with pytest.raises(engine.InputError, match=r"\. [A-Z]"):
                function(**CALLS[function] | {name: object()})
