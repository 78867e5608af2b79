"""What a person does with the app, and sees in it."""

import html
import os
import re
from pathlib import Path

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from benchmarks.redraw import IDLE

PATIENCE = 90_000  # milliseconds; reached only when something is wrong

# Streamlit replaces a chart whose figure changes, and a click on the one that is leaving is lost.
AT_REST = """() => {
    const chart = document.querySelector('.js-plotly-plot'), full = chart?._fullLayout
    if (!(IDLE)() || !full) return window.resting = null
    const look = `${full.width} ${full.height} ${full.xaxis.range} ${full.yaxis.range}`
    if (window.resting?.chart !== chart || resting.look !== look) {
        window.resting = {chart, look, polls: 0}
    }
    if (++resting.polls < 5) return null
    window.resting = null
    return {clicks: chart.layout.selectionrevision}
}""".replace("IDLE", IDLE)


class Visitor:
    def __init__(self, page):
        self.page = page
        self.sidebar = page.get_by_test_id("stSidebar")
        self.heading = page.get_by_role("heading", level=1)
        self.network = page.locator(".st-key-network-name strong")
        self.errors = page.get_by_test_id("stAlertContentError")
        self.chart = page.locator(".js-plotly-plot").first
        self.stop = page.locator(".st-key-running").get_by_role("button", name="Stop")

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def settled(self):
        """Wait until there is a chart and nothing is running."""
        expect(self.chart).to_be_visible()
        self.page.wait_for_function(IDLE)
        return self

    def field(self, label):
        # While a run moves a field up, Streamlit still shows the old one below it.
        return self.sidebar.locator(f'input[aria-label="{label}"]').first

    def enter(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")

    def pick(self, label, option):
        self.sidebar.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def press(self, text):
        self.sidebar.get_by_text(text, exact=True).click()

    def upload(self, name, content):
        """Upload text or bytes under a name."""
        box = self.page.locator('[class*="st-key-file-"] input[type=file]')
        if not box.count() and self.sidebar.get_by_role("radio", name="Upload").count():
            self.sidebar.get_by_role("radio", name="Upload").click()
        data = content.encode() if isinstance(content, str) else content
        box.first.set_input_files(
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        )

    def metric(self, label):
        """The value of the metric whose label has these words, or is this one symbol."""
        words = re.compile(f"^{re.escape(label)}$") if len(label) < 4 else label
        title = self.page.get_by_test_id("stMetricLabel").locator("p").filter(has_text=words)
        metric = self.page.get_by_test_id("stMetric").filter(has=title)
        return metric.get_by_test_id("stMetricValue")

    def number(self, label):
        return float(self.metric(label).inner_text().replace(",", "").rstrip("%"))

    def drawn(self, trace, count):
        """Wait for the chart to have so many nodes in a trace, and return their labels."""
        return self.page.wait_for_function(
            """([name, count]) => {
                const text = document.querySelector('.js-plotly-plot')?.data
                    ?.find(trace => trace.name === name)?.text
                return text?.length === count && text
            }""",
            arg=[trace, count],
        ).json_value()

    def spot(self, label):
        """Where a node is on the screen."""
        return self.page.wait_for_function(
            """label => {
                const chart = document.querySelector('.js-plotly-plot')
                const trace = chart?._fullData?.find(trace => trace.text?.includes?.(label))
                if (!trace) return null
                const at = trace.text.indexOf(label), box = chart.getBoundingClientRect()
                const {xaxis, yaxis} = chart._fullLayout
                return [
                    box.left + xaxis._offset + xaxis.d2p(trace.x[at]),
                    box.top + yaxis._offset + yaxis.d2p(trace.y[at]),
                ]
            }""",
            arg=html.escape(label, quote=False).replace("$", "&#36;"),
        ).json_value()

    def hover(self, label):
        """Rest the pointer on a node until its hover shows, and return what that says."""
        hover = self.chart.locator(".hovertext")
        self.page.mouse.move(0, 0)
        expect(hover).to_have_count(0)
        for _ in range(PATIENCE // 100):  # A chart that is still being drawn ignores the pointer.
            x, y = self.spot(label)
            self.page.mouse.move(x + 1, y)
            self.page.mouse.move(x, y)
            if said := hover.all_text_contents():
                return said[0]
            self.page.wait_for_timeout(100)
        raise AssertionError(f"The node {label} shows no hover.")

    def click(self, label):
        """Click a node once the chart is at rest, and wait for the chart that answers."""
        clicks = self.page.wait_for_function(AT_REST, polling=100).json_value()["clicks"]
        self.hover(label)
        # Plotly handles a move up to 50 ms late, and drops the node if the button is then down.
        self.page.evaluate("new Promise(done => setTimeout(done, 150))")
        self.page.mouse.down()
        self.page.mouse.up()
        self.page.wait_for_function(
            "n => document.querySelector('.js-plotly-plot')?.layout?.selectionrevision > n",
            arg=clicks,
        )

    def button(self, name):
        return self.page.get_by_test_id("stMain").get_by_role("button", name=name)

    def open_menu(self, name):
        """Open one of the page's menus, and return what it holds."""
        self.button(name).click()
        return self.page.get_by_test_id("stPopoverBody")

    def save_menu(self, tab):
        menu = self.open_menu("Save or open")
        menu.get_by_role("tab", name=tab).click()
        return menu

    def close_menu(self):
        self.page.keyboard.press("Escape")
        expect(self.page.get_by_test_id("stPopoverBody")).to_have_count(0)

    def click_to_make(self, kind):
        """Choose what a click on a node makes it."""
        option = self.open_menu("Mark nodes").get_by_role("radio", name=kind)
        option.click()
        expect(self.page).to_have_url(re.compile("click-to="))
        self.settled().close_menu()

    def choose(self, option):
        """Press one part of a segmented control on the page."""
        self.page.get_by_test_id("stMain").get_by_text(option, exact=True).first.click()

    def add_to_list(self, control, label):
        """Type a label into one of the sidebar's lists, and pick it.

        The options close if the field moves or is redrawn meanwhile, so they are then opened again.
        Enter would act on whatever they hold at that moment, which lags the typing.
        """
        field = self.sidebar.get_by_role("combobox", name=control)
        option = self.page.get_by_role("option", name=label, exact=True)
        for _ in range(10):
            field.click()
            field.fill(label)
            try:
                option.click(timeout=8_000)
                return
            except BrowserTimeout:
                continue
            finally:
                self.page.keyboard.press("Escape")
        raise AssertionError(f"{control} never offered {label!r}.")

    def screenshot(self, name):
        """Save a picture in the folder that LEADERS_SCREENSHOTS names, if it is set."""
        if folder := os.environ.get("LEADERS_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png")
