"""Parses JSON, and brings the nodes and edges of its many dialects into one form."""

from __future__ import annotations

import json
import re
from typing import Any

from engine.files.content import Content
from engine.files.graphs import common

# Comments above the document, and the fence of a code block that it was pasted from.
_PREAMBLE = re.compile(r"(?s)(\s|(//|#|```)[^\n]*+|/\*.*?\*/)*+")
_VALUE = re.compile(r"\S")
_INNER = ("metadata", "properties", "attributes", "data")
_BOOKKEEPING = ("index", "SUID", "selected", "key")


def parsed(content: Content) -> Any:
    """The JSON document in a file, with decimal numbers kept as text.

    Several documents in a row, as in JSON Lines, are returned as a list.
    """
    text = _PREAMBLE.sub(lambda skipped: "\n" * skipped[0].count("\n"), content.text, count=1)
    text, at = text.rstrip("`\n \t"), 0
    documents: list[Any] = []
    decoder = json.JSONDecoder(parse_float=str, strict=False)
    try:
        while at < len(text) or not documents:
            start = _VALUE.search(text, at)
            document, at = decoder.raw_decode(text, start.start() if start else at)
            documents.append(document)
    except json.JSONDecodeError as error:
        what = f"{error.msg.lower().removesuffix(' at')}, and it may be cut short"
        raise common.invalid(content, "JSON", error.lineno, what) from None
    except RecursionError:
        raise common.invalid(content, "JSON", None, "it is nested too deep") from None
    except ValueError:
        raise common.invalid(content, "JSON", None, "a number has too many digits") from None
    return documents if documents[1:] else documents[0]


def flattened(entry: Any) -> dict[str, Any]:
    """A node or edge as one flat dictionary, with attributes nested under "data" or the like.

    A list is read as [source, target, weight].
    """
    if isinstance(entry, list):
        listed = dict(zip(("source", "target", "weight"), entry, strict=False))
        return flattened(listed | {"data": listed.get("weight")})
    if not isinstance(entry, dict):
        return {}
    flat: dict[str, Any] = {}
    for key in _INNER:
        if isinstance(entry.get(key), dict):
            flat |= entry[key]
    return {k: v for k, v in entry.items() if k not in flat} | flat | _identifying_keys(entry)


def _identifying_keys(entry: dict[str, Any]) -> dict[str, Any]:
    """An entry's own id, source and target, which nested attributes must not replace."""
    return {key: entry[key] for key in ("id", "source", "target") if key in entry}


def as_node(entry: Any) -> dict[str, Any]:
    """The attributes of a node that is given as an object or as a bare id.

    Cytoscape's y runs down the screen, so its sign is changed.
    """
    if not isinstance(entry, dict):
        return {"id": entry}
    node = flattened(entry)
    if isinstance(place := node.get("position"), dict) and {"x", "y"} <= place.keys():
        y = as_text(place["y"])
        node = {"x": place["x"], "y": common.negated(y) if "data" in entry else y} | node
    for key in ("pos", "position"):
        if isinstance(node.get(key), list):
            node[key] = as_text(node[key])
    return node


def as_text(value: Any) -> str:
    """An id or a value as it was typed."""
    if isinstance(value, list):  # NetworkX saves a node such as (0, 1) as a list.
        return f"({', '.join(map(as_text, value))})"
    text = str(value)
    # JSON can spell half of a surrogate pair, which could never be printed or saved.
    return text if text.isascii() else text.encode(errors="replace").decode()


def scalars(entry: dict[str, Any]) -> dict[str, str]:
    """The attributes that are single texts or numbers, as text, less a library's bookkeeping."""
    return {
        as_text(key): as_text(value)
        for key, value in entry.items()
        if isinstance(value, str | int | float) and value != "" and key not in _BOOKKEEPING
    }
