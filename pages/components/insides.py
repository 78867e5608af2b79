"""Every use of Streamlit's private internals. Each falls back if its part is missing."""

import logging
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator as Container
    from streamlit.navigation.page import Page
else:
    Container = Page = Any

__all__ = ["Container", "Page"]

_NO_SESSION = "dontcare"  # Streamlit's owner of media added outside a run. No run clears them.
_MISSING = ImportError, AttributeError, KeyError, RuntimeError, TypeError


def is_history_navigation() -> bool | None:
    """Whether Back or Forward started this run. None if Streamlit does not say."""
    return getattr(_run_context(), "is_history_navigation", None)


def was_reported(key: str) -> bool:
    """Whether the browser sent a value for this widget. Ask before the widget is drawn."""
    with suppress(*_MISSING):
        state = _run_context().session_state._state
        return state._key_id_mapper.get_id_from_key(key, None) in state._new_widget_state.states
    return False


def keep_file(slot: str, data: bytes, mime: str, name: str) -> None:
    """Keep a download's file on the server until another file is put in the same slot.

    Call it from the function that builds the download.
    """
    with suppress(*_MISSING):
        _media().add(data, mime, slot, name, is_for_static_download=True)


def keep_builder(slot: str, builder: object) -> None:
    """Keep the download button just drawn working until another is put in the same slot."""
    with suppress(*_MISSING), (media := _media())._lock:
        for token, entry in reversed(media._deferred_callables.items()):
            if entry["callable"] is builder:
                media._files_by_session_and_coord[_NO_SESSION][slot] = token
                break


def release_slots(prefix: str) -> None:
    """Release the files and builders in every slot whose name begins with `prefix`."""
    with suppress(*_MISSING), (media := _media())._lock:
        kept = media._files_by_session_and_coord[_NO_SESSION]
        for slot in [slot for slot in kept if slot.startswith(prefix)]:
            del kept[slot]


def release_upload(file: Any) -> None:
    """Drop Streamlit's own hold on a file, which otherwise lasts as long as the session."""
    context = _run_context()
    with suppress(AttributeError, TypeError):
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def silence_late_polls() -> None:
    """Stop Streamlit from logging each harmless poll that arrives after the page has rerun."""
    logging.getLogger("streamlit.runtime.app_session").addFilter(
        lambda record: "does not exist anymore" not in str(record.msg)
    )


def _media() -> Any:
    return import_module("streamlit.runtime").get_instance().media_file_mgr


def _run_context() -> Any:
    try:
        return import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()
    except (ImportError, AttributeError):
        return None
