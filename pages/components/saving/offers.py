"""Keep one visitor's downloads alive through Streamlit's clean-up of unowned files.

After every run of any visitor, Streamlit drops what no session owns. A file built on a click is
owned by none, and neither are a visitor's buttons while their page is being drawn again.
"""

import secrets
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import count

import streamlit as st

from pages.components import insides

_MOST_FILES, _MOST_BUTTONS = 4, 256  # The buttons are those of several runs.

_departed: deque[str] = deque()  # A finalizer may run anywhere, and so must take no lock.


class DownloadOffers:
    """The function that builds each file on offer. A button from an old run uses the latest."""

    def __init__(self) -> None:
        self._builds: dict[tuple[str, str], Callable[[], bytes]] = {}
        self._shown: set[tuple[str, str]] = set()
        self._token, self._files, self._buttons = secrets.token_hex(8), count(), count()
        weakref.finalize(self, _departed.append, self._token)

    def builder(
        self, label: str, name: str, mime: str, build: Callable[[], bytes]
    ) -> Callable[[], bytes]:
        """Register `build`, and return the function for a download button to call.

        That function holds no network, so keeping it costs no memory.
        """
        self._builds[label, name] = build
        self._shown.add((label, name))
        own = weakref.proxy(self)
        return lambda: DownloadOffers._build(own, label, name, mime)

    def keep(self, builder: Callable[[], bytes]) -> None:
        """Keep a download button working through later runs. Call this once it is drawn."""
        insides.keep_builder(f"{self._token}-button-{next(self._buttons) % _MOST_BUTTONS}", builder)

    def end_run(self) -> None:
        """After a whole run: forget the files that it did not offer, and visitors who have left."""
        self._builds = {each: build for each, build in self._builds.items() if each in self._shown}
        self._shown = set()
        with suppress(IndexError):  # Another visitor's run may take the last.
            while True:
                insides.release_slots(_departed.pop())

    def _build(self, label: str, name: str, mime: str) -> bytes:
        data = self._builds[label, name]()
        insides.keep_file(f"{self._token}-file-{next(self._files) % _MOST_FILES}", data, mime, name)
        return data


def offers() -> DownloadOffers:
    """The downloads on offer to the visitor whose page is being drawn."""
    if "offers" not in st.session_state:
        st.session_state["offers"] = DownloadOffers()
    own: DownloadOffers = st.session_state["offers"]
    return own
