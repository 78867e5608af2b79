"""Working on the picture with the mouse."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended

LATTICE = "/?network=lattice:9x9&mode=noise-free&leaders=1&method=swap&bound=none"


def window(app):
    return app.chart.evaluate("chart => [chart.layout.xaxis.range, chart.layout.yaxis.range]")


def drag(app, start, end):
    app.page.mouse.move(*start)
    app.page.mouse.down()
    app.page.mouse.move(*end, steps=8)
    app.page.mouse.up()


def test_the_wheel_zooms_and_a_drag_pans(visit):
    app = visit(LATTICE).settled()
    app.hover("(5,5)")
    (left, right), _ = window(app)
    app.page.mouse.wheel(0, -300)
    app.page.wait_for_function(
        """width => {
            const [low, high] = document.querySelector('.js-plotly-plot').layout.xaxis.range
            return high - low < width
        }""",
        arg=0.95 * (right - left),
    )
    app.page.wait_for_timeout(300)
    x, y = app.spot("(5,5)")
    drag(app, (x + 20, y + 20), (x + 120, y + 20))
    assert app.spot("(5,5)") == pytest.approx([x + 100, y], abs=3)


def test_finding_a_node_pans_to_it(visit):
    app = visit(LATTICE).settled()
    middle = app.spot("(5,5)")
    field = app.page.get_by_role("combobox", name="Find a node")
    field.click()
    field.fill("(9,9)")
    app.page.get_by_role("option", name="(9,9)").click()
    app.drawn("Found", 1)
    app.page.wait_for_function(
        "() => document.querySelector('.js-plotly-plot')?.layout?.xaxis.autorange === false"
    )
    app.screenshot("found")
    assert app.spot("(9,9)") == pytest.approx(middle, abs=25)


def test_a_box_forbids_many_nodes_and_the_list_can_be_edited(visit):
    app = visit(LATTICE + "&click-to=forbid").settled()
    app.hover("(5,5)")
    app.chart.get_by_role("button", name="Box Select").click()
    (left, top), (right, bottom) = (app.spot(label) for label in ("(4,4)", "(6,6)"))
    drag(app, (left - 12, min(top, bottom) - 12), (right + 12, max(top, bottom) + 12))
    app.drawn("Forbidden", 9)
    app.enter("Number of leaders", 2)  # The list must outlast later runs while its menu is closed.
    app.drawn("Leaders", 2)
    app.settled().button("Mark nodes (9)").click()
    box = app.page.get_by_role("textbox", name="Forbidden")
    expect(box).not_to_be_empty()  # Streamlit fills a box just after it appears.
    assert len(box.input_value().splitlines()) == 9
    app.screenshot("list")
    box.fill("(5,5), (5,6)")
    app.page.get_by_role("button", name="Apply").click()
    assert app.drawn("Forbidden", 2) == ["(5,5)", "(5,6)"]
