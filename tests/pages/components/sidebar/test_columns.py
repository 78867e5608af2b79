import io
import zipfile

from streamlit.testing.v1 import AppTest

from pages.components.navigation import ROOT


def uploaded(name, data):
    app = AppTest.from_file(ROOT / "pages" / "network.py", default_timeout=120)
    app.query_params["network"] = "path:n=8"
    app.run().main.file_uploader[0].set_value((name, data, "text/plain"))
    return app.run()


def network(app):
    assert not app.exception
    assert not app.error
    return app.session_state["checked_choices"].network


def test_an_ambiguous_file_shows_its_rows_and_can_be_declared_points():
    app = uploaded("motes.txt", b"1 21.5 23\n2 24.5 20\n007 19.5 19")
    assert "point or an edge" in app.error[0].value.replace("\u2060", "")
    assert app.dataframe[0].value.to_numpy().tolist()[2] == ["007", "19.5", "19"]
    app.segmented_control("row-kind").set_value("points").run()
    assert network(app).positions.tolist()[0] == [21.5, 23]
    app.selectbox("role-x").set_value("column 3").run()
    assert network(app).positions.tolist()[0] == [23, 21.5]
    app.toggle("degrees").set_value(True).run()
    assert " m," in " ".join(network(app).notices)


def test_the_ends_the_weight_and_the_header_can_be_changed():
    app = uploaded("trips.csv", b"p,q,r,km\na,b,x,2\nb,c,y,4")
    assert network(app).labels == ("a", "b", "c")
    app.selectbox("role-target").set_value("r").run()
    assert network(app).labels == ("a", "x", "b", "y")
    assert set(network(app).weights.data) == {1 / 2, 1 / 4}
    assert "columns={'source': 'p', 'target': 'r'}" in app.code[0].value
    app.selectbox("role-weight").set_value("").run()
    assert not network(app).weighted
    app.checkbox("has-header").uncheck().run()
    assert network(app).labels == ("p", "q", "a", "b", "c")


def test_a_member_of_an_archive_can_be_named_and_then_chosen():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("one.csv", "a,b\nb,c")
        archive.writestr("two.csv", "x,y\n0,0\n0,1")
    app = uploaded("both.zip", file.getvalue())
    app.text_input("sheet-name").set_value("one.csv").run()
    assert network(app).labels == ("a", "b", "c")
    app.selectbox("sheet").set_value("two.csv").run()
    assert network(app).format == "points"
    assert "sheet='two.csv'" in app.code[0].value
