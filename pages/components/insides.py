"""All that the app uses of Streamlit's insides. Each use falls back when its part is missing."""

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

_NO_SESSION = "dontcare"  # who owns the media that are added outside a run. No run clears them.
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


def keep_file(place: str, data: bytes, mime: str, name: str) -> None:
    """From a download's builder: keep its file until another is put in this place."""
    with suppress(*_MISSING):
        _media().add(data, mime, place, name, is_for_static_download=True)


def keep_builder(place: str, builder: object) -> None:
    """Let the download button just drawn work until another is put in this place."""
    with suppress(*_MISSING), (media := _media())._lock:
        for token, entry in reversed(media._deferred_callables.items()):
            if entry["callable"] is builder:
                media._files_by_session_and_coord[_NO_SESSION][place] = token
                break


def release_places(prefix: str) -> None:
    """Let go of the files and builders whose places begin so."""
    with suppress(*_MISSING), (media := _media())._lock:
        kept = media._files_by_session_and_coord[_NO_SESSION]
        for place in [place for place in kept if place.startswith(prefix)]:
            del kept[place]


def release_upload(file: Any) -> None:
    """Drop Streamlit's own hold on a file, which otherwise lasts as long as the session."""
    context = _run_context()
    with suppress(AttributeError, TypeError):
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def silence_late_polls() -> None:
    """A poll that is on its way when the page reruns is harmless, but would be logged each time."""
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
