import csv
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from pages.components.navigation import PAGES

J = "J"
PATH = "source,target\na,b\nb,c\nc,d\nd,e\n"
ONE_FREE = "/?network=path:n=7&mode=noise-free&leaders=1&method=swap"


def test_the_first_screen_shows_a_solved_network_without_scrolling(visit):
    app = visit()
    app.drawn("Leaders", 5)
    app.settled()
    for scheme, background in (("light", "rgb(255, 255, 255)"), ("dark", "rgb(16, 22, 29)")):
        app.page.emulate_media(color_scheme=scheme)
        expect(app.page.get_by_test_id("stApp")).to_have_css("background-color", background)
        app.screenshot(f"explore-{scheme}")
        verdict = app.page.locator(".stMarkdownBadge").first
        for part in (
            app.chart,
            *map(app.metric, ("Typical error", J, "Lower bound", "Gap")),
            verdict,
        ):
            expect(part).to_be_in_viewport(ratio=1)
    for label in ("Network", "Kind of leader", "What to make small", "How many leaders"):
        expect(app.sidebar.get_by_text(label, exact=True)).to_be_in_viewport(ratio=1)
    expect(app.field("Number of leaders")).to_be_in_viewport(ratio=1)
    assert app.chart.bounding_box()["height"] > 500
    assert 0 < app.number("Lower bound") <= app.number(J)


def test_a_click_on_a_node_makes_it_lead(visit):
    app = visit(ONE_FREE).settled()
    app.click("3")
    assert app.drawn("Required", 1) == app.drawn("Leaders", 1) == ["3"]
    expect(app.metric(J)).to_have_text("13")  # 2 + 1, and 1 + 2 + 3 + 4


def test_an_uploaded_network_is_solved_and_its_leaders_can_be_downloaded(visit):
    app = visit("/?network=upload&mode=noise-free&leaders=1&method=swap&leader-panel=True")
    expect(app.heading).to_have_text("Your file is needed")
    app.upload("path.csv", PATH)
    expect(app.metric(J)).to_have_text("6")  # Resistances to the middle: 2 + 1 + 1 + 2.
    with app.settled().page.expect_download() as download:
        app.save_menu("Results").get_by_role("button", name="loss of each leader").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["Leader"] for row in rows] == ["c"]


@pytest.mark.extended
def test_a_phone_shows_the_network_and_j(visit):
    app = visit(ONE_FREE, size=(390, 844)).settled()
    app.screenshot("explore-phone")
    expect(app.chart).to_be_in_viewport(ratio=1)
    strip = app.page.locator(".st-key-phone-strip")
    expect(strip).to_contain_text("Typical error 0.926 · J = 12")  # √(12/2/7)
    assert app.chart.bounding_box()["width"] > 340

    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.enter("Number of leaders", 2)
    expect(strip).to_contain_text("J = 4.5")
    expect(strip).to_be_in_viewport(ratio=1)
    app.screenshot("explore-phone-editing")
    strip.evaluate("strip => strip.style.pointerEvents = 'auto'")
    strip.click(trial=True)  # It is not hidden behind the sidebar.

    app.settled().sidebar.get_by_role("link", name="Network").click()
    expect(app.sidebar.get_by_text("Kind of leader")).not_to_be_in_viewport()


@pytest.mark.parametrize("route", ["", *PAGES[1:]])
@pytest.mark.extended
def test_a_deep_link_to_a_cold_server_stands_alone(cold_server, visit, route):
    app = visit(f"/{route}?network=lattice:3x3&leaders=2", address=cold_server).settled()
    title = (route or "explore").title()
    expect(app.page).to_have_title(f"{title} · Leader Selection Explorer")
    expect(app.field("Number of leaders")).to_have_value("2")
    expect(app.page.get_by_test_id("stSidebarNav")).to_have_count(0)
    expect(app.errors).to_have_count(0)
    app.enter("Number of leaders", 0)
    expect(app.errors).to_contain_text("from 1 to 9")
    expect(app.page).to_have_title(f"{title} · Leader Selection Explorer")


@pytest.mark.extended
def test_clicks_mark_and_pick_nodes_and_keep_the_zoom(visit):
    app = visit(ONE_FREE).settled()

    def zoom():
        return app.chart.evaluate("chart => chart.layout.xaxis.range")

    whole = zoom()
    app.chart.hover()
    app.chart.get_by_role("button", name="Zoom in").click()
    close = zoom()
    assert close[1] - close[0] == pytest.approx((whole[1] - whole[0]) / 2)

    app.click("3")
    assert app.drawn("Required", 1) == app.drawn("Leaders", 1) == ["3"]
    expect(app.metric(J)).to_have_text("13")  # 2 + 1, and 1 + 2 + 3 + 4
    app.page.wait_for_function(
        """([low, high]) => {
            const range = document.querySelector('.js-plotly-plot')?.layout?.xaxis.range
            return range && Math.abs(range[0] - low) + Math.abs(range[1] - high) < 0.05
        }""",
        arg=close,
    )
    app.click("3")
    expect(app.metric(J)).to_have_text("12")
    app.button("Undo").click()
    expect(app.metric(J)).to_have_text("13")
    app.click_to_make("Forbidden")
    app.click("3")
    assert app.drawn("Forbidden", 1) == ["3"]
    assert parse_qs(urlsplit(app.settled().page.url).query)["forbid"] == ["3"]

    app.choose("Your pick")
    app.drawn("Followers", 7)
    app.click("5")
    app.sees("4.1% above the solver's")  # √13 against √12, rounded up


@pytest.mark.extended
def test_the_url_follows_the_controls_and_restores_them(visit):
    app = visit("/?network=lattice:9x9&method=swap&bound=none&leaders=1").settled()
    assert round(app.number(J), 1) == 105.5  # The paper's figures.
    app.enter("Number of leaders", 2)
    leaders = app.drawn("Leaders", 2)
    query = urlsplit(app.settled().page.url).query
    assert parse_qs(query)["leaders"] == ["2"]

    other = visit(f"/?{query}").settled()
    assert other.drawn("Leaders", 2) == leaders
    assert round(other.number(J), 1) == 75.2


@pytest.mark.extended
def test_bad_input_gets_one_message_and_keeps_the_network(visit):
    app = visit(ONE_FREE).settled()
    app.upload("path.csv", PATH)
    expect(app.metric(J)).to_have_text("6")  # Resistances to the middle: 2 + 1 + 1 + 2.

    def refused(cause):
        expect(app.errors).to_contain_text(cause)
        expect(app.network).to_have_text("path.csv")
        expect(app.metric(J)).to_have_text("6")
        assert app.drawn("Leaders", 1) == ["c"]

    app.enter("Number of leaders", 6)
    refused("from 1 to 5")
    app.enter("Number of leaders", 1)
    expect(app.errors).to_have_count(0)
    expect(app.field("Leader gain (κ)")).to_have_count(0)  # It has no use in this mode,
    expect(app.sidebar.get_by_text("Radius")).to_have_count(
        0
    )  # and nor has this for a list of edges.
    app.upload("empty.csv", "")
    refused("empty")
    app.upload("negative.csv", "source,target,weight\na,b,1\nb,c,-2\n")
    refused("-2")
    app.screenshot("bad-input")


@pytest.mark.extended
def test_labels_stay_text_in_hovers_tables_messages_and_the_download(visit):
    app = visit(ONE_FREE).settled()
    name = "**x** :red[y] :smile: $z$ -> www.a.invalid.csv"
    app.upload(name, "source,target\n<b>x</b> & $a$,=1+1\n=1+1,**x**\n")
    assert app.drawn("Followers", 2)
    assert app.settled().network.inner_text().replace("\u2060", "").strip() == name
    expect(app.network.locator("a, strong")).to_have_count(0)

    for label in ("<b>x</b> & $a$", "**x**"):
        assert (
            app.hover(label) == f"{label}Degree: 1Error: 0.7071Variance: 0.5Fall in J if it led: 1"
        )
    app.sees("at node '<b>x</b> & $a$'")

    app.click("**x**")
    app.drawn("Required", 1)
    app.choose("Your pick")
    app.sees("Your J")
    app.click("**x**")
    app.sees("The node '**x**' is required")
    app.choose("Solver")
    app.settled().open_menu("Mark nodes").get_by_role("button", name="Clear").click()
    expect(app.metric(J)).to_have_text("2")

    app.settled().close_menu()
    app.choose("All nodes")
    table = app.page.get_by_test_id("stExpander").get_by_test_id("stDataFrame")
    table.scroll_into_view_if_needed()
    expect(table.locator("tbody td:first-child")).to_have_text(["<b>x</b> & $a$", "=1+1", "**x**"])

    with app.page.expect_download() as download:
        app.save_menu("Results").get_by_role("button", name="loss of each leader").click()
    rows = list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert rows == [
        ["Leader", "Typical error if lost", "Error", "Degree"],
        ["'=1+1", "inf", "0.0", "2.0"],
    ]


@pytest.mark.extended
def test_stop_keeps_the_best_answer_so_far(visit, pause_at):
    pause_at(0)
    network = "disk:n=500,radius=0.09,seed=1"  # As large as CR2 takes.
    app = visit(f"/?network={network}&mode=noise-free&method=swap&bound=cr2&leaders=4")
    app.sees("Best so far")
    leaders = app.drawn("Leaders", 4)
    app.screenshot("running")
    app.stop.click()
    app.sees("Stopped early")
    assert app.settled().drawn("Leaders", 4) == leaders
    app.screenshot("stopped")
    app.choose("Your pick")
    app.sees("Your J")
    app.settled().choose("Solver")
    app.sees("Stopped early")
    assert app.settled().drawn("Leaders", 4) == leaders
    app.page.get_by_role("button", name="Run again").click()
    expect(app.stop).to_be_visible()


def test_work_on_the_proof_narrows_the_gap_until_stop(visit):
    app = visit("/?network=lattice:9x9&leaders=20").settled()  # No proof of this ends in hours.
    before, offer = app.number("Lower bound"), app.button("Work on the proof")
    shown = app.metric("Lower bound").inner_text()
    app.screenshot("open-gap")
    offer.dblclick()
    expect(app.metric("Lower bound")).not_to_have_text(shown)
    expect(offer).to_have_count(0)
    app.stop.click()
    expect(offer).to_be_visible()
    assert (after := app.settled().number("Lower bound")) > before
    expect(app.page.get_by_text("Stopped early")).to_have_count(0)
    app.screenshot("worked-on")
    app.enter("Number of leaders", 2)
    app.sees("Proved optimal")
    expect(offer).to_have_count(0)
    app.settled().enter("Number of leaders", 20)
    app.drawn("Leaders", 20)
    assert app.settled().number("Lower bound") == after


@pytest.mark.extended
def test_two_visitors_do_not_see_each_other(visit):
    first, second = visit(ONE_FREE).settled(), visit(ONE_FREE).settled()
    first.upload("secret.csv", PATH)
    expect(first.network).to_have_text("secret.csv")
    second.enter("Number of leaders", 2)
    second.drawn("Followers", 5)
    second.upload("mine.csv", PATH)
    second.drawn("Followers", 3)
    assert "secret" not in second.page.content()
    assert first.drawn("Leaders", 1) == ["c"]


@pytest.mark.extended
def test_clicks_make_nodes_important_and_larger(visit):
    app = visit("/?network=path:n=9&leaders=1&mode=noise-free").settled()
    app.click_to_make("Important")
    for label in "124":
        app.click(label)
    expect(app.metric("J")).to_have_text("3")  # from node 2: one link, and two
    assert "important=4" in app.page.url
    sizes = app.chart.evaluate("chart => [...chart._fullData[1].marker.size]")
    assert sizes[0] == sizes[2] > 2 * sizes[1]


@pytest.mark.extended
def test_one_click_solves_every_component_and_the_criterion_colours_the_nodes(visit):
    app = visit("/?leaders=1&mode=noise-free").settled()
    app.upload("net.csv", "source,target\na,b\nb,c\nx,y\n")
    app.button("Solve all").click()
    assert app.drawn("Leaders", 2) == ["b", "x"]
    app.pick("What to make small", "The time to settle")
    expect(app.metric("1/λ")).to_have_text("1")
    app.sees("Slowest mode")
