"""Which links to add, and which could least be lost. docs/links.md has the formulas."""

from engine.links.candidates import KINDS
from engine.links.editing import edited, with_gains
from engine.links.losses import Assessment, assess
from engine.links.pair_lists import read_pairs
from engine.links.result import LinkResult
from engine.links.solve import add_links

__all__ = [
    "KINDS",
    "Assessment",
    "LinkResult",
    "add_links",
    "assess",
    "edited",
    "read_pairs",
    "with_gains",
]
