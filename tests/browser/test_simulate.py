import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended

COLOURS = "[...document.querySelectorAll('.scatterlayer .point')].map(p => p.style.fill).join()"


def test_the_animation_plays_and_pauses(visit):
    app = visit("/simulate?network=lattice:5x5&leaders=2&method=swap").settled()
    expect(app.chart).to_be_in_viewport(ratio=1)
    expect(app.page.locator(".st-key-settling .js-plotly-plot")).to_be_in_viewport(ratio=1)
    clock, seen = app.chart.locator(".slider-group > .slider-label"), set()
    app.chart.get_by_text("Play").click(force=True)
    for _ in range(3):
        seen.add(app.page.evaluate(COLOURS))
        app.page.wait_for_function(f"seen => !seen.includes({COLOURS})", arg=list(seen))

    app.chart.get_by_text("Pause").click(force=True)
    app.page.wait_for_timeout(400)
    paused = clock.text_content(), app.page.evaluate(COLOURS)
    app.page.wait_for_timeout(600)
    assert (clock.text_content(), app.page.evaluate(COLOURS)) == paused
    app.chart.get_by_text("Play").click(force=True)
    expect(clock).not_to_have_text(paused[0])
