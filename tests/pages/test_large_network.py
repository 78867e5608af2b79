"""Every page, and every file that it offers, on a network too large for the dense back end."""

import json

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.testing.v1 import AppTest

from engine.export import WRITERS
from engine.model.settings import MODES
from pages.components.navigation import PAGES, ROOT
from tests.pairwise import pairwise

pytestmark = pytest.mark.usefixtures("small_quotas")

NETWORK = "lattice:40x51"
ENDINGS = WRITERS.keys() - {".geojson"}
CHARTS = {"network": 1, "compare": 3, "bounds": 3, "spectrum": 0, "simulate": 2, "localize": 2}
CHARTS["links"] = 2


@pytest.fixture
def files(monkeypatch):
    """A function that runs the page, checks it, and presses each of its download buttons."""
    offered, add = {}, MediaFileManager.add_deferred

    def note(manager, build, *args, **keywords):
        offered[keywords["file_name"]] = build
        return add(manager, build, *args, **keywords)

    def built(app):
        offered.clear()
        assert not app.run().exception
        assert not app.error
        assert len(offered) == len(app.get("download_button"))
        contents = {name: build() for name, build in offered.items()}
        for name, content in contents.items():
            assert len(content.splitlines()) > 1 or name.endswith(".json"), name
            assert b"np." not in content, name
            if name.endswith(".json"):
                assert json.loads(content)
        assert not any("np." in code.value for code in app.code)
        return contents

    monkeypatch.setattr(MediaFileManager, "add_deferred", note)
    return built


def on(route, mode):
    script = "app.py" if route == "explore" else f"pages/{route}.py"
    app = AppTest.from_file(ROOT / script, default_timeout=300)
    app.query_params.update(network=NETWORK, mode=mode, leaders="2")
    return app


@pytest.mark.parametrize("mode", MODES)
def test_explore_in_each_view_with_its_panels_open(files, mode):
    app = on("explore", mode)
    app.query_params.update({"leader-panel": "True", "node-panel": "True", "pick": "(1,1)"})
    app.query_params["view"] = "Solver"
    saved = files(app)
    assert {"lattice-40x51-losses.csv", "losses.csv"} < set(saved)
    assert all(any(name.endswith(ending) for name in saved) for ending in ENDINGS)

    app.segmented_control("view").set_value("Steps")
    assert len(files(app)) > len(ENDINGS)

    app.segmented_control("view").set_value("Your pick")
    assert len(files(app)) > len(ENDINGS)


@pytest.mark.extended
@pairwise(route=[route for route in PAGES if route != "explore"], mode=MODES)
def test_the_other_pages(files, route, mode):
    app = on(route, mode)
    app.query_params.update({"sweep-to": "3", "link-count": "1"})
    assert len(files(app)) >= len(app.get("plotly_chart")) >= CHARTS[route]
    if route == "spectrum":
        assert "2,040 nodes" in app.info[0].value
