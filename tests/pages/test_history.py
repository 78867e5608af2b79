"""Undo, Back, Forward and reload, against a plain model."""

import random
from urllib.parse import parse_qs, urlencode

import pytest
from streamlit.testing.v1 import AppTest

from pages.components import insides
from pages.components.choices import history, uploads
from pages.components.choices.value import Choices
from tests.pairwise import only_with_all


def script():
    """The frame of every page, with Undo, the clicks that edit links, and no solving."""
    import streamlit as st

    from pages.components.choices import screen
    from pages.components.editing import undo_and_clear
    from pages.components.frame import page
    from pages.views.links import by_hand, state

    def click_both(network, changes, first, second):
        by_hand._clicked(network, changes, None, 1.0, first)
        by_hand._clicked(network, changes, first, 1.0, second)

    with page("Explore") as checked:
        changes = st.session_state["edits"] = state.edits(checked.solved_network)[0]
        undo_and_clear(lambda: state.store([]), empty=not changes)
        for pair in ("12", "13", "24"):
            st.button(
                pair, pair, on_click=click_both, args=(checked.solved_network, changes, *pair)
            )
        screen.toggle("A view", "reveal")


class Browser:
    """A tab, whose history gains an entry whenever the app writes another address."""

    def __init__(self, address):
        self.entries, self.at = [address], 0
        self.reload()

    def reload(self):
        self.app = AppTest.from_function(script, default_timeout=120)
        self.go(0)
        self.entries[self.at] = self.address()

    def go(self, by):
        self.at += by
        self.app.query_params = parse_qs(self.entries[self.at])
        assert not self.app.run().exception

    def act(self, _):
        assert not self.app.run().exception
        if self.address() != self.entries[self.at]:
            self.at += 1
            self.entries[self.at :] = [self.address()]

    def address(self):
        return urlencode(sorted(self.app.query_params.items()), doseq=True)

    @property
    def undo(self):
        return next(button for button in self.app.button if button.label == "Undo")

    @property
    def shown(self):
        checked = self.app.session_state["checked_choices"]
        links = tuple(edit.first + edit.second for edit in self.app.session_state["edits"])
        nodes = checked.network.nodes
        return {"n": nodes, "count": checked.count, "forbid": checked.forbid, "links": links}


@pytest.fixture(autouse=True)
def tell_back_by_the_address(monkeypatch):
    """AppTest has no Back, so this takes the way that serves when Streamlit does not say."""
    monkeypatch.setattr(insides, "_run_context", lambda: None)


def edit(app, now, draw):
    """Change one control, and give what must then be on screen."""
    kind = draw.choice(["count", "n", "forbid", "forbid", "link", "link", "link", "clear"])
    if kind == "clear" and now["links"]:
        next(button for button in app.button if button.label == "Clear").click()
        return now | {"links": ()}
    if kind in ("link", "clear"):  # "12" is a cut. The same pair again takes its change back.
        app.button(pair := draw.choice(["12", "13", "24"])).click()
        rest = tuple(other for other in now["links"] if other != pair)
        return now | {"links": rest if pair in now["links"] else (*rest, pair)}
    if kind == "forbid":
        label = draw.choice([label for label in "127" if int(label) <= now["n"]])
        rest = tuple(other for other in now["forbid"] if other != label)
        new = rest if label in now["forbid"] else (*rest, label)
        app.multiselect("forbid").set_value(list(new))
        return now | {"forbid": new}
    new = draw.choice([v for v in {"count": (1, 2, 3), "n": (6, 7)}[kind] if v != now[kind]])
    app.number_input({"count": "count", "n": "path-n"}[kind]).set_value(new)
    now = now | {kind: new}
    return now | {"forbid": tuple(label for label in now["forbid"] if int(label) <= now["n"])}


@pytest.mark.parametrize("seed", [0, *only_with_all(1, 2, 3)])
def test_undo_always_removes_the_last_change_that_is_in_effect(seed):
    draw, tab = random.Random(seed), Browser("network=path:n=7&leaders=1")
    # For each entry of the history: what was on screen after each change that is in effect.
    entries, at = [[{"n": 7, "count": 1, "forbid": (), "links": ()}]], 0
    for _ in range(50):
        move = draw.choices(["edit", "view", "undo", -1, 1, "reload"], [7, 1, 4, 5, 3, 1])[0]
        changes, new = entries[at], None
        if move == "edit":
            tab.act(new := [*changes, edit(tab.app, changes[-1], draw)])
        elif move == "view":
            tab.act(tab.app.toggle[0].set_value(not tab.app.toggle[0].value))
            new = changes
        elif move == "undo" and len(changes) > 1:
            tab.act(tab.undo.click())
            new = changes[:-1]
        elif move == "reload":
            tab.reload()
        elif move in (-1, 1) and 0 <= at + move < len(entries):
            tab.go(move)
            at += move
        if new:
            at += 1
            entries[at:] = [new]
        assert (tab.shown, tab.at) == (entries[at][-1], at)
        assert tab.undo.disabled == (len(entries[at]) == 1)


def test_a_link_gives_away_no_earlier_file():
    first = uploads.keep(uploads.File("secret.csv", b"a,b\nb,c\n"))
    tab = Browser(f"network=upload&file={first}&leaders=1")
    tab.act(tab.app.file_uploader[0].set_value(("open.csv", b"p,q\nq,r\n", "text/csv")))
    assert not tab.undo.disabled
    other = Browser(tab.address())
    assert other.undo.disabled
    assert not any("secret" in button.label for button in other.app.button)
    assert first not in tab.address()


def test_the_oldest_changes_make_room(monkeypatch):
    monkeypatch.setattr(history, "_MOST_SIZE", 2 * history._ENTRY_SIZE)
    later = [Choices(undo=history.keep(Choices(count=count))) for count in (1, 2, 3)]
    assert [getattr(history.before(each), "count", None) for each in later] == [None, 2, 3]
