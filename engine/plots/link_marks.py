"""How a design's links are drawn, in a figure and in the report, which must not load Plotly."""

import math

import numpy as np

from engine.links import LinkResult, telling

MOST_LEFT_OUT = 5_000  # More would hide the design, and slow the browser.
LINK, LEFT_OUT, WORST_LOSS, BOUGHT = "#D6336C", "#8795A3", "#E69F00", "#2E8FD0"
MOST_MARKED = 150  # links with a ring or a count, and leaders with a square


def link_width(result: LinkResult) -> float:
    """The width of the new links in pixels. Many are thin, but never as thin as those kept."""
    least = 1.8 if telling.kept(result) else 1
    return float(np.clip(26 / math.sqrt(len(result.links) or 1), least, 3))
