"""The links that the visitor has added or cut by hand."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine import InputError, Network
from engine.links import edited
from engine.model.wording import quoted
from pages.components.choices import screen
from pages.components.choices.state import choices, choose
from pages.components.choices.value import LINK_EDITS, LINK_FROM

VIEW, BY_HAND = "link-view", "By hand"
_MOST_WEIGHT = 1e20


class Edit(NamedTuple):
    """One change: add a link of this weight or, if the weight is 0, cut the existing link."""

    first: str
    second: str
    weight: float


def edits(network: Network) -> tuple[list[Edit], list[str]]:
    """The edits in the address that this network can take, and a message for each other one."""
    usable, refused = [], []
    for text in screen.texts(LINK_EDITS):
        try:
            first, second, weight = json.loads(text)
            edit = Edit(str(first), str(second), float(weight))
            linked = is_linked(network, edit.first, edit.second)
            sized = 1 / _MOST_WEIGHT <= edit.weight <= _MOST_WEIGHT
            if edit.first == edit.second or not (sized or (linked and edit.weight == 0)):
                raise InputError("Give two nodes and a weight, or 0 to cut a link that is there.")
            usable.append(edit)
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            why = error if isinstance(error, InputError) else 'Write it as ["a", "b", 1].'
            refused.append(f"The change {quoted(text)} is left out. {why}")
    return usable, refused


def is_linked(network: Network, first: str, second: str) -> bool:
    return bool(network.weights[network.index(first), network.index(second)])


def store(changes: Iterable[Edit], **controls: tuple[str, ...]) -> None:
    """Replace the edits, from a callback. A link that was half drawn is forgotten."""
    texts = tuple(json.dumps(edit, ensure_ascii=False, separators=(",", ":")) for edit in changes)
    choose(screen={**choices().screen, LINK_EDITS: texts, LINK_FROM: (), **controls})


def changed(network: Network, changes: Sequence[Edit]) -> Network:
    added = [edit for edit in changes if edit.weight]
    return edited(network, added, [edit[:2] for edit in changes if not edit.weight])
