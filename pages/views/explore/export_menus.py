"""Explore's Download and Reproduce menus: a result as files, or as the code that gives it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine import Result
from engine.export import WRITERS
from engine.files import STUDY_ENDING, study_bytes
from engine.model.wording import Caution
from pages.components import summary
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.studies import to_study
from pages.components.reproduce import Call, show_code
from pages.components.saving.downloads import download, stem_of


def export_menus(checked: CheckedChoices, result: Result | None) -> None:
    """One row of two menus, Download and Reproduce, for the leaders that are on screen."""
    if result is None:
        return
    if result.method != "given" and (left_out := checked.unanswered_by(result)):
        said = f"Not what you asked for. {summary.left_out_sentence(len(result.leaders), left_out)}"
        result = replace(result, notices=(Caution(said), *result.notices))
    stem = stem_of(checked.network)
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Download", width="stretch"), st.container(gap="xsmall", width=300):
            for ending, writer in WRITERS.items():
                if ending == STUDY_ENDING:
                    download(writer.title, partial(study_bytes, to_study(checked)), stem + ending)
                elif writer.suits(result.network):
                    download(writer.title, partial(writer.write, result), f"{stem}-leaders{ending}")
        with st.popover("Reproduce", width="stretch"):
            show_code(checked, [_call(checked, result)])


def _call(checked: CheckedChoices, result: Result) -> Call:
    if result.target is not None or result.budget is not None:
        return Call("select", **checked.goal)
    if result.method != "given":
        return Call("select", count=len(result.leaders))
    # An early step need not have all the required nodes yet.
    required = [label for label in checked.require if label in result.leaders]
    return Call("evaluate", leaders=result.leaders, require=required, spare=result.spare)
