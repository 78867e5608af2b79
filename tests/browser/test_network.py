import re
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended

PATH = "source,target\na,b\nb,c\nc,d\nd,e\n"


def go_to(app, page):
    app.page.get_by_role("link", name=page, exact=True).click()
    expect(app.page).to_have_title(f"{page} · Leader Selection Explorer")


def test_an_uploaded_network_and_the_settings_carry_across_pages(visit):
    app = visit("/network?network=upload&method=swap&leaders=2")
    expect(app.heading).to_have_text("Your file is needed")
    expect(app.page.get_by_test_id("stFileUploader")).to_have_count(1)
    app.upload("path.csv", PATH)
    expect(app.metric("Nodes")).to_have_text("5")
    expect(app.button("Choose its leaders")).to_be_in_viewport(ratio=1)
    expect(app.sidebar.get_by_test_id("stFileUploader")).to_have_count(0)
    app.settled().press("Noise-free")
    app.enter("Number of leaders", 1)
    app.page.wait_for_url(re.compile("leaders=1"))

    go_to(app, "Spectrum")
    expect(app.metric("Effective rank")).to_be_visible()
    expect(app.metric("J by swap")).to_have_text("6")  # Resistances to the middle.
    expect(app.network).to_have_text("path.csv")
    go_to(app, "Network")
    app.button("Choose its leaders").click()
    assert app.drawn("Leaders", 1) == ["c"]
    expect(app.field("Number of leaders")).to_have_value("1")


def test_a_preset_drawn_again_is_restored_by_its_url(visit):
    app = visit("/network?network=path:n=8&mode=noise-free&leaders=2").settled()
    app.button("Disk").click()
    app.sees("another random draw")
    expect(app.page.get_by_test_id("stDataFrame").first.locator("tbody")).to_contain_text("27.8")
    app.settled().page.get_by_role("tab", name="Generate").click()
    app.settled().button("Draw again").click()
    app.page.wait_for_url(re.compile("seed(=|%3D)2"))
    degrees = app.settled().page.get_by_text("Nodes have from").inner_text()

    other = visit(f"/network?{urlsplit(app.page.url).query}").settled()
    other.sees(degrees)
    expect(other.page.locator('input[aria-label="Seed"]')).to_have_value("2")
    expect(other.field("Number of leaders")).to_have_value("5")
    expect(other.sidebar.get_by_role("radio", name="Noise-corrupted")).to_be_checked()


def test_controls_whose_code_arrives_late_do_not_reset_the_settings(visit):
    query = "network=ring:n=9&mode=noise-free&leaders=3&method=swap&time-limit=60"
    app, held = visit("/_stcore/health"), []
    late = re.compile(r"/(NumberInput|Selectbox|Radio|TextInput)\.[^/]*\.js")
    app.page.route(late, lambda route: held.append(route))
    app.page.goto(urljoin(app.page.url, f"/spectrum?{query}"), wait_until="commit")
    app.choose("v₁")
    app.sees("v₁ has the eigenvalue")
    expect(app.field("Number of leaders")).to_have_count(0)
    for route in held:
        route.continue_()
    app.page.unroute(late)

    expect(app.field("Number of leaders")).to_have_value("3")
    app.choose("v₂")
    app.sees("v₂ has the eigenvalue")
    expect(app.network).to_have_text("Ring")
    expect(app.errors).to_have_count(0)
    assert parse_qs(urlsplit(app.page.url).query)["time-limit"] == ["60.0"]
    assert "mode=noise-free" in app.page.url
