"""Saves results to files. The ending of the file's name picks the writer."""

import errno
import os
from collections.abc import Collection, Iterable
from pathlib import Path

from engine.export.documents import Answer, listed, to_csv, to_json
from engine.export.geojson import NOT_GEOGRAPHIC, is_geographic, to_geojson
from engine.export.graphml import to_graphml
from engine.export.link_documents import links_json
from engine.export.links import LINK_WRITERS
from engine.export.pose_graph import POSE_GRAPH_ENDING, PoseGraph
from engine.export.report import to_html
from engine.export.safe_write import check_unlocked, followed, status, write_safely
from engine.export.shown import figure, shown_facts, shown_leaders
from engine.export.writer import Writer
from engine.files import STUDY_ENDING, inert, study_bytes, with_target_rate
from engine.links import LinkResult
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.results import Result
from engine.model.wording import quoted

__all__ = [
    "LINK_ENDINGS",
    "LINK_WRITERS",
    "WRITERS",
    "Answer",
    "PoseGraph",
    "check_link_path",
    "check_path",
    "check_suits",
    "figure",
    "inert",
    "is_pose_graph",
    "links_json",
    "listed",
    "save",
    "shown_facts",
    "shown_leaders",
    "to_json",
    "write",
]


def _study(answer: Answer) -> bytes:
    result = listed(answer)[-1]
    return study_bytes(with_target_rate(result.study, result.target_rate))


WRITERS: dict[str, Writer[Answer]] = {
    ".csv": Writer("Leaders (CSV)", to_csv),
    ".json": Writer("Result (JSON)", lambda answer: f"{to_json(answer)}\n".encode()),
    ".graphml": Writer("Network with leaders (GraphML)", to_graphml),
    ".geojson": Writer("Map (GeoJSON)", to_geojson, is_geographic),
    ".html": Writer("Report (HTML)", to_html),
    STUDY_ENDING: Writer("Study, to reopen here", _study),
}
# The command also knows the source's file, and so can save that again.
LINK_ENDINGS = (*LINK_WRITERS, POSE_GRAPH_ENDING)


def check_path(path: Path, keep: Iterable[Path] = (), endings: Collection[str] = WRITERS) -> None:
    """Raise an InputError if a result cannot be saved at `path`, or that is a file to `keep`.

    Call it before solving, so that no work is lost.
    """
    try:
        if _ending(path) not in endings:
            problem = f"its ending names no format. End it in one of {', '.join(endings)}"
        elif path.is_dir():
            problem = "it is a folder. Give the name of a file"
        elif not (exists := status(path) is not None) and not followed(path).parent.is_dir():
            problem = "its folder does not exist. Create the folder, or choose another"
        elif exists and any(kept.exists() and path.samefile(kept) for kept in keep):
            problem = "the network is read from it. Choose another name"
        elif not os.access(path if exists else followed(path).parent, os.W_OK):
            problem = "writing there is not allowed. Choose another place"
        else:
            check_unlocked(path)
            return
    except OSError as error:
        problem = _cause_and_remedy(path, error)
    except ValueError:
        problem = "its name has a character that no file's may have. Choose another name"
    raise InputError(f"Cannot save to {quoted(path)}: {problem}.")


def check_link_path(path: Path, keep: Iterable[Path] = ()) -> None:
    """Raise an InputError if the command cannot save links at `path`, or that is one to `keep`."""
    if _ending(path) not in LINK_ENDINGS:
        endings = ", ".join(LINK_ENDINGS)
        raise InputError(f"Cannot save links to {quoted(path)}. End the name in one of {endings}.")
    check_path(path, keep, LINK_ENDINGS)


def is_pose_graph(path: Path) -> bool:
    """Whether `path` names a g2o file, which a `PoseGraph` writes."""
    return _ending(path) == POSE_GRAPH_ENDING


def check_suits(path: Path, network: Network) -> None:
    """Raise an InputError if the format that `path` names cannot hold this network."""
    if not WRITERS[_ending(path)].suits(network):
        raise InputError(f"Cannot save to {quoted(path)}: {NOT_GEOGRAPHIC}")


def save(result: Answer | LinkResult, path: str | os.PathLike[str]) -> None:
    """Save a result to a file, in the format that the path's ending names.

    Args:
        result: What `select`, `evaluate`, `sweep` or `add_links` returned.
        path: The file to write. One that exists is replaced. Its ending is .csv (the leaders),
            .json (the result), .graphml (the network with its leaders), .geojson (a map, for
            nodes with latitude and longitude), .html (a report) or .study.json (the network and
            the settings, for `open_study`). For links the .csv is the list of work to do.

    Returns:
        None.

    Raises:
        InputError: `result` is not a result, the format does not suit it, or the file cannot be
            written.

    Example:
        >>> import engine
        >>> import json, pathlib, tempfile
        >>> result = engine.select(engine.generate("path:5"), 1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "result.json")
        ...     engine.save(result, path)
        ...     json.loads(path.read_text(encoding="utf-8"))["leaders"]
        ['3']
    """
    results = result if isinstance(result, list) else [result]
    links = isinstance(result, LinkResult)
    if not (links or (results and all(isinstance(each, Result) for each in results))):
        raise InputError(
            "That cannot be saved. Give what select, evaluate, sweep or add_links returned."
        )
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path is {quoted(path)}. Give a file name, such as 'leaders.csv'.")
    path = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's method raises on an unknown user)
    if links and is_pose_graph(path):
        raise InputError(
            f"Cannot save to {quoted(path)}: a g2o file is a copy of the source's lines, which a "
            "result does not hold. Run `leaders link` with this --output, or save as GraphML."
        )
    check_path(path, endings=LINK_WRITERS if links else WRITERS)
    if isinstance(result, LinkResult):
        write(path, LINK_WRITERS[_ending(path)].write(result))
    else:
        write(path, WRITERS[_ending(path)].write(result))


def write(path: Path, data: bytes) -> None:
    """Write a file, or raise an InputError that says why it cannot be."""
    try:
        write_safely(path, data)
    except OSError as error:
        raise InputError(
            f"Cannot save to {quoted(path)}: {_cause_and_remedy(path, error)}."
        ) from error


def _cause_and_remedy(path: Path, error: OSError) -> str:
    """The cause of a failed write and its remedy, in words.

    Windows reports a locked file as it does a forbidden one.
    """
    if error.errno == errno.ELOOP:
        return "its symbolic links lead in a circle. Remove one, or choose another name"
    if error.errno in (errno.EACCES, errno.EBUSY) and os.access(path, os.W_OK):
        return (
            "it is open in another program, such as Excel, or is protected. Close it there, or "
            "choose another name"
        )
    return f"{error.strerror}. Choose another place"


def _ending(path: Path) -> str:
    """The longest ending that fits, so that a study is not taken for plain JSON."""
    return max(filter(path.name.lower().endswith, (*WRITERS, *LINK_ENDINGS)), key=len, default="")
