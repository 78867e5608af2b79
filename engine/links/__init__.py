"""Which links to add, and which could least be lost. docs/links.md has the formulas."""

from engine.links.candidates import KINDS
from engine.links.editing import edited, with_gains
from engine.links.losses import Assessment, assess
from engine.links.marks import marked_links, with_marks
from engine.links.pair_lists import read_pairs
from engine.links.posing.earlier import earlier_leaders, leader_kind
from engine.links.posing.start import has_guessed_links
from engine.links.problem import pose_links
from engine.links.result import LinkResult
from engine.links.solve import add_links
from engine.links.suggestions import Start, link_columns, start_of

__all__ = [
    "KINDS",
    "Assessment",
    "LinkResult",
    "Start",
    "add_links",
    "assess",
    "earlier_leaders",
    "edited",
    "has_guessed_links",
    "leader_kind",
    "link_columns",
    "marked_links",
    "pose_links",
    "read_pairs",
    "start_of",
    "with_gains",
    "with_marks",
]
