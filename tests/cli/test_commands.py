import csv
import json
import signal
import socket
import subprocess
import sys

import pytest


def test_select_and_evaluate_sum_the_resistances_on_a_path(run):
    best = json.loads(run("select path:5 -k 1 --mode noise-free --json")[1])
    assert (best["leaders"], best["objective"]) == (["3"], pytest.approx(1 + 1 + 2 + 2))
    end = json.loads(run("evaluate path:5 --leader 1 --mode noise-free --json")[1])
    assert end["objective"] == pytest.approx(1 + 2 + 3 + 4)


def test_a_sweep_includes_both_ends(run):
    results = json.loads(run("sweep ring:8 -k 2:4 --json")[1])
    assert [len(result["leaders"]) for result in results] == [2, 3, 4]


def test_inspect_counts_components_and_gives_notices_on_standard_error(run):
    _, out, err = run("inspect net.csv --json")
    assert [json.loads(out)[key] for key in ("nodes", "components", "largest_nodes")] == [6, 2, 4]
    assert "2 components" in err


def test_labels_stay_text_in_tables_and_spreadsheets(run, tmp_path):
    assert "[red]b" in run("evaluate net.csv --leader =1+1 --leader [red]b --output out.csv")[1]
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert {row["leader"] for row in rows} == {"'=1+1", "[red]b"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("select path:5 -k 6", "from 1 to 5"),
        ("select path:5 -k 1 --kappa 0", "positive"),
        ("select path:5", "-k"),
        ("sweep path:5 -k 3:1", "smaller first"),
        ("inspect absent.csv", "no file or generator"),
        ("select absent.study.json", "no file or generator"),
        ("inspect disk --radius 0.3", "for files"),
        ("select net.csv -k 1 --output ./net.csv", "read from it"),
        ("select net.csv -k 1 --output out.doc", ".json"),
        ("select net.csv -k 1 --output absent/out.csv", "folder"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_busy_port_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        status, _, err = run(f"app --no-browser --port {port}")
    assert status == 2
    assert f"Port {port} is in use" in err


STUCK = f"""
import signal, time, engine
from engine.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
select = engine.select
def stuck(network, progress, **options):
    progress(engine.Progress(stage="Stuck", fraction=0, best=select(network, **options)))
    signal.raise_signal({signal.SIGINT:d})
    time.sleep(600)
engine.select = stuck
main("select path:5 -k 1 --json".split())
"""


def test_ctrl_c_prints_the_best_so_far_even_if_the_solver_never_returns():
    done = subprocess.run([sys.executable, "-c", STUCK], capture_output=True, timeout=120)
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["leaders"], answer["stopped"]) == (130, ["3"], True)
