"""Reads Graphviz DOT.

pydot is not used: it is slow on large files, and fails on a node with a `name` attribute.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import TypeAlias

from engine.files.content import Content
from engine.files.graphs import common
from engine.files.graphs.dot_tokens import END, NAME, Tokens
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.wording import counted

_Attributes: TypeAlias = dict[str, str]

# Attributes of style. They are dropped, or they would be offered as gains or weights.
_STYLE_ATTRIBUTES = re.compile(
    r"width|height|\w*(color|font\w+)|arrow\w+|margin|peripheries|sides|rects|_\w+_|\w*lp|minlen"
    r"|label(angle|distance)|skew|distortion|orientation|fixedsize|tooltip|id"
)
_ESCAPE = re.compile(r"\\(.)")
_FIELD_MARKS = re.compile(r"<[^<>]*>|(?<!\\)[{}|]")


@dataclass
class _Scope:
    """A graph or subgraph: its defaults for nodes and edges, and the nodes that it mentions."""

    defaults: dict[str, _Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, _Scope] = field(default_factory=dict)


def read(content: Content, options: Options) -> RawNetwork:
    """The first graph of a DOT file, with its subgraphs."""
    tokens = Tokens(content)
    graph, count = _Graph(tokens), 1
    while tokens.kind != END:
        if not tokens.take(";"):
            _Graph(tokens)
            count += 1
    hidden = sum("invis" in edge.get("style", "") for _, _, edge in graph.edges)
    nodes = [(node, _node_attributes(node, attributes)) for node, attributes in graph.nodes.items()]
    # Graphviz gives an edge with no length the length 1.
    usual = {"len": "1"} if any("len" in edge for _, _, edge in graph.edges) else {}
    raw = from_records("dot", nodes, [(a, b, usual | edge) for a, b, edge in graph.edges])
    raw.directed, raw.parallel = graph.directed, not graph.directed
    common.note_first(raw, count)
    if hidden:
        raw.notices.append(f"Kept {counted(hidden, 'edge')} that the drawing hides (style=invis).")
    return raw


def _node_attributes(node: str, attributes: _Attributes) -> _Attributes:
    """A node's attributes, with its label as plain text and its position as x and y."""
    label = attributes.pop("label", "")
    if label == r"\N":  # Graphviz's own default: the id.
        label = ""
    if attributes.get("shape") in ("record", "Mrecord"):
        label = _FIELD_MARKS.sub(" ", label)
    escapes = {"N": node[:100], "n": " ", "l": " ", "r": " "}
    label = _ESCAPE.sub(lambda pair: escapes.get(pair[1], pair[1]), label).strip()
    if shown := label or attributes.get("name") or attributes.get("xlabel"):
        attributes["label"] = shown
    return common.with_position(attributes)


class _Graph:
    """A parser for one graph, which reads it from the current token on."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.nodes: dict[str, _Attributes] = {}
        self.edges: list[tuple[str, str, _Attributes]] = []
        self._known: dict[tuple[str, str], _Attributes] = {}
        self._implied = 0
        self._strict = tokens.take("strict")
        self.directed = tokens.kind == "digraph"
        tokens.expect("graph", "digraph")
        if tokens.kind == NAME:
            tokens.name()
        self._block(_Scope(), 0)

    def _count_implied(self, count: int) -> None:
        """Count values that defaults and groups imply, and raise if there are too many.

        One value for each character of the file is allowed on top of the limit.
        """
        self._implied += count
        content = self.tokens.content
        common.check_implied(content, self._implied - len(content.text))

    def _block(self, scope: _Scope, depth: int) -> None:
        tokens = self.tokens
        if depth > common.MAX_DEPTH:
            raise tokens.fault(f"subgraphs are nested more than {common.MAX_DEPTH} deep")
        tokens.expect("{")
        while not tokens.take("}"):
            kind = tokens.kind
            if tokens.take("graph", "node", "edge"):
                scope.defaults.get(kind, {}).update(self._attributes())
            elif not tokens.take(";", ","):
                self._statement(scope, depth)

    def _statement(self, scope: _Scope, depth: int) -> None:
        tokens = self.tokens
        first = tokens.name() if tokens.kind == NAME else None
        if first is not None and tokens.take("="):
            tokens.name()
            return
        groups = [self._group(scope, depth, first)]
        while tokens.take("--", "->"):
            groups.append(self._group(scope, depth, tokens.name() if tokens.kind == NAME else None))
        given = self._attributes()
        if len(groups) == 1 and first is not None:
            self._count_implied(len(groups[0]) * len(given))
            for node in groups[0]:
                self.nodes[node].update(given)
        for tails, heads in pairwise(groups):
            self._count_implied(
                len(tails) * len(heads) * (1 + len(scope.defaults["edge"]) + len(given))
            )
            self._link(tails, heads, scope.defaults["edge"], given)

    def _link(
        self, tails: list[str], heads: list[str], defaults: _Attributes, given: _Attributes
    ) -> None:
        attributes = defaults | given
        for tail, head in product(tails, heads):
            # A strict graph has one edge between two nodes, and a repeat only describes it.
            pair = (tail, head) if self.directed or tail < head else (head, tail)
            if not self._strict:
                self.edges.append((tail, head, attributes))
            elif pair in self._known:
                self._known[pair].update(given)
            else:
                self._known[pair] = dict(attributes)
                self.edges.append((tail, head, self._known[pair]))

    def _group(self, scope: _Scope, depth: int, node: str | None) -> list[str]:
        """One side of an edge: the nodes 'a:port, b' that start with `node`, or a subgraph."""
        tokens = self.tokens
        group = self._subgraph(scope, depth) if node is None else []
        while node is not None:
            group.append(node)
            if node not in self.nodes:
                self._count_implied(len(scope.defaults["node"]))
                self.nodes[node] = dict(scope.defaults["node"])
            while tokens.take(":"):
                tokens.name()
            node = tokens.name() if tokens.take(",") and tokens.kind == NAME else None
        scope.members.update(dict.fromkeys(group))
        return group

    def _subgraph(self, scope: _Scope, depth: int) -> list[str]:
        tokens, inner = self.tokens, _Scope()
        if tokens.kind not in ("subgraph", "{"):
            tokens.expect(NAME)
        if tokens.take("subgraph") and tokens.kind == NAME:
            inner = scope.subgraphs.setdefault(tokens.name(), inner)
        inner.defaults = {
            kind: outer | inner.defaults[kind] for kind, outer in scope.defaults.items()
        }
        if tokens.kind == "{":
            self._block(inner, depth + 1)
        self._count_implied(len(inner.members) + sum(map(len, inner.defaults.values())))
        return list(inner.members)

    def _attributes(self) -> _Attributes:
        tokens, attributes = self.tokens, {}
        while tokens.take("["):
            while not tokens.take("]"):
                key = tokens.name()
                value = tokens.name() if tokens.take("=") else "true"
                if not _STYLE_ATTRIBUTES.fullmatch(key[:30]):
                    attributes[key] = value
                tokens.take(",", ";")
        return attributes
