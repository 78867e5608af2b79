import pytest
from playwright.sync_api import expect

from tests.browser.visitor import AT_REST

pytestmark = pytest.mark.extended


def test_two_clicks_add_a_link_that_outlives_a_reload_and_reaches_explore(visit):
    app = visit("/links?network=path:5&leaders=1&mode=noise-free&link-view=By+hand").settled()
    expect(app.metric("J with")).to_have_text("6")
    app.click("1")
    app.page.wait_for_function(AT_REST, polling=100)
    place = app.spot("5")
    app.click("3")
    expect(app.metric("J with")).to_have_text("4.3333")  # 2/3 twice in the triangle, then 1 + 2
    expect(app.chart.locator(".annotation-text")).to_have_text(["1", "3"])
    app.page.wait_for_function(AT_REST, polling=100)
    assert app.spot("5") == pytest.approx(place, abs=0.5)  # The tags have moved nothing.
    app.page.wait_for_url("**link-edit=**")
    app.page.reload()
    app.button("Use this network").click()
    app.sees("5 nodes · 5 edges")
    app.page.get_by_role("link", name="Explore").click()
    expect(app.metric("Typical error")).to_have_text("0.658")  # √(13/3/2/5)


def test_on_a_phone_the_question_comes_before_the_picture(visit):
    app = visit("/links?network=path:5&leaders=1&link-count=1", size=(390, 844)).settled()
    controls = app.page.locator(".st-key-design-controls").bounding_box()
    assert controls["y"] + controls["height"] <= app.chart.bounding_box()["y"]


def test_the_second_click_of_a_double_click_does_not_take_the_next_proposal(visit):
    app = visit("/links?network=path:5&leaders=1&mode=noise-free&link-count=1").settled()
    use, mouse = app.button("Use this network"), app.page.mouse
    use.click()
    app.sees("5 nodes · 5 edges")  # The second click is held until the next proposal is drawn.
    expect(app.metric("J before")).to_have_text("4")
    app.settled()
    use.hover()
    mouse.down(click_count=2)
    mouse.up(click_count=2)
    app.choose("By hand")
    app.sees("Without your changes, it is 0.632.")
    app.settled().button("Undo").click()
    app.sees("5 nodes · 4 edges")


def test_names_and_a_file_of_candidates_become_a_network_that_explore_marks(visit):
    app = visit("/?network=path:5&leaders=1").settled()
    app.upload("names.csv", "name\na\nb\nc\nd\n")
    app.button("Design its links").click()
    app.sees("Proved optimal")
    main = app.settled().page.get_by_test_id("stMain")
    main.get_by_role("combobox", name="Choose among").click()
    app.page.get_by_role("option", name="A file").click()
    pairs = b"from,to,sigma (mm),price\na,b,2,1\nb,c,2,1\nc,d,2,1\na,d,2,1\na,c,2,9\n"
    main.locator('[class*="st-key-candidates-"] input[type=file]').set_input_files(
        {"name": "pairs.csv", "mimeType": "text/csv", "buffer": pairs}
    )
    app.sees("Left out (1)")
    app.settled().choose("Budget")
    budget = main.locator('input[aria-label="Budget"]')
    budget.fill("2")
    budget.press("Enter")
    expect(app.errors).to_contain_text("too small")
    budget.fill("4")
    budget.press("Enter")
    app.page.wait_for_url("**link-budget=4**")
    app.page.reload()
    expect(app.metric("Typical error")).to_have_text("1.12 mm")  # A ring: √(4 · 5/16).
    app.settled().button("Use this network").click()
    app.sees("4 nodes · 4 edges")
    app.settled().page.get_by_role("link", name="Explore").click()
    expect(app.heading).to_have_text("Which nodes should be the leaders?")
    app.sees("Added earlier (4)")
    app.settled().button("Undo").click()
    app.sees("4 nodes · no links yet")


def test_a_list_whose_words_change_does_not_report_its_old_words_as_a_choice(visit):
    app = visit("/links?network=path:5&leaders=1").settled()
    app.upload("points.csv", "id,x,y\na,0,0\nb,1,0\nc,2,0\nd,3,0\n")
    app.sees("are a guess")
    main = app.settled().page.get_by_test_id("stMain")
    main.get_by_role("combobox", name="Keep").click()
    app.page.get_by_role("option", name="No link").click()
    app.sees("The design has 5 links")
    app.settled().choose("No leaders")
    app.page.wait_for_url("**link-leaders=No**")
    assert "among=" not in app.settled().page.url
    expect(main.get_by_role("combobox", name="Choose among")).to_have_value("All pairs")
