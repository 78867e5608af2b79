"""The exceptions that the engine raises on purpose."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message is plain text that names the cause and the remedy."""


class Stopped(Exception):
    """The progress callback asked to stop before there was any answer to keep."""


@contextmanager
def explained_by(warnings: Callable[[], Iterable[str]]) -> Iterator[None]:
    """Add the warnings given so far, as notes, to an InputError: they often explain it."""
    try:
        yield
    except InputError as error:
        for warning in warnings():
            if warning not in getattr(error, "__notes__", ()):
                error.add_note(warning)
        raise
