"""What Explore offers to save: a result as files, and as the code that gives it."""

from dataclasses import replace
from functools import partial

from engine import Result
from engine.export import WRITERS
from engine.files import STUDY_ENDING
from engine.model.wording import Caution
from pages.components import summary
from pages.components.choices.checked import CheckedChoices
from pages.components.reproduce import Call, reproduce
from pages.components.saving.collection import offer_file, offer_table
from pages.components.saving.downloads import stem_of
from pages.views.explore.details import leader_table

_REPORT = ".html"


def offer_result(checked: CheckedChoices, result: Result) -> None:
    """Offer the files and the code for the leaders that are on screen. The report comes first."""
    if result.method != "given" and (left_out := checked.unanswered_by(result)):
        said = f"Not what you asked for. {summary.left_out_sentence(len(result.leaders), left_out)}"
        said = f"{said} {checked.goal_refusal}".strip()
        result = replace(result, notices=(Caution(said), *result.notices))
    stem = stem_of(checked.network)
    for ending, writer in sorted(WRITERS.items(), key=lambda each: each[0] != _REPORT):
        if ending != STUDY_ENDING and writer.suits(result.network):
            offer_file(writer.title, partial(writer.write, result), f"{stem}-leaders{ending}")
    offer_table(
        "The loss of each leader (CSV)", partial(leader_table, result), f"{stem}-losses.csv"
    )
    reproduce(checked, [_call(checked, result)])


def _call(checked: CheckedChoices, result: Result) -> Call:
    if result.target is not None or result.budget is not None:
        return Call("select", **checked.goal)
    if result.method != "given":
        return Call("select", count=len(result.leaders))
    # An early step need not have all the required nodes yet.
    required = [label for label in checked.require if label in result.leaders]
    spare, outages = result.spare, result.outage is not None
    return Call("evaluate", leaders=result.leaders, require=required, spare=spare, outages=outages)
