import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.extended


def test_two_clicks_add_a_link_that_outlives_a_reload_and_reaches_explore(visit):
    app = visit("/links?network=path:5&leaders=1&mode=noise-free&link-view=By+hand").settled()
    expect(app.metric("J with")).to_have_text("6")
    app.click("1")
    app.click("3")
    expect(app.metric("J with")).to_have_text("4.3333")  # 2/3 twice in the triangle, then 1 + 2
    app.page.wait_for_url("**link-edit=**")
    app.page.reload()
    app.button("Use this network").click()
    app.sees("5 nodes · 5 edges")
    app.page.get_by_role("link", name="Explore").click()
    expect(app.metric("Objective")).to_have_text("4.3333")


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
    app.sees("Without them, J is 4.")
    app.settled().button("Undo").click()
    app.sees("5 nodes · 4 edges")
