"""The lines that keep a design's links in view once it has become the network."""

from engine.links import marked_links
from engine.model.network import Network
from engine.plots.links import Lines

_MARKED, _FAINT = "#009E73", "rgba(0, 158, 115, 0.25)"
_CROWDED_FROM = 1_000  # links; more would hide the nodes of a large network


def marked_lines(network: Network) -> list[Lines]:
    """The links that are marked as added. They are thin where they are much of the network."""
    pairs = marked_links(network)
    width = 3 if 4 * len(pairs) < network.edges else 1.5
    colour, width = (_MARKED, width) if len(pairs) < _CROWDED_FROM else (_FAINT, 1)
    return [Lines(f"Added earlier ({len(pairs):,})", pairs, colour, width=width)] * bool(pairs)
