"""Parses XML safely, without expanding an entity or following a reference."""

from __future__ import annotations

import re
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from engine.files.content import Content
from engine.files.graphs.common import MAX_DEPTH, invalid, line_at
from engine.model.errors import InputError
from engine.model.wording import quoted

_WEB_PAGE = re.compile(r"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype\s+)?html\b")


class _TooDeepError(Exception):
    pass


class _Builder(TreeBuilder):
    """A tree builder that limits the depth, and drops namespaces, which real files misspell."""

    depth = 0

    def start(self, tag: Any, attrs: dict[Any, Any], /) -> Element:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _TooDeepError
        return super().start(tag.rpartition("}")[2], attrs)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def parse(content: Content, kind: str) -> Element:
    """The root element of a file of the `kind` "GraphML" or "GEXF". It must hold a <graph>."""
    if _WEB_PAGE.match(content.text):
        raise InputError(
            f"{quoted(content.name)} is a web page. If it shows a network file, download the raw "
            "file itself."
        )
    root = _tree(content)
    if root.tag != kind.lower():
        raise InputError(
            f"{quoted(content.name)} is XML that opens with {quoted(root.tag)}, so it is not "
            f"{kind}. Give a GraphML or GEXF file, and let its format be detected."
        )
    if root.find("graph") is None:
        raise invalid(content, kind, None, "it has no <graph>")
    return root


def _tree(content: Content) -> Element:
    text = content.text.lstrip()
    skipped = line_at(content, len(content.text) - len(text)) - 1
    parser = DefusedXMLParser(target=_Builder())
    # A declared default is copied into every element, so it can swell a file as an entity does.
    parser.parser.AttlistDeclHandler = _refuse_declaration
    try:
        parser.feed(text)
        root: Element = parser.close()
    except ParseError as error:
        what = f"{str(error).partition(':')[0]}, and it may be cut short"
        raise invalid(content, "XML", error.position[0] + skipped, what) from None
    except _TooDeepError:
        what = f"elements are nested more than {MAX_DEPTH} deep"
        raise invalid(content, "XML", None, what) from None
    except DefusedXmlException:
        raise InputError(
            f"{quoted(content.name)} defines XML entities or attributes, which are not safe to "
            "expand. Remove its <!DOCTYPE>."
        ) from None
    return root


def _refuse_declaration(*_: object) -> NoReturn:
    raise DefusedXmlException
