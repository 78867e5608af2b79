"""The columns by which a design's saved list of work is known, to its writer and its reader."""

from typing import NamedTuple


class _WorkList(NamedTuple):
    """The names in a list of work.

    Attributes:
        of_links: The first columns of version 1, whose rows are all links.
        opening: The first columns of version 2.
        link, leader: The two tasks.
    """

    of_links: tuple[str, ...] = "source", "target", "weight", "objective"
    opening: tuple[str, ...] = "task", "source", "target", "weight"
    link: str = "link"
    leader: str = "leader"


WORK_LIST = _WorkList()
