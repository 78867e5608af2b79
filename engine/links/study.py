"""The study that carries a designed network on to `select`, `evaluate` and the app."""

from engine.links.editing import GAINS_COLUMN
from engine.links.tables import with_own_rows
from engine.links.telling import Design
from engine.model.settings import Settings, Study


def study_of(result: Design) -> Study:
    """The result's network, with its leaders required and their gains as they were.

    What says which leaders may be bought is left out, since those are settled. A spare in a study
    is a leader, so a spare link asks for the outages in its place.
    """
    network, source, asked = with_own_rows(result), result.source, Settings.among(result.settings)
    kept = asked.keywords
    if isinstance(importance := kept["importance"], dict):
        kept["importance"] = {n: importance[n] for n in network.labels if n in importance}
    elif importance in (GAINS_COLUMN, "degree"):  # Both have changed their meaning.
        values = source.degrees if importance == "degree" else source.columns[importance]
        kept["importance"] = dict(zip(source.labels, values.tolist(), strict=True))
    inside = set(network.labels if kept["important"] else ())
    kept |= {
        "important": tuple(label for label in kept["important"] if label in inside),
        "kappa": GAINS_COLUMN,
        "leader_error": None,
        "model": result.model,
        "require": result.leaders,
        "time_limit": None,
        "spare": 0,
        "outages": bool(asked.spare),
        "cost": None,
        "eligible": None,
        "forbid": (),
    }
    if network.components == 1:
        kept["components"] = Settings.components
    return Study(network, {"count": max(len(result.leaders), 1), **kept})
