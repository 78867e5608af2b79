"""Every chart, at every size of the Save menu, against what the screen shows."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended

MM, PT = 96 / 25.4, 96 / 72
SIZES = {
    "screen": {"width": 640, "height": 400, "printed": False},
    "one column": {"width": 85 * MM, "height": 68 * MM, "text": 8 * PT, "printed": True},
    "two columns": {"width": 178 * MM, "height": 110 * MM, "text": 9 * PT, "printed": True},
    "slide": {"width": 254 * MM, "height": 143 * MM, "text": 16 * PT, "printed": True},
}
START = (
    "/?network=lattice:4x4&leaders=2&mode=noise-free&method=swap&forbid=(1,1)&require=(3,3)"
    "&overlay=3&sweep-to=3"
)
# Where to go, what to press there, the last chart to appear, and how many there then are.
TOUR = [
    (None, "The leaders, and the cost of losing each", "losses", 2),
    ("Network", None, "preview", 1),
    ("Compare", None, "methods", 3),
    (None, "Counts", "panels-chart", 2),
    ("Bounds", None, "swaps", 4),
    ("Spectrum", None, "certificate", 6),
    ("Simulate", None, "settling", 2),
    (None, "Decay", "decay", 2),
    ("Localize", None, "degree-anchors", 3),
]

# What a drawn chart says and where, on the screen and then at each size.
READ = """async (chart, sizes) => {
    const box = part => part.getBoundingClientRect().toJSON()
    const read = root => ({
        frame: box(root),
        legend: [...root.querySelectorAll('.legend .bg')].map(box),
        texts: [...root.querySelectorAll('text')]
            .filter(text => text.textContent && !text.closest('.slider-group, .updatemenu-button'))
            .map(text => ({
                ...box(text),
                says: text.textContent.replace(/[\\s\\u200b]/g, ''),
                axis: text.parentNode.getAttribute('class')?.match(/^(.+)tick$/)?.[1],
                listed: !!text.closest('.legend'),
            })),
        cut: [...root.querySelectorAll('.scatterlayer .point')].filter(point => {
            const clip = point.closest('[clip-path]')?.getAttribute('clip-path')
            const id = clip?.match(/#([\\w-]+)/)[1]
            if (!id) return false
            const {width, height} = root.querySelector(`[id="${id}"] rect`)
            const {e, f} = point.transform.baseVal[0].matrix, own = point.getBBox()
            return Math.min(e + own.x, width.baseVal.value - e - own.x - own.width,
                f + own.y, height.baseVal.value - f - own.y - own.height) < -1
        }).length,
        traces: [...root.querySelectorAll('.scatterlayer .trace')].map(trace =>
            [...trace.querySelectorAll('.point')].map(point => {
                const {e, f} = point.transform.baseVal[0].matrix
                return {x: e, y: f, shape: point.getAttribute('d')}
            })),
    })
    const found = {shown: read(chart)}
    for (const [name, size] of Object.entries(sizes)) {
        const {svg, reducedTo} = await paperFigure(chart, size)
        const stage = document.body.appendChild(document.createElement('div'))
        found[name] = {...read(stage.attachShadow({mode: 'open'}).appendChild(svg)), reducedTo}
        stage.remove()
    }
    return found
}"""
DRAWN = """count => {
    const charts = [...document.querySelectorAll('.js-plotly-plot')]
    return charts.length === count && charts.every(chart => chart._fullLayout && chart.clientWidth
        && Math.abs(chart._fullLayout.width - chart.clientWidth) < 2)
}"""


def within(box, frame):
    return all(box[side] >= frame[side] - 1 for side in ("left", "top")) and all(
        box[side] <= frame[side] + 1 for side in ("right", "bottom")
    )


def overlap(one, other):
    return all(
        min(one[end], other[end]) - max(one[start], other[start]) > 1
        for start, end in (("left", "right"), ("top", "bottom"))
    )


def words(chart):
    """All but the ticks, of which a smaller picture has fewer, and the time of an animation."""
    texts = [text["says"] for text in chart["texts"] if not text["axis"]]
    return sorted(says for says in texts if not (says.startswith("Time") and says[4:]))


def ticks(chart, axis):
    """From left to right, or from top to bottom. A logarithmic axis repeats its small ones."""
    along = [text for text in chart["texts"] if text["axis"] == axis]
    labels = [t["says"] for t in sorted(along, key=lambda t: t["left" if axis == "x" else "top"])]
    return [label for label in labels if labels.count(label) == 1]


def check(saved, shown):
    assert not saved["reducedTo"]
    assert words(saved) == words(shown)
    assert (saved["cut"], shown["cut"]) == (0, 0)  # markers that an axis cuts
    for text in saved["texts"]:
        assert within(text, saved["frame"]), text["says"]
        assert not text["listed"] or within(text, saved["legend"][0]), text["says"]
    pairs = combinations(saved["texts"], 2)
    assert not [(one["says"], other["says"]) for one, other in pairs if overlap(one, other)]

    for axis in "xy":
        here, there = ticks(saved, axis), ticks(shown, axis)
        assert bool(here) == bool(there)
        assert [tick for tick in here if tick in there] == [tick for tick in there if tick in here]
        for mine, theirs in zip(saved["traces"], shown["traces"], strict=True):
            assert len(mine) == len(theirs)
            if mine and abs(way := theirs[-1][axis] - theirs[0][axis]) > 5:
                assert way * (mine[-1][axis] - mine[0][axis]) > 0


def test_a_saved_chart_has_the_screens_text_and_orientation_with_nothing_cut(visit):
    app = visit(START).settled()
    for page, control, last, count in TOUR:
        if page:
            app.page.get_by_role("banner").get_by_role("link", name=page).click()
        else:
            app.choose(control)
        expect(app.page.locator(f".st-key-{last} .js-plotly-plot").first).to_be_visible()
        app.settled().page.wait_for_function(DRAWN, arg=count)
        for chart in app.page.locator(".js-plotly-plot").all():
            found = chart.evaluate(READ, SIZES)
            assert words(found["shown"])
            for size in SIZES:
                print(size, words(found["shown"]))  # The last line names the one that failed.
                check(found[size], found["shown"])


def test_a_picture_of_a_given_size_does_not_depend_on_the_window(visit):
    app, drawn = visit("/localize?network=lattice:3x3&leaders=2", size=(1800, 900)).settled(), []
    survey = app.page.locator(".st-key-chosen-anchors .js-plotly-plot")
    for width, fits in ((1800, "> 600"), (900, "< 300")):
        app.page.set_viewport_size({"width": width, "height": 900})
        app.page.wait_for_function(DRAWN, arg=3)
        app.page.wait_for_function(f"c => c._fullLayout.width {fits}", arg=survey.element_handle())
        drawn.append(survey.evaluate(READ, {"slide": SIZES["slide"]})["slide"]["traces"])
    assert any(drawn[0])
    assert drawn[0] == drawn[1]
