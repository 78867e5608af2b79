"""The visitor's file of candidates: its uploader, the options for reading it, and what it holds."""

from functools import partial
from io import BytesIO
from typing import Any, NamedTuple

import streamlit as st

from engine import InputError, Network
from engine.files import CANDIDATE_OPTIONS, FORMATS, CandidateFile, Options, read_candidates
from engine.links import KINDS
from engine.model.wording import quoted
from pages.components.choices import address, design, screen, uploads
from pages.components.choices.state import choices, choose, visitor_files
from pages.components.progress import compute
from pages.components.sidebar.fields import field
from pages.components.sidebar.reading import MEANINGS, has_control
from pages.components.sidebar.upload import drop_zone
from pages.components.text import markdown

_OPTIONS = {name: Options.about()[name] for name in CANDIDATE_OPTIONS}
_TITLES: dict[str, dict[Any, str]] = {
    "weights": MEANINGS,
    "format": {None: "auto"} | {each: each for each in FORMATS},
}
_ENDS = {"source": "First end's column", "target": "Second end's column"}


class Listed(NamedTuple):
    """A file of candidates, and how to read it."""

    file: uploads.File
    options: dict[str, Any]

    @property
    def keywords(self) -> dict[str, Any]:
        """The keywords by which `add_links` reads the file from the current folder."""
        path = "./" * (self.file.name in KINDS) + self.file.name
        return {"candidates": path, "candidate_options": self.options or None}


def file_controls() -> Listed | None:
    """Draw the uploader and, once there is a file, the menu for reading it."""
    file = uploads.find(screen.text(design.CANDIDATES))
    with st.container(key="candidate-file", gap="xsmall"):
        drop_zone(
            markdown(f"Candidates: {file.name}") if file else "File of candidates",
            "candidates",
            _use_file,
            help="A row for each pair that could be linked: its two nodes, and any of its own "
            "error or weight, its price and its length.",
        )
    if file is None:
        return None
    visitor_files().use(file)
    errors: list[str] = []
    own = {
        name.removeprefix(design.READING): texts
        for name, texts in choices().screen.items()
        if name.startswith(design.READING)
    }
    options = Options(**address.from_parameters(own, _OPTIONS, errors))
    for said in errors:
        st.warning(markdown(said))
    title = "Reading" + f" ({len(options.changed)})" * bool(options.changed)
    with st.popover(title, width="stretch", key="candidate-reading"), st.container(width=300):
        _reading_controls(options)
    return Listed(file, options.changed)


def missing_sentence() -> str:
    """Why there is no file of candidates, and what to do."""
    if not (name := screen.text(design.CANDIDATES_NAME)):
        return "Upload a file of candidates, with a row for each pair that could be linked."
    return (
        f"The candidates are in {quoted(name)}, which the server no longer holds. An address names "
        "that file, but cannot carry it. Upload it again: the other settings are kept."
    )


def pairs_in(listed: Listed, network: Network, *, has_default: bool) -> CandidateFile | str | None:
    """The candidates in the file, or why it is refused. None while it is being read."""
    return compute(_read, listed.file, network, listed.options, has_default).value


def _read(
    file: uploads.File, network: Network, options: dict[str, Any], has_default: bool, **_: object
) -> CandidateFile | str:
    source = BytesIO(file.data)
    source.name = file.name
    try:
        return read_candidates(
            source, network, Options(**options), Options(), has_default=has_default
        )
    except InputError as error:
        return " ".join([*getattr(error, "__notes__", ()), str(error)])


def _reading_controls(options: Options) -> None:
    for name in filter(has_control, _OPTIONS):
        field(
            _OPTIONS[name],
            design.READING + name,
            getattr(options, name),
            getattr(Options, name),
            partial(_set_option, name),
            placeholder="auto",
            titles=_TITLES.get(name),
        )
    columns = dict(options.columns or {})
    for role, title in _ENDS.items():
        about = _OPTIONS["weight_column"]._replace(title=title, help="Its name or its number.")
        store = partial(_set_column, columns, role)
        field(about, design.READING + role, columns.get(role), None, store, placeholder="auto")


def _set_column(columns: dict[str, str], role: str, column: str | None) -> None:
    given = {each: name for each, name in {**columns, role: column}.items() if name}
    _set_option("columns", given or None)


def _set_option(name: str, value: object) -> None:
    given = {name: None if value == getattr(Options, name) else value}
    [(parameter, texts)] = address.to_parameters(given, _OPTIONS).items()
    screen.store(design.READING + parameter, texts)


def _use_file(name: str, data: bytes) -> None:
    """Take a new file. The options for reading stay only if it replaces one that was lost."""
    replaces = uploads.find(screen.text(design.CANDIDATES)) is not None
    stale = [each for each in choices().screen if replaces and each.startswith(design.READING)]
    new = {design.CANDIDATES: visitor_files().add(name, data), design.CANDIDATES_NAME: name}
    choose(screen=screen.with_values(dict.fromkeys(stale) | new))
