"""A row of the tables of formats in which leaders and links are saved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.model.network import Network

_Saved = TypeVar("_Saved")


@dataclass(frozen=True)
class Writer(Generic[_Saved]):
    """A format in which results can be saved. `suits` says whether it can hold a given network."""

    title: str
    write: Callable[[_Saved], bytes]
    suits: Callable[[Network], bool] = lambda _: True
