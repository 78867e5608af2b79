"""Earlier choices, each under a token that the next one holds as its `undo`.

The token is part of the address. So Back, Forward and a reload bring the history along with the
choices, and Undo cannot fall out of step with them.
"""

import secrets
import threading
from collections import OrderedDict

from pages.components.choices.value import Choices

_MOST_SIZE = 2_000_000  # the size of all visitors' entries together, counted in labels
_ENTRY_SIZE = 40  # what an entry takes without its labels

_kept: OrderedDict[str, Choices] = OrderedDict()
_lock = threading.Lock()
_size = 0


def keep(earlier: Choices) -> str:
    """Store these choices, and return their new token. The oldest entries are dropped for room."""
    global _size
    token = secrets.token_urlsafe(9)
    with _lock:
        _kept[token] = earlier
        _size += _ENTRY_SIZE + earlier.label_count
        while _size > _MOST_SIZE and len(_kept) > 1:
            _size -= _ENTRY_SIZE + _kept.popitem(last=False)[1].label_count
    return token


def before(later: Choices) -> Choices | None:
    """The choices before the last change that is in effect, if they are still kept."""
    return _kept.get(later.undo or "")
