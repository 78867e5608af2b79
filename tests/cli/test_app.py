import http.client
import socket
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

from engine import InputError
from engine.cli.app import app_folder, serve

LEADERS = "engine.cli app --no-browser {} --port"
OWN_NAMES = ["localhost", "127.0.0.1", "[::1]"]
PROXY, OTHER = "leaders.example.org", "other.example.org"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


@pytest.mark.parametrize("host", ["", "[]", "not:an:address"])
def test_a_host_that_is_not_this_computer_is_refused(host):
    with pytest.raises(InputError, match="not an address of this computer"):
        serve(None, browser=False, host=host)


@pytest.mark.parametrize("name", ["", f"https://{PROXY}", f"{PROXY}:443", "a b"])
def test_a_name_that_no_browser_would_send_is_refused(name):
    with pytest.raises(InputError, match=r"no host name\. Give one"):
        serve(None, browser=False, names=(name,))


@contextmanager
def serving(line):
    """Yields the port of a server of the app, and the address that it printed."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-u", "-m", *line.split(), str(port)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, encoding="utf-8", cwd=app_folder()
    ) as server:
        try:
            yield port, next(said for said in server.stdout if "URL:" in said).split()[-1]
        finally:
            server.kill()


def answers_to(name, port):
    """Whether our server opens a session for a browser that knows it by this name."""
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        known_as = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        connection.request("GET", "/_stcore/stream", headers=UPGRADE | known_as)
        return {101: True, 403: False}[connection.getresponse().status]


@pytest.mark.parametrize(
    ("line", "further_names"),
    [
        (LEADERS.format(""), []),
        pytest.param(
            "streamlit run app.py --server.headless=true --server.port",
            [],
            marks=pytest.mark.extended,
        ),
        (LEADERS.format(f"--allow-host {PROXY}"), [PROXY]),
        pytest.param(LEADERS.format("--host 0.0.0.0"), [PROXY, OTHER], marks=pytest.mark.extended),
    ],
    ids=["leaders", "streamlit", "proxy", "every address"],
)
def test_the_app_answers_to_other_names_only_when_asked(line, further_names):
    with serving(line) as (port, address):
        assert address == f"http://127.0.0.1:{port}"
        answered = [n for n in (*OWN_NAMES, PROXY, OTHER) if answers_to(n, port)]
        assert answered == OWN_NAMES + further_names


@pytest.mark.parametrize("host", ["::1", "[::1]"])
def test_an_ipv6_address_is_printed_in_brackets_and_listened_on_without(monkeypatch, host):
    """No socket is opened, as many containers have no IPv6."""
    flags = []
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr("engine.cli.app._free_port", lambda *_: 8501)
    monkeypatch.setattr("streamlit.web.cli.main.main", lambda given, **_: flags.extend(given))
    serve(None, browser=False, host=host)
    assert {"--server.address=::1", "--browser.serverAddress=[::1]"} <= set(flags)
    assert "--server.allowedHosts=*" not in flags
