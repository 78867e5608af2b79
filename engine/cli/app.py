"""Serves the explorer with its theme from any working directory, by default to this computer."""

import ipaddress
import os
import re
import socket
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from engine.cli.terminal import say
from engine.model.errors import InputError
from engine.model.wording import quoted

LOOPBACK = "127.0.0.1"
# The addresses that mean every interface, each with an address that a browser can open instead.
_EVERY_ADDRESS = {"0.0.0.0": LOOPBACK, "::": "localhost"}
_USUAL_PORTS = range(8501, 8601)


def app_folder() -> Path:
    """Where app.py and its folders are: in the wheel's own folder, or in the checkout."""
    root = Path(__file__).resolve().parents[2]
    installed = root / "leader_selection"
    return installed if (installed / "app.py").is_file() else root


def serve(
    port: int | None, browser: bool, host: str = LOOPBACK, names: tuple[str, ...] = ()
) -> None:
    """Run Streamlit in this process until it is interrupted.

    `names` are further host names by which browsers may ask for the app, such as a proxy's.
    """
    host, names = _without_brackets(host), tuple(map(_checked_name, names))
    folder = app_folder()
    settings = tomllib.loads((folder / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    port = _free_port(host, port)
    settings["server"] |= {"address": host, "port": port, "headless": not browser}
    shown = _EVERY_ADDRESS.get(host, host)
    settings["browser"]["serverAddress"] = f"[{shown}]" if ":" in shown else shown
    if names or _is_loopback(host):
        settings["server"]["allowedHosts"] += [shown, *names]
    else:  # We cannot know the names by which others call this computer.
        settings["server"]["allowedHosts"] = ["*"]
    if host not in (LOOPBACK, "localhost", "::1"):
        where = "this computer" if host in _EVERY_ADDRESS else host
        say(
            f"Warning: There is no sign-in and no encryption. Whoever can reach {where} on port "
            f"{port} can upload files, and use this computer's processors and memory. Serve only "
            "a network that you trust."
        )
    from streamlit.web.cli import main as streamlit

    sys.path.insert(0, str(folder))
    # Streamlit reads the file too, but only flags outrank the STREAMLIT_* variables.
    streamlit.main(["run", str(folder / "app.py"), *_flags(settings)], prog_name="streamlit")


def _without_brackets(host: str) -> str:
    """An IPv6 address without the brackets that it has in a URL."""
    return host[1:-1] if host.startswith("[") and host.endswith("]") else host


def _checked_name(name: str) -> str:
    if not re.fullmatch(
        r"\*|(\*\.)?[\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*", _without_brackets(name), re.A | re.I
    ):
        raise InputError(
            f"--allow-host is {quoted(name)}, which is no host name. Give one such as "
            "leaders.example.org, with no http:// and no port."
        )
    return _without_brackets(name)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _flags(settings: dict[str, Any], prefix: str = "--") -> Iterator[str]:
    """Streamlit's nested settings as command-line flags, such as --server.port=8501."""
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flags(value, f"{prefix}{key}.")
        else:
            for item in value if isinstance(value, list) else [value]:
                yield f"{prefix}{key}={item}"


def _free_port(address: str, wanted: int | None) -> int:
    """The `wanted` port, or the first free one from 8501. Raises an InputError if it is taken."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        if not address.strip():  # A socket would take this for every address.
            raise OSError
        socket.create_server((address, 0), family=family).close()
    except (OSError, TypeError, ValueError):
        raise InputError(
            f"The host {quoted(address)} is not an address of this computer. Give one that is, or "
            "0.0.0.0 for all of them."
        ) from None
    ports = _USUAL_PORTS if wanted is None else [wanted]
    for port in ports:
        with socket.socket(family) as probe:
            if os.name != "nt":  # on Windows this option would share a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((address, port))
            except OSError:
                continue
        return port
    raise InputError(f"Port {ports[0]} is in use or not allowed. Choose another with --port.")
