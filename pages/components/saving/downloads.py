"""Download buttons. A file is built only when its button is pressed."""

import csv
import mimetypes
import re
from collections.abc import Callable

import pandas as pd
import streamlit as st

from engine import Network
from engine.export import inert
from engine.files import STUDY_ENDING
from pages.components.saving.offers import offers


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV that is safe to open in a spreadsheet, with the mark that tells Excel it is UTF-8."""
    safe = table.map(inert).rename(columns=inert)
    return safe.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC).encode("utf-8-sig")


def stem_of(network: Network) -> str:
    """A safe start for a file's name, made from the network's name."""
    name = network.name.removesuffix(STUDY_ENDING)
    return re.sub(r"\W+", "-", re.sub(r"\.[a-z]\w*$", "", name)).strip("-")[:60] or "network"


def download(label: str, build: Callable[[], bytes], file_name: str, compact: bool = False) -> None:
    """A button that builds a file and saves it. A `compact` one is as wide as its label."""
    mime = mimetypes.guess_type(file_name)[0] or "application/octet-stream"
    st.download_button(
        label,
        builder := offers().builder(label, file_name, mime, build),
        file_name=file_name,
        mime=mime,
        on_click="ignore",
        icon=None if compact else ":material/download:",
        width="content" if compact else "stretch",
    )
    offers().keep(builder)
