"""Saves the files that --output asks for."""

from pathlib import Path

import engine
from engine.export import Answer
from engine.links import LinkResult
from engine.model.errors import InputError


def save_each(answer: Answer | LinkResult, outputs: tuple[Path, ...]) -> None:
    """Write every file that can be written, and then raise one InputError for any that failed."""
    failures = []
    for output in outputs:
        try:
            engine.save(answer, output)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(" ".join(failures))
