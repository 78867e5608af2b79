"""A pose graph's file line by line, so that it can be saved again with some edges left out."""

from pathlib import Path
from typing import NamedTuple

from engine.files.charsets import wide_encoding
from engine.files.columns import of_edges
from engine.files.content import load
from engine.files.domains import g2o
from engine.files.formats import binary_format
from engine.files.packed.unpack import unpack
from engine.files.raw import Options
from engine.model.errors import InputError
from engine.model.wording import quoted


class PoseLines(NamedTuple):
    """The bytes of each line with its ending, and each edge as its line, ids and variance."""

    lines: list[bytes]
    edges: list[tuple[int, str, str, float]]


def pose_lines(path: Path, options: Options) -> PoseLines:
    """The lines of a g2o or TORO file, which is unpacked if it is compressed or in an archive."""
    content = unpack(load(path), options.sheet, binary_format).content
    if wide_encoding(content.data[:4096]):
        raise InputError(f"{quoted(content.name)} is UTF-16 or UTF-32. Save it as UTF-8 first.")
    raw = g2o.read(content, options)
    numbers = [at for at, row in enumerate(content.text.split("\n")) if g2o.is_edge(row)]
    variances = of_edges(raw)["variance"].numbers.values.tolist() if numbers else []
    each = zip(numbers, raw.sources.tolist(), raw.targets.tolist(), variances, strict=True)
    edges = [(line, raw.ids[source], raw.ids[target], own) for line, source, target, own in each]
    return PoseLines(content.data.splitlines(keepends=True), edges)
