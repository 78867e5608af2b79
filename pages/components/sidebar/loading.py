"""From the choices to a network. The last one that loaded stands in for one that does not."""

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
from engine.solver import pose
from pages.components.choices import uploads
from pages.components.choices.state import choices, earlier, shelf
from pages.components.choices.uploads import File
from pages.components.choices.value import Choices, Upload
from pages.components.progress import board
from pages.components.sidebar.seen import start_seeing

_MOST_CHANGES = 500  # that are looked through for earlier networks
_MOST_TRIED = 10  # of those networks, for one to stand in


@dataclass(frozen=True)
class Loaded:
    """A network with what gave it. It holds its `files`, so that they are not released."""

    network: Network
    origin: str | Upload
    files: tuple[File, ...] = ()


@dataclass(frozen=True)
class Refusal:
    """Why there is no network, and whether there would be one without the node table."""

    message: str
    of_node_table: bool = False


def current_network() -> Loaded | None:
    """The network that is asked for or, if that is refused, one to stand in for it.

    None stands in for a file that is gone, or for a refused one that has none before it.
    """
    asked = choices().origin
    tokens = _tokens(asked)
    files = tuple(filter(None, map(uploads.find, tokens)))
    shown: Loaded | None = st.session_state.get("loaded")
    for file in (*(shown.files if shown else ()), *files):
        shelf().use(file)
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
            shelf().readable.update(tokens)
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
    """The choices that led to these, the latest first, but for those whose files never loaded."""
    for each in islice(earlier(), _MOST_CHANGES):
        if isinstance(each.origin, str) or shelf().readable.issuperset(each.origin.tokens):
            yield each


def _drop_old_answers(file: File) -> None:
    """Each answer holds its network, so those for a file that was replaced must go."""
    if st.session_state.get("answered_file", file.token) != file.token:
        board().clear()
    st.session_state["answered_file"] = file.token


def _last_that_loaded() -> Loaded | None:
    """What was on screen before a reload, found again in the visitor's history."""
    tried = [choices().origin]
    for origin in (each.origin for each in earlier_readable()):
        files = tuple(filter(None, map(uploads.find, _tokens(origin))))
        if origin not in tried and len(files) == len(_tokens(origin)):
            with suppress(InputError):
                return _read(origin, files, Seen()) if isinstance(origin, Upload) else _made(origin)
            tried.append(origin)
            if len(tried) > _MOST_TRIED:
                break
    return None


def _tokens(origin: str | Upload) -> tuple[str, ...]:
    return origin.tokens if isinstance(origin, Upload) else ()


def _load(origin: str | Upload, files: tuple[File, ...]) -> Loaded | Refusal:
    try:
        if isinstance(origin, str):
            return _made(origin)
        return _read(origin, files, start_seeing(origin))
    except InputError as error:
        return Refusal(str(error), isinstance(origin, Upload) and _reads_alone(origin, files))


def _reads_alone(upload: Upload, files: tuple[File, ...]) -> bool:
    """Whether a file that has a node table gives a network without it.

    The refusal came before the weights were read, so only this reading sees all the file's roles.
    """
    try:
        return len(files) > 1 and bool(_read(upload, files[:1], start_seeing(upload)))
    except InputError:
        return False


def _made(spec: str) -> Loaded:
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
    pose(network, Settings())
    return network
