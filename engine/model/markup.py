"""Escapes users' text for XML and HTML, and builds the tables that notebooks show."""

import html
import re
from collections.abc import Mapping

# No XML document may hold these, even as references.
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPACES = str.maketrans({"\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})


def escaped(text: object) -> str:
    """`text` made safe as content or attribute. Characters that XML forbids become escapes."""
    legal = _ILLEGAL.sub(lambda found: ascii(found[0])[1:-1], str(text))
    return html.escape(legal).translate(_SPACES)


def facts_table(facts: Mapping[str, object]) -> str:
    """An HTML table with a row for each heading in `facts` whose value is not empty."""
    cell = 'style="text-align: left"'
    rows = (
        f'<tr><th scope="row" {cell}>{escaped(name)}</th><td {cell}>{escaped(value)}</td></tr>'
        for name, value in facts.items()
        if value
    )
    # The classes keep a notebook from typesetting what stands between dollar signs.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'
