"""Uploaded files, kept on the server so that a reload finds them again by the address's tokens."""

from __future__ import annotations

import secrets
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

PASTED = "pasted.txt"
LINKED = "-linked.study.json"  # ends the name of a network that the Links page has made
_MOST_OWN = 6  # files that one visitor keeps, node tables among them
_MOST_BYTES, _MOST_FILES = 500 * 2**20, 1_000
_MOST_VISITORS = 10_000  # visitors whose files are known as theirs
_LIFETIME = 24 * 3600  # seconds since it was last used


@dataclass(frozen=True, eq=False)
class File:
    """A file as it arrived, with a token that cannot be guessed."""

    name: str
    data: bytes = field(repr=False)
    token: str = field(default_factory=lambda: secrets.token_urlsafe(16))


_kept: OrderedDict[File, float] = OrderedDict()
# A file that is on someone's screen is still found after it has been evicted from `_kept`.
_alive: WeakValueDictionary[str, File] = WeakValueDictionary()
_lock = threading.RLock()


def keep(file: File) -> str:
    """Store a file, or note that it is still in use. Returns its token."""
    with _lock:
        _alive[file.token], _kept[file] = file, time.monotonic()
        _kept.move_to_end(file)
        while len(_kept) > 1 and (
            len(_kept) > _MOST_FILES or _size() > _MOST_BYTES or _oldest_has_expired()
        ):
            _kept.popitem(last=False)
    return file.token


def find(token: str | None) -> File | None:
    """The file with this token, or None if it has been dropped."""
    with _lock:
        while _kept and _oldest_has_expired():
            _kept.popitem(last=False)
        return _alive.get(token or "")


class VisitorFiles:
    """The last few files that one visitor has used. Only these are offered to that visitor again.

    The tabs of a browser share one instance, each from its own thread.

    Attributes:
        readable: The tokens of the files and node tables that gave a network.
    """

    def __init__(self) -> None:
        self.readable: set[str] = set()
        self._is_own: dict[str, bool] = {}  # True if uploaded here, False if reached by a link.

    def add(self, name: str, data: bytes) -> str:
        """Keep a new file, and return its token."""
        file = File(name, data)
        with _lock:
            self._is_own[file.token] = True
            self.use(file)
        return file.token

    def use(self, file: File) -> None:
        """Mark a file as the most recently used, and release the visitor's oldest files."""
        with _lock:
            self._is_own[file.token] = self._is_own.pop(keep(file), False)
            for token in list(self._is_own)[:-_MOST_OWN]:
                self.readable.discard(token)
                if self._is_own.pop(token) and (old := find(token)):
                    _kept.pop(old, None)

    def holds(self, tokens: tuple[str, ...]) -> bool:
        with _lock:
            return all(token in self._is_own and find(token) for token in tokens)


_files_by_visitor: OrderedDict[str, VisitorFiles] = OrderedDict()


def files_of(visitor: str) -> VisitorFiles:
    """The files of the visitor with this token. The least recent visitors are forgotten."""
    with _lock:
        own_files = _files_by_visitor.setdefault(visitor, VisitorFiles())
        _files_by_visitor.move_to_end(visitor)
        if len(_files_by_visitor) > _MOST_VISITORS:
            _files_by_visitor.popitem(last=False)
    return own_files


def _size() -> int:
    return sum(len(file.data) for file in _kept)


def _oldest_has_expired() -> bool:
    return time.monotonic() - next(iter(_kept.values())) > _LIFETIME
