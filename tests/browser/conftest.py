"""A real server and a real browser. Most tests need only `visit`."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import PATIENCE, Visitor

ROOT = Path(__file__).parents[2]
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
LEADERS_APP = ("tests.browser.serve", "app", "--no-browser", "--port")


@contextmanager
def serving(log, command=LEADERS_APP, host="127.0.0.1", **options):
    """Yields the app's address, and a function that puts a request to `serve.py`."""
    with socket.socket() as probe:
        probe.bind((host, 0))
        port = probe.getsockname()[1]
    with log.open("w", encoding="utf-8") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", *command, str(port)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            **{"cwd": ROOT} | options,
        )

    def ask(request):
        process.stdin.write(f"{request}\n".encode())
        process.stdin.flush()
        answer = next((line for line in process.stdout if line.startswith(b"answer ")), None)
        assert answer, log.read_text("utf-8")
        return json.loads(answer.removeprefix(b"answer "))

    with process:
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not listening(host, port):
                if process.poll() is not None or time.monotonic() > deadline:
                    pytest.fail(f"The app did not start:\n{log.read_text('utf-8')}")
                time.sleep(0.1)
            yield f"http://{host}:{port}", ask
        finally:
            process.kill()


def listening(host, port):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


@pytest.fixture(scope="session")
def chromium():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        # Software WebGL, for machines with no graphics card. It is too slow to draw whole pages.
        browser = playwright.chromium.launch(
            executable_path=path, args=["--enable-unsafe-swiftshader", "--disable-gpu-compositing"]
        )
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def served(chromium, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server") / "log.txt") as running:
        yield running


@pytest.fixture(scope="session")
def server(served):
    """The address of the server that the tests share."""
    return served[0]


@pytest.fixture
def cold_server(served):
    """The same address, with the server routing as it does before its first visitor."""
    address, ask = served
    ask("chill")
    return address


@pytest.fixture
def pause_at(served):
    """`pause_at(2)` makes jobs wait at a best answer, after 2 results of a sweep, until stopped.

    A test of running work needs this: on a fast machine the work would end before the click.
    """
    _, ask = served
    yield lambda results: ask(f"pause_at {results}")
    ask("pause_at inf")


@pytest.fixture
def stall_in(served):
    """`stall_in("one at a time")` holds jobs in that stage, even if stopped, until `stall_in()`."""
    _, ask = served
    yield lambda words="": ask(f"stall_in {words}")
    ask("stall_in")


@pytest.fixture(scope="session")
def regular(chromium):
    """A browser profile that keeps Streamlit's scripts in its cache, and nothing else."""
    with chromium.new_context() as profile:
        profile.add_init_script("try { localStorage.clear() } catch {}")
        yield profile


@pytest.fixture
def visit(chromium, regular, request):
    """`visit("/?leaders=3")` opens the app as a new visitor. No test may end on a traceback."""
    visitors = []

    def open_app(
        path="/", *, address=None, size=(1366, 768), scheme="light", touch=False, line=None
    ):
        # Two visitors in one test share no cookie or storage.
        page = chromium.new_page(has_touch=touch) if visitors or touch else regular.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.emulate_media(color_scheme=scheme)
        page.set_default_timeout(PATIENCE)
        visitors.append(Visitor(page))
        if line is not None:
            page.route_web_socket("**/_stcore/stream", line)
        page.goto((address or request.getfixturevalue("server")) + path)
        return visitors[-1]

    yield open_app
    tracebacks = []
    for visitor in visitors:
        tracebacks += visitor.page.get_by_test_id("stException").all_inner_texts()
        visitor.page.close()
    assert not tracebacks
