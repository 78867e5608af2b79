"""Load the network that the choices name, or fall back on the last one that loaded."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from io import BytesIO
from itertools import islice

import streamlit as st

import engine
from engine import InputError, Network
from engine.files import Seen, is_study, read_with
from engine.model.settings import Settings
from pages.components.choices import uploads
from pages.components.choices.checked import posed
from pages.components.choices.state import choices, earlier, visitor_files
from pages.components.choices.uploads import File
from pages.components.choices.value import Choices, Upload
from pages.components.progress import job_board
from pages.components.sidebar.seen import reading_record

_MOST_CHANGES = 500  # steps of history that are searched for earlier networks
_MOST_TRIED = 10  # earlier networks that are tried as a fallback


@dataclass(frozen=True)
class Loaded:
    """A network with its origin. It refers to its `files`, so that they are not released."""

    network: Network
    origin: str | Upload
    files: tuple[File, ...] = ()


@dataclass(frozen=True)
class Refusal:
    """Why there is no network, and whether there would be one without the node table."""

    message: str
    of_node_table: bool = False


def current_network() -> Loaded | None:
    """The network that is asked for or, if that is refused, an earlier one as a fallback.

    The result is None if the file is gone, or if it is refused and no network came before it.
    """
    asked = choices().origin
    tokens = _tokens(asked)
    files = tuple(filter(None, map(uploads.find, tokens)))
    shown: Loaded | None = st.session_state.get("loaded")
    for file in (*(shown.files if shown else ()), *files):
        visitor_files().use(file)
    if len(files) < len(tokens):
        return None
    if st.session_state.get("last_load", (None,))[0] != asked:
        with st.spinner("Loading the network"):
            loaded = _load(asked, files)
            if shown is None and isinstance(loaded, Refusal):
                shown = st.session_state["loaded"] = _last_that_loaded()
            st.session_state["last_load"] = asked, loaded
    outcome = st.session_state["last_load"][1]
    if isinstance(outcome, Loaded):
        shown = outcome
        if files:
            visitor_files().readable.update(tokens)
            _drop_old_answers(files[0])
    elif shown is None and isinstance(asked, str):
        shown = Loaded(engine.generate(Choices.spec), Choices.spec)
    st.session_state["loaded"] = shown
    return shown


def refusal() -> Refusal | None:
    """Why the network that is asked for could not be loaded, if so."""
    asked, outcome = st.session_state.get("last_load", (None, None))
    return outcome if asked == choices().origin and isinstance(outcome, Refusal) else None


def earlier_readable() -> Iterator[Choices]:
    """The earlier choices, the latest first, except those whose files never loaded."""
    for each in islice(earlier(), _MOST_CHANGES):
        if isinstance(each.origin, str) or visitor_files().readable.issuperset(each.origin.tokens):
            yield each


def _drop_old_answers(file: File) -> None:
    """Forget the jobs of a file that was replaced, since each holds its network in memory."""
    if st.session_state.get("answered_file", file.token) != file.token:
        job_board().clear()
    st.session_state["answered_file"] = file.token


def _last_that_loaded() -> Loaded | None:
    """The network that was on screen before a reload, found again in the visitor's history."""
    tried = [choices().origin]
    for origin in (each.origin for each in earlier_readable()):
        files = tuple(filter(None, map(uploads.find, _tokens(origin))))
        if origin not in tried and len(files) == len(_tokens(origin)):
            with suppress(InputError):
                return (
                    _read(origin, files, Seen())
                    if isinstance(origin, Upload)
                    else _generated(origin)
                )
            tried.append(origin)
            if len(tried) > _MOST_TRIED:
                break
    return None


def _tokens(origin: str | Upload) -> tuple[str, ...]:
    return origin.tokens if isinstance(origin, Upload) else ()


def _load(origin: str | Upload, files: tuple[File, ...]) -> Loaded | Refusal:
    try:
        if isinstance(origin, str):
            return _generated(origin)
        return _read(origin, files, reading_record(origin))
    except InputError as error:
        said = " ".join([*getattr(error, "__notes__", ()), str(error)])
        return Refusal(said, isinstance(origin, Upload) and _reads_alone(origin, files))


def _reads_alone(upload: Upload, files: tuple[File, ...]) -> bool:
    """Whether a file that has a node table gives a network without it.

    The refusal came before the weights were read, so only this reading sees all the file's roles.
    """
    try:
        return len(files) > 1 and bool(_read(upload, files[:1], reading_record(upload)))
    except InputError:
        return False


def _generated(spec: str) -> Loaded:
    return Loaded(_posable(engine.generate(spec)), spec)


def _read(upload: Upload, files: tuple[File, ...], seen: Seen) -> Loaded:
    file, nodes, options = files[0], None, replace(upload, node_columns=None)
    if is_study(file.data):
        engine.open_study(file.data, name=file.name)
    if len(files) > 1:
        nodes = BytesIO(files[1].data)
        nodes.name = files[1].name
        options = replace(upload, node_columns=upload.node_columns or {})
    network = _posable(read_with(file.data, options, nodes, file.name, seen))
    if nodes and upload.columns and not upload.node_columns and seen.node_sample:
        # A command must give the node table some role, or the file's roles are taken for its own.
        upload = replace(upload, node_columns={"id": seen.node_sample.roles["id"]})
    return Loaded(network, upload, files)


def _posable(network: Network) -> Network:
    """Return the network, or raise an InputError if even the default problem cannot be posed."""
    try:
        posed(network, Settings())
    except InputError as error:
        raise InputError(" ".join([*network.warnings, str(error)])) from None
    return network
