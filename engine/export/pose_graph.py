"""Saves a g2o or TORO file again, without the links that a design drops."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.files import Options, PoseLines, pose_lines
from engine.links import LinkResult
from engine.links.tables import dropped_rows
from engine.model.arrays import IntArray
from engine.model.errors import InputError
from engine.model.network import Network, link_table
from engine.model.wording import Caution, counted, quoted

POSE_GRAPH_ENDING = ".g2o"


@dataclass(frozen=True)
class PoseGraph:
    """The lines of the file that a network was read from, unpacked but otherwise as they are."""

    name: str
    file: PoseLines

    @staticmethod
    def of(source: Path, network: Network, options: Options) -> "PoseGraph":
        """The file `source`, which gave `network` when it was read with these `options`.

        Raises:
            InputError: It is no pose graph, or cannot be copied line by line.
        """
        if network.format != "g2o":
            raise InputError(
                "a g2o file is saved as a copy of the source without the dropped links, and "
                f"{quoted(network.name)} is no g2o or TORO file. Save as GraphML or CSV instead."
            )
        if not source.is_file():
            raise InputError("the source cannot be read a second time. Give it as a file.")
        return PoseGraph(network.name, pose_lines(source, options))

    def thinned(self, result: LinkResult) -> bytes:
        """The file without the lines of the links that `result` leaves out."""
        dropped = set(self._lines_of_rows(result.source)[dropped_rows(result)].tolist())
        return b"".join(line for at, line in enumerate(self.file.lines) if at not in dropped)

    def notices(self, result: LinkResult) -> list[str]:
        """A warning if the design has links that the `thinned` file cannot have."""
        missing = len(result.links) - len(set(result.source_rows) - {None})
        said = Caution(
            f"The g2o file lacks {missing:,} of the {counted(len(result.links), 'chosen link')}: "
            f"{quoted(self.name)} holds no measurement for a new pair or for a repeat. The figures "
            "hold once they are measured. To list them, save a CSV."
        )
        return [said] * bool(missing)

    def _lines_of_rows(self, network: Network) -> IntArray:
        """The line of each row of the network's table of links.

        The rows are the file's edges in order, less those that were skipped or lie in another
        component. An edge is skipped for its ends or its variance, so those tell it from a row.
        """
        table, ids, edges = link_table(network), network.ids or network.labels, self.file.edges
        variances = map(repr, table.columns["variance"].numbers.values.tolist())
        rows = zip(table.sources.tolist(), table.targets.tolist(), variances, strict=True)
        waiting, lines = iter(edges), []
        for source, target, variance in rows:
            wanted = ids[source], ids[target], variance
            found = (line for line, a, b, own in waiting if (a, b, repr(own)) == wanted)
            if (line := next(found, None)) is None:
                raise InputError(f"{quoted(self.name)} changed while it was read. Try again.")
            lines.append(line)
        return np.array(lines, dtype=np.intp)
