import gzip
import json

import pytest

import engine
from engine.cli import report
from tests.export.designs import BASELINES, STATIONS, variances


def edge(a, b, information):
    return f"EDGE_SE2 {a} {b} 1 0 0 {information} 0 0 {information} 0 1".encode()


WEAK, CHORD = edge(0, 3, 0.01) + b"\r\n", edge(1, 3, 0.02) + b" # a false match\r"
LINES = [
    b"# caf\xe9, in Latin-1\r\n",
    *(f"VERTEX_SE2 {node} {node} {node % 2} 0\n".encode() for node in (0, 1, 2, 3, 8, 9)),
    b"FIX 0\n",
    edge(8, 9, 1) + b"\n",  # another component
    edge(2, 2, 1) + b"\n",  # a self-loop
    *(edge(node, node + 1, 1) + b"\r\n" for node in range(3)),
    edge(0, 3, 0) + b"\n",  # no usable variance
    WEAK,
    edge(0, 3, 4) + b"\n",
    CHORD,
    b"EDGE_PRIOR 0 1 2",
]
THIN = "--keep odometry --components largest --skip-invalid --output out.g2o"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_pose_graph_loses_the_dropped_lines_and_no_other_byte(run, tmp_path, pack):
    (tmp_path / "poses").write_bytes(pack(b"".join(LINES)))
    status, out, err = run(f"link poses -k 1 --json {THIN}")
    assert (status, "lacks" in err) == (0, False)
    kept = [line for line in LINES if line not in (WEAK, CHORD)]
    assert (tmp_path / "out.g2o").read_bytes() == b"".join(kept)
    ring = [("0", "1", 1), ("1", "2", 1), ("2", "3", 1), ("0", "3", 4)]
    assert json.loads(out)["objective"] == pytest.approx(variances(ring, {}, "0123").sum())


def test_a_repeat_is_not_invented_in_a_pose_graph(run, tmp_path):
    (tmp_path / "poses.g2o").write_bytes(b"".join(LINES))
    assert "lacks 1 of the 2 chosen links" in run(f"link poses.g2o -k 2 --times 2 {THIN}")[2]
    assert (tmp_path / "out.g2o").read_bytes().count(edge(0, 3, 4)) == 1


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("link net.csv -k 2 --output out.g2o", "is no g2o or TORO file"),
        ("link net.csv -k 2 --output out.geojson", "needs latitudes"),
        ("link wide.g2o -k 1 --skip-invalid --output out.g2o", "Save it as UTF-8"),
        ("link wide.g2o -k 1 --output wide.g2o", "the network is read from it"),
        ("select net.csv -k 1 --output out.g2o", "its ending names no format"),
    ],
)
def test_a_file_that_cannot_be_written_is_refused_before_solving(
    run, tmp_path, monkeypatch, line, why
):
    (tmp_path / "wide.g2o").write_bytes(b"".join(LINES).decode("latin-1").encode("utf-16"))
    monkeypatch.delattr(engine, "add_links")
    status, _, err = run(line)
    assert (status, why in err) == (2, True)


def test_the_terminal_has_prices_and_only_the_first_rows(run, tmp_path, monkeypatch):
    (tmp_path / "links.csv").write_bytes(BASELINES)
    (tmp_path / "stations.csv").write_bytes(STATIONS)
    monkeypatch.setattr(report, "_MOST_ROWS", 2)
    asked = "--keep none --link-cost price --cost fee --leader-error 1 --budget 45"
    lines = [
        row.split() for row in run(f"link links.csv --nodes stations.csv {asked}")[1].split("\n")
    ]
    assert ["D", "5"] in lines
    assert sum(row[1:2] == ["-"] and row[3:] == ["2", "10"] for row in lines) == 2
    assert lines[-2][:4] == ["The", "first", "2", "rows"]
