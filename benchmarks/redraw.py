"""How long the pages take to draw and to finish, in a real browser."""

import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

from playwright.sync_api import Browser, BrowserContext, Page, ViewportSize, sync_playwright

from benchmarks.measure import ROOT, duration, table
from benchmarks.races import verdict
from benchmarks.release import released
from engine.generators.examples import EXAMPLES, Example

COUNTS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 31, 40)
_PATIENCE = 120  # seconds
_VIEWPORT = ViewportSize(width=1366, height=768)
_ROUTES = {"Explore, opened": "", "Bounds, opened": "bounds", "Compare, opened": "compare"}
_MOVED = "Explore, N_l moved"
_IN_THE_MENU = {"Bounds": "swaps", "Compare": "methods"}  # with the key of each page's last chart
_OUR_APP = "engine.cli", "app", "--no-browser", "--port"
_BARE_APP = "import streamlit as st\nst.plotly_chart({'data': [{'y': [1, 2]}]})\n"

# No script is running, and no work behind it. The browser tests wait for this too.
IDLE = """() => document.querySelector('[data-test-script-state="notRunning"]')
    && !document.querySelector('.st-key-running')"""

# Each is polled once a frame, and gives the browser's clock when it first holds.
_DRAWN = """count => {
    const traces = document.querySelector('.js-plotly-plot')?.querySelectorAll('.trace.scatter')
    return traces?.[2]?.querySelectorAll('.point').length === count && performance.now()
}"""
_BEGUN = (
    """() => document.querySelector('[data-test-script-state="running"]') && performance.now()"""
)
_FINISHED = f"() => ({IDLE})() && performance.now()"
_NOTE_PRESSES = """for (const kind of ['keydown', 'click'])
    addEventListener(kind, event => window.pressedAt = event.timeStamp, true)"""


def moving_the_count() -> str:
    with _served(ROOT) as address, _browser() as browser:
        rows = []
        for example in EXAMPLES:
            with browser.new_page(viewport=_VIEWPORT) as page:
                drawn, finished = zip(*_moves(page, address, example), strict=True)
            times = median(drawn), max(drawn), median(finished), max(finished)
            within = f"{sum(seconds <= 1 for seconds in drawn)} of {len(drawn)}"
            rows.append([example.title, within, *map(duration, times)])
    header = ["Drawn: median", "Drawn: longest", "Finished: median", "Finished: longest"]
    return table(["Example", "Drawn within 1 s", *header], rows)


def beside_the_release() -> str:
    with released() as release, _browser() as browser:
        before, now = (_waits(browser, folder) for folder in (release, ROOT))
        bare = _bare_wait(browser)
    rows = []
    for name, most in (
        ("Explore, opened", None),
        (_MOVED, None),
        *((f"{page}, {way}", 0.5) for page in _IN_THE_MENU for way in ("opened", "from the menu")),
    ):
        for example in EXAMPLES:
            old, new = before[name, example.title], now[name, example.title]
            target = verdict(f"{most}", new <= most * old) if most else verdict("2 s", new <= 2)
            rows.append(
                [name, example.title, duration(old), duration(new), f"{new / old:.2f}", target]
            )
    measured = table(["Page", "Example", "Release", "Now", "Ratio", "Target"], rows)
    return f"{measured}\n\nA Streamlit app of one chart and nothing else opens in {duration(bare)}."


def _bare_wait(browser: Browser) -> float:
    """The seconds that Streamlit and Plotly take to open in a new tab, with none of our code."""
    with TemporaryDirectory() as folder, browser.new_context(viewport=_VIEWPORT) as visitor:
        (script := Path(folder, "bare.py")).write_text(_BARE_APP, encoding="utf-8")
        command = "streamlit", "run", str(script), "--server.headless=true", "--server.port"
        with _served(ROOT, command) as address:
            return median([_opened(visitor, address) for _ in range(4)][1:])


def _waits(browser: Browser, folder: Path) -> dict[tuple[str, str], float]:
    """The seconds until each page has finished its work on each example, in the app there."""
    waits = {}
    with _served(folder) as address, browser.new_context(viewport=_VIEWPORT) as visitor:
        for route in _ROUTES.values():  # The server imports, and the browser fetches, only once.
            _opened(visitor, f"{address}/{route}?network=path:5")
        for example in EXAMPLES:
            asked = {"network": example.spec, "mode": example.mode, "leaders": example.count}
            query = urlencode(asked)
            for name, route in _ROUTES.items():
                waits[name, example.title] = _opened(visitor, f"{address}/{route}?{query}")
            for name in _IN_THE_MENU:
                reached = _from_the_menu(visitor, f"{address}/?{query}", name)
                waits[f"{name}, from the menu", example.title] = reached
            with visitor.new_page() as page:
                waits[_MOVED, example.title] = mean(at for _, at in _moves(page, address, example))
    return waits


def _opened(visitor: BrowserContext, address: str) -> float:
    """The seconds from the start of the page's script until it has a chart and no work left."""
    with visitor.new_page() as page:
        page.set_default_timeout(1000 * _PATIENCE)
        page.goto(address, wait_until="commit")
        begun = page.wait_for_function(_BEGUN).json_value()
        page.wait_for_selector(".js-plotly-plot")
        return float(page.wait_for_function(_FINISHED).json_value() - begun) / 1000


def _from_the_menu(visitor: BrowserContext, explore: str, name: str) -> float:
    """The seconds from a click in Explore's menu until the named page has no work left."""
    with visitor.new_page() as page:
        page.set_default_timeout(1000 * _PATIENCE)
        page.add_init_script(_NOTE_PRESSES)
        page.goto(explore)
        page.wait_for_selector(".js-plotly-plot")
        page.wait_for_function(_FINISHED)
        page.get_by_role("link", name=name, exact=True).click()
        page.wait_for_selector(f".st-key-{_IN_THE_MENU[name]} .js-plotly-plot")
        finished = page.wait_for_function(_FINISHED).json_value()
        return float(finished - page.evaluate("window.pressedAt")) / 1000


def _moves(page: Page, address: str, example: Example) -> Iterator[tuple[float, float]]:
    """For each count, the seconds from Enter until its leaders show, and until the work ends."""
    page.set_default_timeout(1000 * _PATIENCE)
    page.add_init_script(_NOTE_PRESSES)
    query = {"network": example.spec, "mode": example.mode, "leaders": 1}
    page.goto(f"{address}/?{urlencode(query)}")
    page.wait_for_function(_DRAWN, arg=1)
    page.wait_for_function(_FINISHED)
    field = page.locator('input[aria-label="Number of leaders"]')
    for count in COUNTS:
        field.fill(str(count))
        field.press("Enter")
        drawn = page.wait_for_function(_DRAWN, arg=count).json_value()
        finished = page.wait_for_function(_FINISHED).json_value()
        pressed = page.evaluate("window.pressedAt")
        yield (drawn - pressed) / 1000, (finished - pressed) / 1000


@contextmanager
def _browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        yield playwright.chromium.launch(executable_path=path)


@contextmanager
def _served(folder: Path, module: Sequence[str] = _OUR_APP) -> Iterator[str]:
    """The address of the app in this folder, while it is served. `module` is followed by a port."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        host, port = spare.getsockname()
    command = [sys.executable, "-m", *module, str(port)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(10 * _PATIENCE):
                try:
                    socket.create_connection((host, port)).close()
                    break
                except ConnectionRefusedError:
                    time.sleep(0.1)
            yield f"http://{host}:{port}"
        finally:
            server.kill()
