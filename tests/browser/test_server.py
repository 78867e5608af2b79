"""How the server is set up, and what it keeps."""

import json
import os
import subprocess
import sys
import tomllib

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import ROOT, listening, serving

pytestmark = pytest.mark.extended

# Streamlit's own command, with a report of the settings in force in place of the server.
REPORT = """
import json, sys
from streamlit import config
from streamlit.web import bootstrap, cli
from engine.cli.main import main

names = "server.address", "browser.gatherUsageStats", "server.showEmailPrompt"
bootstrap.run = lambda *_, **__: print(json.dumps([config.get_option(name) for name in names]))
{"leaders": main, "streamlit": cli.main}[sys.argv.pop(1)]()
"""
STREAMLIT_RUN = ("streamlit", "run", str(ROOT / "app.py"), "--server.headless=true")
KEEP_SOCKETS = """
window.sockets = []
window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); sockets.push(this) }
}"""


@pytest.mark.parametrize(
    ("command", "variables"),
    [
        (STREAMLIT_RUN, {}),
        (("leaders", "app", "--no-browser"), {"STREAMLIT_SERVER_ADDRESS": "0.0.0.0"}),
    ],
)
def test_either_command_is_private_from_any_folder(tmp_path, command, variables):
    printed = subprocess.check_output(
        [sys.executable, "-c", REPORT, *command], cwd=tmp_path, env=os.environ | variables
    )
    assert json.loads(printed.splitlines()[-1]) == ["127.0.0.1", False, False]


def test_streamlit_run_has_the_theme(visit, tmp_path):
    theme = tomllib.loads((ROOT / ".streamlit/config.toml").read_text(encoding="utf-8"))["theme"]
    colour = tuple(bytes.fromhex(theme["light"]["textColor"][1:]))
    command = (*STREAMLIT_RUN, "--server.port")
    with serving(tmp_path / "log.txt", command, cwd=tmp_path) as (address, _):
        app = visit("/?method=swap", address=address).settled()
        expect(app.page.get_by_test_id("stApp")).to_have_css("color", f"rgb{colour}")
        app.screenshot("streamlit-run")


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has one loopback address")
def test_another_host_is_served_alone_with_a_warning(visit, tmp_path):
    log, host = tmp_path / "log.txt", "127.0.0.2"
    command = ("engine.cli", "app", "--no-browser", "--host", host, "--port")
    with serving(log, command, host) as (address, _):
        app = visit("/?network=path:3&method=swap&leaders=1", address=address).settled()
        app.upload("pair.csv", "source,target\na,b\n")
        expect(app.network).to_have_text("pair.csv")
        assert not listening("127.0.0.1", int(address.rpartition(":")[2]))
    assert "no sign-in" in log.read_text("utf-8")


def saved_result(app):
    app.save_menu("Results")
    with app.page.expect_download() as download:
        app.page.get_by_role("button", name="JSON").first.click()
    app.page.keyboard.press("Escape")
    return json.loads(download.value.path().read_bytes())


def test_a_finished_result_outlives_a_dropped_connection(visit):
    app = visit("/_stcore/health")
    app.page.add_init_script(KEEP_SOCKETS)
    app.page.goto(app.page.url.replace("_stcore/health", "?method=swap&leaders=3"))
    app.drawn("Leaders", 3)
    before = saved_result(app.settled())

    app.page.evaluate("sockets[0].close()")
    app.page.wait_for_function("sockets[1]?.readyState === WebSocket.OPEN")
    for count in (2, 3):
        app.settled().enter("Number of leaders", count)
        app.drawn("Leaders", count)
    after = saved_result(app.settled())
    assert after["seconds"] == before["seconds"]  # A second solve would have a duration of its own.


def test_only_the_last_few_uploads_and_one_network_stay_in_memory(visit, served):
    app = visit("/?network=path:3&method=swap&leaders=1").settled()
    for nodes in range(4, 11):
        edges = "".join(f"{node} {node + 1}\n" for node in range(1, nodes))
        app.upload(f"replaced-{nodes}.txt", f"# replaced\n{edges}")
        app.drawn("Followers", nodes - 1)
        app.settled()
    app.enter("Number of leaders", 2)  # Streamlit keeps the state of the run before the last.
    app.drawn("Leaders", 2)
    app.settled()
    _, ask = served
    assert ask("held replaced") == {"files": 6, "networks": 1}
