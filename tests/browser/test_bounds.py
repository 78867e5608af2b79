import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended

POINTS = """least => {
    const chart = document.querySelector('.js-plotly-plot')
    const values = chart?.data?.find(trace => trace.name === 'Overlap')?.y
    return values?.length >= least && values
}"""


def test_a_sweep_fills_in_and_keeps_what_it_had_when_stopped(visit, pause_at):
    pause_at(1)
    app = visit("/bounds?network=lattice:11x11&bound=overlap&leaders=50")

    def points(least):
        return app.page.wait_for_function(POINTS, arg=least).json_value()

    early = points(1)
    pause_at(3)
    later = points(3)
    assert later[:1] == early
    app.stop.click()
    app.sees("Stopped early")
    app.settled()
    assert points(1) == later
    expect(app.errors).to_have_count(0)
    app.screenshot("bounds-stopped")


def test_bounds_concludes_nothing_from_work_that_still_runs(visit, stall_in, pause_at):
    stall_in("Swapping leaders")
    pause_at(1)
    app = visit("/bounds?network=lattice:4x4&leaders=2")
    for what in ("lower bound", "relaxed x for 2 leaders", "gap", "count of swaps"):
        app.sees(f"Still computing: there is no {what} yet.")
    app.sees("J with 2 leaders so far")
    app.screenshot("bounds-computing")
    stall_in()
    app.sees("So far, no swap has improved")  # With one leader, greedy is exact.
