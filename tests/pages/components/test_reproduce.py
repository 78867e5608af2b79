import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.cli.main import main
from pages.components.choices import uploads
from pages.components.choices.checked import with_network
from pages.components.choices.value import Choices, Upload
from pages.components.reproduce import Call, commands, python

LABELS = ["it's $HOME", '-"x" `id`', "<b>x</b>; \\n *", "=1+1", "é", "last"]
STUDY = Path(__file__).parents[2] / "samples" / "version-1.study.json"


def kept(name, data):
    return uploads.keep(uploads.File(name, data))


@pytest.fixture
def both(tmp_path, monkeypatch, capsys):
    """Run the Python and the commands, and give each one's leaders and J."""
    if not shutil.which("sh"):
        pytest.skip("There is no POSIX shell")
    monkeypatch.chdir(tmp_path)

    def run(checked, calls):
        if isinstance(upload := checked.origin, Upload):
            for file in map(uploads.find, upload.tokens):
                Path(file.name).write_bytes(file.data)
        by_python, by_command = [], []
        exec(python(checked, calls), {"print": lambda *answer: by_python.append(answer)})
        # A real shell splits the words; they then run here, to spare starting Python again.
        script = "leaders() { printf '%s\\0' \"$@\"; echo; }\n" + commands(checked, calls)
        for line in subprocess.check_output(["sh"], input=script.encode()).decode().splitlines():
            main([*line.split("\0")[:-1], "--json"])
            found = json.loads(capsys.readouterr().out)
            for each in found if isinstance(found, list) else [found]:
                by_command.append((tuple(each["leaders"]), pytest.approx(each["objective"])))
        assert by_python == by_command
        return by_python

    return run


def test_the_code_for_a_generator_gives_the_resistances_of_a_path(both):
    checked = with_network(engine.generate("path:5"), "path:5", Choices(count=1, mode="noise-free"))
    calls = [
        Call("select"),
        Call("select", target=6.5),
        Call("select", tolerance=0.8),
        Call("evaluate", leaders=["1"], bound="none"),
        Call("sweep", counts=range(1, 3)),
        Call("sweep", counts=[1, 4]),
    ]
    objectives = [objective for _, objective in both(checked, calls)]
    assert objectives == pytest.approx([6, 6, 6, 10, 6, 7 / 3, 6, 1 / 2])


def test_awkward_labels_and_file_names_survive_python_and_the_shell(both):
    cells = ['"' + label.replace('"', '""') + '"' for label in LABELS]
    edges = "source,target,r\n" + "".join(f"{cells[i]},{cells[i + 1]},{i + 1}\n" for i in range(5))
    table = "id,my gain\n" + "".join(f"{cell},{i + 1}\n" for i, cell in enumerate(cells))
    reading = {"weights": "length", "weight_column": "r"}
    files = kept("-it's a $file.csv", edges.encode()), kept("my nodes.csv", table.encode())
    upload = Upload(*files, **reading)
    chosen = Choices(count=3, kappa="my gain", require=tuple(LABELS[:2]), forbid=(LABELS[5],))
    checked = with_network(
        engine.read(edges.encode(), nodes=table.encode(), **reading), upload, chosen
    )
    on_screen = engine.select(checked.network, 3, **checked.keywords)
    found = both(checked, [Call("select"), Call("evaluate", leaders=LABELS[:4])])
    assert found[0] == (on_screen.leaders, pytest.approx(on_screen.objective))
    assert found[1][0] == tuple(LABELS[:4])


def test_constraints_cleared_on_screen_do_not_come_back_from_a_study(both):
    upload = Upload(kept(STUDY.name, STUDY.read_bytes()))
    checked = with_network(engine.read(STUDY), upload, Choices(count=1))
    found = both(replace(checked, mode="noise-free"), [Call("evaluate", leaders=["**x**"])])
    assert found == [(("**x**",), pytest.approx(0.25 + 2.25 + 3.25))]


def test_column_roles_and_the_header_reach_python_and_the_shell(both):
    roles = {"source": "a=b", "target": "it's"}
    data = b"day,a=b,it's\nMay,p,q\nMay,q,r\n"
    upload = Upload(kept("net.csv", data), header=True, columns=roles)
    network = engine.read(data, columns=dict(roles))
    checked = with_network(network, upload, Choices(count=1, mode="noise-free"))
    assert both(checked, [Call("select")]) == [(("q",), pytest.approx(1 + 1))]


def test_a_file_and_its_node_table_each_keep_their_roles(both):
    points, table = b"name,u,v\np,0,0\nq,1,0\nr,2,0\n", b"key,town\np,Ayr\nq,Bath\nr,Cork\n"
    own, of_nodes = {"id": "name", "x": "u", "y": "v"}, {"id": "key", "label": "town"}
    reading = {"columns": own, "node_columns": of_nodes, "radius": 1.5}
    upload = Upload(kept("points.csv", points), kept("towns.csv", table), **reading)
    network = engine.read(points, nodes=table, **reading)
    checked = with_network(network, upload, Choices(count=1, mode="noise-free"))
    assert both(checked, [Call("select")]) == [(("Bath",), pytest.approx(1 + 1))]
