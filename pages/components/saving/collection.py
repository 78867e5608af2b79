"""What a page offers to save. Its parts add to this as they are drawn; the one menu shows it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd
import streamlit as st

from pages.components.saving.downloads import csv_bytes


class OfferedFile(NamedTuple):
    """A file, which is built only when it is asked for."""

    title: str
    build: Callable[[], bytes]
    file_name: str


class OfferedChart(NamedTuple):
    """A chart on the page, by its key, with a function that gives its numbers."""

    title: str
    key: str
    table: Callable[[], pd.DataFrame]


@dataclass
class Collection:
    """The files and charts of one run of a page, and a function that draws the code for them."""

    files: list[OfferedFile] = field(default_factory=list)
    charts: list[OfferedChart] = field(default_factory=list)
    draw_code: Callable[[], None] | None = None


def collection() -> Collection:
    """What this run of the page has offered so far."""
    offered: Collection = st.session_state.setdefault("collection", Collection())
    return offered


def take_collection() -> Collection:
    """Hand over what was offered, and start afresh. It may hold networks, so it is not kept."""
    offered = collection()
    st.session_state["collection"] = Collection()
    return offered


def offer_file(title: str, build: Callable[[], bytes], file_name: str) -> None:
    """List a file among the results in the page's menu for saving."""
    collection().files.append(OfferedFile(title, build, file_name))


def offer_table(title: str, table: Callable[[], pd.DataFrame], file_name: str) -> None:
    """List a table, as CSV, among the results in the page's menu for saving."""
    offer_file(title, lambda: csv_bytes(table()), file_name)
