"""What a slow machine or another visitor can do, with the slow step held in place."""

import re
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

import engine
from engine.files import study_bytes

pytestmark = pytest.mark.extended

START = "/?network=path:n=7&mode=noise-free&leaders=1&method=swap"


class Line:
    """The connection to the server. It notes what passes, so that a request can come again late."""

    def __init__(self):
        self.sent, self.received = [], []

    def __call__(self, browser):
        self.server = browser.connect_to_server()
        browser.on_message(lambda said: self.sent.append(said) or self.server.send(said))
        self.server.on_message(lambda said: self.received.append(said) or browser.send(said))

    def repeat(self, app, request, answer):
        """Send a request again, and give the first reply with this pattern in it."""
        self.received.clear()
        self.server.send(request)
        for _ in range(900):
            if found := [said for said in self.received if re.search(answer, said)]:
                return found[0]
            app.page.wait_for_timeout(100)
        raise AssertionError("There was no reply.")


def parameters(app):
    return parse_qs(urlsplit(app.page.url).query)


def test_a_late_run_with_the_old_widgets_leaves_a_study_as_it_opened(visit):
    asked = {"count": 3, "mode": "noise-free", "method": "greedy", "require": ["2"], "seed": 4}
    study = study_bytes(engine.Study(engine.generate("ring:12"), asked | {"time_limit": 50}))
    app = visit("/", line=(line := Line())).settled()
    app.press("Solver and model")
    app.upload("ring.study.json", study)
    app.drawn("Leaders", 3)
    opened = parameters(app.settled())
    assert (opened["leaders"], opened["seed"], opened["require"]) == (["3"], ["4"], ["2"])
    [late, *_] = [said for said in line.sent if b"ring.study.json" in said and b"-count" in said]
    line.repeat(app, late, b"Number of leaders")
    assert parameters(app.settled()) == opened
    expect(app.field("Number of leaders")).to_have_value("3")
    expect(app.field("Time limit (seconds)")).to_have_value("50")
    app.enter("Number of leaders", 5)  # The old value, now meant.
    app.drawn("Leaders", 5)


def test_a_download_outlasts_the_runs_of_every_visitor(visit):
    app = visit(START, line=(line := Line())).settled()
    menu = app.save_menu("Charts")
    with app.page.expect_download() as download:
        menu.get_by_role("button", name="CSV", exact=True).click()
    press, other = line.sent[-1], visit(START).settled()
    for visitor, count in ((other, 2), (other, 3), (app, 2), (app, 3)):
        visitor.enter("Number of leaders", count)
        visitor.drawn("Leaders", count)
        visitor.settled()
    assert app.page.request.get(download.value.url).body() == download.value.path().read_bytes()
    assert b"/media/" in line.repeat(app, press, b"/media/[0-9a-f]+\\.csv|Failed")


def test_stop_says_stopping_until_the_leaders_come(visit, stall_in):
    stall_in("one at a time")
    app = visit("/?network=lattice:11x13&leaders=20")
    app.sees("Choosing leaders one at a time")
    app.stop.click()
    app.sees("Stopping")
    expect(app.page.get_by_text("No leaders were chosen")).to_have_count(0)
    stall_in()
    app.drawn("Leaders", 20)
    app.sees("Stopped early")


def test_an_address_with_too_many_parameters_is_packed_and_outlives_a_reload(visit):
    forbidden = urlencode({"forbid": range(2, 1102)}, doseq=True)
    app = visit(f"/?network=path:1200&leaders=2&method=degree&bound=none&{forbidden}")
    app.drawn("Forbidden", 1100)
    app.settled().enter("Number of leaders", 3)
    app.drawn("Leaders", 3)
    assert len(app.settled().page.url) < 4000
    app.page.reload()
    assert app.drawn("Forbidden", 1100) == [str(label) for label in range(2, 1102)]
    app.drawn("Leaders", 3)


def test_a_stop_before_any_leaders_says_how_far_the_work_came(visit, stall_in):
    stall_in("Factoring")
    app = visit("/?network=lattice:41x43&leaders=2")
    app.sees("Factoring the Laplacian")
    app.stop.click()
    app.sees("Stopping")
    stall_in()
    app.sees("Stop came before there were any leaders, at the step “Factoring the Laplacian”")


def test_no_message_rests_on_the_browsers_cache(visit):
    app = visit(START, line=(line := Line())).settled()
    line.received.clear()
    app.enter("Number of leaders", 2)
    app.drawn("Leaders", 2)
    assert any(b"data:text/javascript" in said for said in line.received)  # as in the run before
