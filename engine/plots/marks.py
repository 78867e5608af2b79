"""The lines that keep a design's links in view once it has become the network."""

from engine.links import marked_links
from engine.model.network import Network
from engine.plots.links import Lines

_MARKED = "#009E73"


def marked_lines(network: Network) -> list[Lines]:
    """The links that are marked as added. They are thin where they are much of the network."""
    pairs = marked_links(network)
    width = 3 if 4 * len(pairs) < network.edges else 1.5
    return [Lines(f"Added earlier ({len(pairs):,})", pairs, _MARKED, width=width)] * bool(pairs)
