"""Nothing is lost to a reload, a link or Back."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended

J = "J"
PATH = "source,target\na,b\nb,c\nc,d\nd,e\n"
START = "/?network=path:n=7&mode=noise-free&leaders=1&method=swap"


def test_an_upload_outlives_a_reload_and_a_lost_one_is_asked_for(visit):
    app = visit(START).settled()
    app.upload("chain.csv", PATH)
    expect(app.page).to_have_url(re.compile("file="))
    app.settled().enter("Number of leaders", 2)
    expect(app.page).to_have_url(re.compile("leaders=2"))
    app.page.reload()
    expect(app.network).to_have_text("chain.csv")
    app.drawn("Leaders", 2)

    query = urlsplit(app.page.url).query
    [token] = parse_qs(query)["file"]
    assert len(token) >= 22
    other = visit("/?" + query.replace(token, "lost") + "&require=a")
    expect(other.heading).to_have_text("Your file is needed")
    expect(other.chart).to_have_count(0)
    other.screenshot("file-needed")
    other.upload("again.csv", PATH)
    assert other.drawn("Leaders", 2) == ["a", "d"]


def test_a_reload_keeps_the_way_back_from_a_bad_file_and_a_link_does_not_give_it(visit):
    app = visit(START).settled()
    app.upload("chain.csv", PATH)
    expect(app.network).to_have_text("chain.csv")
    address = app.settled().page.url
    app.upload("bad.csv", "source,target\n")
    app.page.wait_for_url(lambda now: now != address)
    app.page.reload()
    expect(app.network).to_have_text("chain.csv")
    app.settled().screenshot("bad-file-reloaded")

    other = visit("/?" + urlsplit(app.page.url).query)
    expect(other.heading).to_have_text("Your file cannot be read")
    expect(other.button("Use an example instead")).to_be_visible()
    expect(other.page.get_by_text("chain.csv")).to_have_count(0)

    app.press("Keep the last network")
    expect(app.errors).to_have_count(0)
    app.sees("File: chain.csv")


def test_each_press_of_back_undoes_one_change(visit):
    app = visit(START).settled()
    app.enter("Number of leaders", 2)
    expect(app.metric(J)).to_have_text("4.5")
    app.settled().choose("Steps")
    expect(app.page).to_have_url(re.compile("view=Steps"))
    app.settled().page.get_by_role("link", name="Compare").click()
    expect(app.page).to_have_url(re.compile("compare.*leaders=2"))

    app.settled().page.go_back()
    app.sees("Typical error, step 1")
    app.settled().page.go_back()
    expect(app.metric(J)).to_have_text("4.5")
    app.settled().page.go_back()
    expect(app.metric(J)).to_have_text("12")
    app.settled().page.go_forward()
    expect(app.metric(J)).to_have_text("4.5")


def test_undo_follows_back_and_outlives_a_reload(visit):
    app = visit(START + "&click-to=forbid").settled()
    for label in "2345":
        app.click(label)
    for left in (3, 2):
        app.settled().page.go_back()
        app.drawn("Forbidden", left)
    app.settled().page.reload()
    app.settled().button("Undo").click()
    assert app.drawn("Forbidden", 1) == ["2"]


def test_a_pick_is_in_the_link_and_goes_to_the_other_pages(visit):
    app = visit(START + "&view=Your+pick").settled()
    app.hover("7")
    before = app.spot("7")
    app.click("1")
    expect(app.page).to_have_url(re.compile("pick=1"))
    app.sees("above the solver's")
    app.settled().hover("7")
    assert app.spot("7") == pytest.approx(before, abs=1)  # or the next click would miss
    other = visit("/?" + urlsplit(app.page.url).query).settled()
    expect(other.metric("Your J")).to_have_text("21")
    other.page.get_by_test_id("stPageLink").get_by_text("Compare").click()
    expect(other.metric("J, your pick")).to_have_text("21")
