"""The columns by which a design's saved list of work is known, to its writer and its reader."""

from typing import NamedTuple


class _WorkList(NamedTuple):
    """The names in a list of work.

    Attributes:
        of_links: The first columns of version 1, whose rows are all links.
        opening: The first columns of version 2.
        closing: Its last columns, which are the whole design's figures on every row.
        link, leader: The two tasks.
    """

    of_links: tuple[str, ...] = "source", "target", "weight", "objective"
    opening: tuple[str, ...] = "task", "source", "target", "weight"
    closing: tuple[str, ...] = (
        *("criterion", "spare", "total_cost", "budget", "tolerance", "before", "lower_bound"),
        *("certified", "gap", "optimal", "mode", "model", "unit", "version", "format_version"),
        *("error", "least_error"),
    )
    link: str = "link"
    leader: str = "leader"


WORK_LIST = _WorkList()
