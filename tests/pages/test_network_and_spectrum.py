import io
import json

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.files import study_bytes
from pages.components.navigation import ROOT
from pages.views.network.preview import first_edges
from tests.pages.test_keeping import uploader

PATH = "source,target\na,b\nb,c\nc,d\nd,e\n"


@pytest.fixture
def visit():
    def open_page(name, **query):
        app = AppTest.from_file(ROOT / "pages" / f"{name}.py", default_timeout=120)
        app.query_params.update({"network": "path:n=8", "leaders": "2"} | query)
        return ran(app)

    return open_page


def ran(app):
    app.run()
    assert not app.exception
    return app


def upload(app, name, text, box="file"):
    uploader(app, box).set_value((name, text.encode(), "text/plain"))
    return ran(app)


def press(app, key):
    app.button(key).click()
    return ran(app)


def said(elements):
    return " ".join(item.value for item in elements).replace("\\", "").replace("\u2060", "")


def figures(app):
    return {metric.label: metric.value for metric in app.metric}


def traces(app, chart):
    return json.loads(app.get("plotly_chart")[chart].proto.spec)["data"]


def test_the_lattice_preset_gives_the_published_figures(visit):
    app = press(visit("network", mode="noise-free", kappa="2", require="1"), "example-Lattice")
    checked = app.session_state["checked_choices"]
    assert (checked.origin, checked.mode, checked.require) == (
        "lattice:9x9",
        "noise-corrupted",
        (),
    )
    table = app.dataframe[0].value
    assert table["Leaders"].tolist() == [1, 2, 3, 4, 8, 31]
    assert table["J, paper"].tolist() == [105.5, 75.2, 62.9, 53.9, 42.3, 24.7]
    assert table["J, ours"].round(1).tolist() == [105.5, 75.2, 62.7, 53.9, 42.3, 24.7]
    assert "another random draw" not in said(app.caption)


def test_drawing_again_changes_our_figures_and_not_the_papers(visit):
    app = press(visit("network"), "example-Disk")
    before = app.dataframe[0].value
    after = press(app, "draw-again").dataframe[0].value
    assert app.number_input("disk-seed").value == 2
    assert "another random draw" in said(app.caption)
    assert after["Degree J, paper"].tolist() == [27.8, 15.0]
    assert (after["J, ours"] != before["J, ours"]).all()
    assert (after["J, ours"] < after["Degree J, ours"]).all()


def test_pasted_text_is_previewed_whole_with_its_notices(visit):
    app = visit("network")
    app.text_area("pasted").set_value("from,to,length\n**x**,=1+1,4\n=1+1,c,2\nc,c,1\np,q,1\n")
    press(app, "read-pasted")
    assert [figures(app)[name] for name in ("Nodes", "Edges", "Components")] == ["5", "3", "2"]
    edges = [["**x**", "=1+1", 0.25], ["=1+1", "c", 0.5], ["p", "q", 1]]
    assert app.dataframe[-2].value.to_numpy().tolist() == edges
    assert "self-loop" in said(app.info)
    assert "length" in said(app.info)
    assert "2 components" in said(app.warning)


def test_a_bad_file_keeps_the_network_and_its_constraints_and_a_good_one_clears_them(visit):
    app = upload(visit("network", require="3"), "bad.csv", "a,b,weight\n1,2,-2\n2,3,1\n")
    assert "-2" in said(app.error)
    assert figures(app)["Nodes"] == "8"
    assert app.session_state["checked_choices"].require == ("3",)
    assert not press(app, "once-discard").error
    assert app.session_state["checked_choices"].require == ("3",)
    assert not upload(app, "good.anything", PATH).error
    assert figures(app)["Nodes"] == "5"
    assert app.session_state["checked_choices"].require == ()


def test_a_node_table_can_be_added_refused_and_removed(visit):
    app, label = upload(visit("network"), "path.csv", PATH), "node-table"
    upload(app, "places.csv", "id,x,y,size\na,0,0,1\nb,1,0,2\nc,2,1,3\nd,3,0,4\ne,4,0,5\n", label)
    assert app.dataframe[-1].value["size"].tolist() == [1, 2, 3, 4, 5]
    upload(app, "strangers.csv", "id,x,y\nu,0,0\nv,1,1\n", label)
    assert "strangers.csv" in said(app.error)
    assert app.dataframe[-1].value["y"].tolist() == [0, 0, 1, 0, 0]
    assert not press(app, "once-remove-node-table").error
    assert list(app.dataframe[-1].value) == ["Node", "Degree"]


def test_a_study_in_the_uploader_restores_its_settings_and_constraints(visit):
    wanted = {"count": 3, "mode": "noise-free", "require": ("2",), "forbid": ("5", "6")}
    study = study_bytes(engine.Study(engine.generate("ring:7"), wanted))
    app = upload(visit("network", require="8"), "ring.json", study.decode())
    assert not app.error
    assert figures(app)["Edges"] == "7"
    assert {name: getattr(app.session_state["checked_choices"], name) for name in wanted} == wanted


def test_the_preview_lists_fifty_edges_once_each_wherever_they_are_stored():
    assert first_edges(engine.generate("path:500"))["To"].tolist() == list(map(str, range(2, 52)))


def test_the_spectrum_is_of_the_noise_free_problem_in_either_mode(visit):
    app = visit("spectrum", network="lattice:5x5", leaders="3", require="(1,1)")
    assert "**noise-free** problem" in said(app.markdown)
    assert "need not be unique" in said(app.caption)
    assert "ignores required" in said(app.caption)
    # The eigenvalues are 19.37 and 5.63, so the distance is 5.63 / √(19.37² + 5.63²).
    assert figures(app)["Distance from rank one"] == "27.9%"
    before = figures(app)
    assert figures(press(app, "to-noise-free")) == before
    assert app.sidebar.segmented_control("mode").value == "noise-free"


def test_the_spectrums_csv_holds_the_eigenvalues_that_are_not_drawn(visit, downloads):
    visit("spectrum", network="path:n=24", overlay="3")
    solved = engine.select(engine.generate("path:24"), 2, mode="noise-free", bound="cr2")
    for name in ("eigenvalues.csv", "cumulative-share.csv"):
        spectra = pd.read_csv(io.BytesIO(downloads[name]())).groupby("Series")["Eigenvalue (λᵢ)"]
        assert spectra.size().tolist() == [24, 24]
        assert spectra.sum()["2 leaders"] == pytest.approx(solved.certificate.matrix.trace())


def test_spectra_are_overlaid_on_a_log_scale(visit):
    app = visit("spectrum")
    app.text_input("overlay").set_value("2, 4, 1")
    app.toggle("log-scale").set_value(True)
    assert [trace["name"] for trace in traces(ran(app), 0)] == [
        "2 leaders",
        "4 leaders",
        "1 leader",
    ]
    assert json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["yaxis"]["type"] == "log"
    app.number_input("path-n").set_value(4)
    assert [trace["name"] for trace in traces(ran(app), 0)] == ["2 leaders", "1 leader"]


def test_two_nodes_have_a_spectrum(visit):
    app = visit("spectrum", network="path:n=2", leaders="1")
    assert not app.error
    assert figures(app)["Effective rank"] == "2.00"  # Y* = I/2


def test_a_network_too_large_for_cr2_is_offered_one_that_fits(visit):
    app = visit("spectrum", network="star:n=501", leaders="190")
    assert "at most 500" in said(app.info)
    assert not app.get("plotly_chart")
    assert "CR2 bound" in figures(press(app, "fits-0"))
    assert app.session_state["checked_choices"].origin == "star:n=200"


def test_the_script_on_the_spectrum_page_gives_its_figures(visit):
    app, names = visit("spectrum", forbid="1"), {}
    exec(app.code[0].value, names)
    assert f"{names['cr2'].effective_rank:.2f}" == figures(app)["Effective rank"]
    assert f"{names['result'].objective:.5g}" == figures(app)["J by swap"]
