import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import engine

SAMPLES = Path(__file__).parents[1] / "samples"
ENDINGS = ".csv", ".json", ".graphml", ".study.json"
SAVING = " ".join(f"--output out{ending}" for ending in ENDINGS)


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_the_pieces_are_joined_and_the_saved_network_gives_the_same_j(run, tmp_path):
    status, out, _ = run(f"link net.csv -k 2 --leader a --json {SAVING}")
    found = json.loads(out)
    assert (status, found["before"], found["optimal"]) == (0, None, True)
    for line in ("select out.study.json", "evaluate out.graphml --leader a --kappa kappa"):
        assert json.loads(run(f"{line} --json")[1])["objective"] == pytest.approx(
            found["objective"]
        )
    graph = nx.read_graphml(tmp_path / "out.graphml")
    marked = {frozenset(edge) for *edge, added in graph.edges(data="added") if added}
    assert marked == set(map(frozenset, found["links"]))
    more = json.loads(run("link out.study.json -k 1 --json")[1])
    assert (more["leaders"], more["before"]) == (["a"], pytest.approx(found["objective"]))


def test_a_file_of_candidates_has_its_own_errors_and_labels_stay_text(run, tmp_path):
    (tmp_path / "pairs.csv").write_text("source,target,sigma\n=1+1,c,0.5\n=1+1,c,0.25\n", "utf-8")
    line = "link net.csv -k 2 --components largest --candidates pairs.csv"
    assert "=1+1 - c" in run(f"{line} --output out.csv")[1]
    saved = [(row["source"], float(row["weight"])) for row in rows(tmp_path / "out.csv")]
    assert saved == [("'=1+1", 16), ("'=1+1", 4)]
    assert run(f"{line} --output pairs.csv")[0] == 2
    assert "End the name in one of .csv" in run(f"{line} --output out.pdf")[2]


def test_the_files_keep_every_name_of_their_samples(run, tmp_path):
    (tmp_path / "ligands.csv").write_bytes((SAMPLES.parent / "field" / "ligands.csv").read_bytes())
    run(f"link ligands.csv -k 2 --leader L1 --leader-error 0.3 {SAVING}")
    old, new = SAMPLES / "links-1", tmp_path / "out"
    assert rows(old.with_suffix(".csv"))[0].keys() <= rows(new.with_suffix(".csv"))[0].keys()
    was, now = (json.loads(path.with_suffix(".json").read_bytes()) for path in (old, new))
    assert was.keys() <= now.keys()
    drawn, redrawn = (nx.read_graphml(path.with_suffix(".graphml")) for path in (old, new))
    assert drawn.graph.keys() <= redrawn.graph.keys()
    assert drawn.nodes["L1"].keys() <= redrawn.nodes["L1"].keys()
    study = engine.open_study(old.with_suffix(".study.json"))
    again = engine.select(study.network, **study.settings)
    assert (again.objective, again.model) == (pytest.approx(was["objective"]), "measurement")


def test_verbose_prints_the_log_beside_the_json(run):
    status, out, err = run("link path:5 -k 1 --verbose --json")
    logged = [line.split()[1] for line in err.splitlines()]
    assert (status, logged[:2]) == (0, ["Stage", "greedy"])
    assert logged[1:] == [stage["name"] for stage in json.loads(out)["stages"]]
    assert run("link path:5 -k 1")[2] == ""
