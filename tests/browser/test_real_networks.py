import pytest
from playwright.sync_api import expect

from tests.oracles import real_network

pytestmark = pytest.mark.extended


def uploaded(visit, name, query):
    path = real_network(name)
    app = visit(f"/?network=path:n=30&bound=none&{query}").settled()
    app.upload(name, path.read_bytes())
    expect(app.network).to_have_text(name)
    return app


def test_the_intel_lab_sensors_are_linked_by_the_radius_given(visit):
    app = uploaded(visit, "coords_intel-lab_mote_locs.txt", "method=swap")
    rows = real_network("coords_intel-lab_mote_locs.txt").read_text("utf-8").splitlines()[1:]
    points = [complex(*map(float, row.split()[1:])) for row in rows if row.strip()]
    edges = sum(abs(a - b) <= 7.3 for at, a in enumerate(points) for b in points[:at])
    app.enter("Radius (in the unit of x and y)", 7.3)
    app.sees(f"54 nodes · {edges} edges")
    app.settled().drawn("Leaders", 5)
    app.screenshot("intel-lab")


def test_the_karate_club(visit):
    app = uploaded(visit, "newman_karate.gml", "leaders=2&method=degree")
    app.sees("34 nodes · 78 edges")
    assert app.settled().drawn("Leaders", 2) == ["1", "34"]  # The instructor and the president.
    app.screenshot("karate")


def test_the_power_grid(visit):
    app = uploaded(visit, "newman_power.gml", "mode=noise-free&leaders=20&method=swap")
    app.sees("4,941 nodes · 6,594 edges")
    app.drawn("Followers", 4921)
    assert app.settled().number("J") == pytest.approx(8896.5, rel=1e-3)
    expect(app.chart.locator("canvas").first).to_be_visible()
    app.screenshot("power-grid")
