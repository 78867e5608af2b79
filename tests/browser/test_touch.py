"""The charts under a finger, on a phone."""

import pytest

from tests.browser.test_paper import DRAWN, overlap
from tests.browser.visitor import AT_REST

pytestmark = pytest.mark.extended

PHONE = {"size": (390, 800), "touch": True}
LATTICE = "/?network=lattice:5x5&leaders=1&method=swap&bound=none&click-to=forbid"
SCROLLED = "document.querySelector('[data-testid=stMain]').scrollTop"
RANGE = "document.querySelector('.js-plotly-plot').layout.yaxis.range[0]"


def swipe_up(app, label):
    x, y = app.spot(label)
    finger = app.page.context.new_cdp_session(app.page)
    for kind, rise in [("touchStart", 0), *(("touchMove", 15 * step) for step in range(1, 7))]:
        finger.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]}
        )
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_tap_marks_its_own_node_and_a_swipe_scrolls_until_a_tool_is_chosen(visit):
    app, tapped = visit(LATTICE, **PHONE).settled(), []

    def tap(label):
        app.page.wait_for_function(AT_REST, polling=100)
        app.page.touchscreen.tap(*app.spot(label))
        tapped.append(label)
        assert sorted(app.drawn("Forbidden", len(tapped))) == sorted(tapped)

    def use(tool):
        app.page.wait_for_function(AT_REST, polling=100)
        app.chart.get_by_role("button", name=tool, exact=True).tap()

    tap("(2,2)")
    tap("(4,5)")
    use("Pan")
    tap("(2,4)")

    use("Pan")
    scrolled, low = app.page.evaluate(f"[{SCROLLED}, {RANGE}]")
    swipe_up(app, "(3,3)")
    app.page.wait_for_function(f"{RANGE} < {low} - 0.5")
    assert app.page.evaluate(SCROLLED) == scrolled

    use("Reset axes")
    app.page.wait_for_function(AT_REST, polling=100)
    low = app.page.evaluate(RANGE)
    swipe_up(app, "(3,3)")
    app.page.wait_for_function(f"{SCROLLED} > {scrolled} + 30")
    assert app.page.evaluate(RANGE) == low


def test_the_toolbar_covers_no_text(visit):
    app = visit("/compare?network=lattice:3x4&leaders=2", **PHONE).settled()
    app.page.wait_for_function(DRAWN, arg=3)
    boxes = "parts => parts.map(part => part.getBoundingClientRect().toJSON())"
    tools = app.page.locator(".modebar-btn").evaluate_all(boxes)
    texts = app.page.locator(".js-plotly-plot text, [data-testid=stMain] p").evaluate_all(boxes)
    assert tools
    assert texts
    assert not [(tool, text) for tool in tools for text in texts if overlap(tool, text)]
