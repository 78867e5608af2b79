"""Every command with every output, on every back end and with every bound."""

import csv
import dataclasses
import json
from pathlib import Path

import networkx as nx
import numpy as np

import engine
from engine.solver.bounds import BOUNDS
from tests.pairwise import pairwise

BACKENDS = ["dense", "sparse", "sketched"]
SOURCE = "small-world:n=40"
COMMANDS = ["select -k 3", "select --target 25", "sweep -k 2:3", "evaluate --leader 1 --leader 9"]
ENDINGS = ["csv", "json", "graphml", "html", "study.json"]


def mode_for(bound):
    return BOUNDS[bound].modes[0] if bound in BOUNDS else "noise-free"


@pairwise(bound=["auto", "none", *BOUNDS], command=COMMANDS, backend=BACKENDS)
def test_the_json_is_printed_and_all_five_files_are_saved(run, use, backend, command, bound):
    use(backend)
    method = "" if "evaluate" in command else "--method swap"
    outputs = " ".join(f"--output out.{ending}" for ending in ENDINGS)
    status, out, err = run(
        f"{command} {SOURCE} {method} --bound {bound} --mode {mode_for(bound)} --json {outputs}"
    )
    assert status == 0, err
    printed = json.loads(out)
    last = printed[-1] if isinstance(printed, list) else printed
    assert (last["objective_error"] > 0) == (backend == "sketched")
    assert "objective" in Path("out.json").read_text("utf-8")
    assert len(list(csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines()))) > 2
    assert len(nx.read_graphml("out.graphml")) == engine.read("out.study.json").nodes == 40
    assert f"{last['objective']:.6g}" in Path("out.html").read_text("utf-8")


def scalars(value):
    """Every single value that a result offers, in its fields and its properties."""
    if isinstance(value, tuple | list):
        for item in value:
            yield from scalars(item)
    elif dataclasses.is_dataclass(value):
        for name in dir(value):
            if not name.startswith("_") and name != "largest_component":
                yield from scalars(getattr(value, name))
    else:
        yield value


@pairwise(bound=["auto", *BOUNDS], backend=BACKENDS)
def test_no_numpy_scalar_reaches_a_result(use, backend, bound):
    use(backend)
    network, mode = engine.generate(SOURCE), mode_for(bound)
    counts, leaders = np.arange(2, 4), ["1", "9"]
    results = [
        engine.select(network, target=np.float32(25), mode=mode, bound=bound, method="swap"),
        engine.sweep(network, counts, mode=mode, bound=bound, method="swap", seed=np.int64(1)),
        engine.baselines(network, counts, mode=mode),
        engine.simulate(network, leaders, mode=mode, steps=np.int64(9), step=np.float64(1)),
        engine.localize(network, leaders, mode=mode, trials=3, noise=np.float64(1)),
    ]
    found = list(scalars(results))
    assert len(found) > 100
    assert not [value for value in found if isinstance(value, np.generic)]


def test_a_bound_below_zero_is_put_in_words(run):
    line = "path:30 --mode noise-free --bound cr2 --method greedy"
    document = json.loads(run(f"select {line} -k 16 --json")[1])
    assert document["lower_bound"] < 0
    assert document["gap"] == 1
    for command in (f"select {line} -k 16", f"sweep {line} -k 16:16"):
        _, out, err = run(command)
        assert "proves nothing" in out
        assert "proves nothing" in err
        assert "The bound auto gives a better one." in " ".join(err.split())
        assert "%" not in out
