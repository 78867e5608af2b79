"""After a bad or a wrong upload, the browser that had the work gets it back, and no other."""

import pytest

from pages.components.choices import visitor
from tests.pages.driving import checked, errors, labelled, press, texts
from tests.pages.test_keeping import (
    NODE_BOX,
    checked_choices,
    has_the_points,
    on_network,
    upload,
    with_points,
)

BAD, WRONG = b"source,target\n", b"id,x,y\nk,0,0\nl,0,1\n"
WEIGHTED = b"source,target,weight\na,b,2\nb,c,3\n"


@pytest.fixture
def reopened(monkeypatch):
    """Open an app's address again, in the same browser or in another."""

    def reopen(app, *, same_browser=True):
        cookie = app.session_state["visitor"] if same_browser else None
        monkeypatch.setattr(visitor, "_cookie", lambda: cookie)
        return on_network(**app.query_params)

    return reopen


def ways_back(app):
    labels = (button.label.replace("\\", "").replace("\u2060", "") for button in app.button)
    return [label for label in labels if label.startswith(("Back to", "Keep"))]


def go_back(app):
    return checked(app.button("once-earlier-0").click().run())


def test_the_last_network_can_be_kept_after_a_reload(reopened):
    app = reopened(upload(with_points(), "bad.csv", BAD))
    assert "'points.csv' in its place" in errors(app)[0]
    has_the_points(press(app, "Keep the last network"))


def test_a_generated_network_can_be_kept_after_a_reload(reopened):
    app = reopened(upload(on_network(network="path:n=4", require="2"), "bad.csv", BAD))
    kept = checked_choices(press(app, "Keep the last network"))
    assert (kept.origin, kept.require) == ("path:n=4", ("2",))


def test_the_file_before_a_wrong_one_is_offered_after_a_reload(reopened):
    app = reopened(upload(with_points(), "wrong.csv", WRONG))
    assert ways_back(app) == ["Back to points.csv"]
    has_the_points(go_back(app))


def test_the_first_press_goes_back_after_the_count_has_followed_a_change():
    app = upload(with_points(), "pieces.csv", b"source,target\na,b\nc,d\ne,f\ng,h\n")
    before = checked_choices(app).count
    # One run alone, as in a browser: the button is drawn before the count follows.
    labelled(app.button, "Solve all").click().run()
    assert checked_choices(app).count > before
    has_the_points(go_back(app))


@pytest.mark.parametrize("data", [BAD, WRONG])
def test_another_browser_with_the_link_gets_no_earlier_file(reopened, data):
    app = upload(with_points(), "next.csv", data)
    other = reopened(app, same_browser=False)
    assert ways_back(other) == []
    assert "points.csv" not in " ".join(texts([*other.error, *other.title, *other.caption]))
    assert app.session_state["visitor"] not in str(app.query_params)


def test_a_cookie_that_is_not_a_token_is_replaced(monkeypatch):
    monkeypatch.setattr(visitor, "_cookie", lambda: '"; other=1')
    assert "other" not in on_network(network="path:n=4").session_state["visitor"]


def test_a_node_table_that_was_replaced_comes_back_with_its_roles_and_what_used_it(reopened):
    app = checked(with_points().selectbox("importance").set_value("load").run())
    upload(app, "sizes.csv", b"id,size\np,1\nq,1\nr,1\n", NODE_BOX)
    assert checked_choices(app).importance is None
    assert ways_back(reopened(app, same_browser=False)) == []
    app = reopened(app)
    assert ways_back(app) == ["Back to the node table loads.csv"]
    has_the_points(go_back(app))
    assert (checked_choices(app).importance, ways_back(app)) == (
        "load",
        ["Back to the node table sizes.csv"],
    )


def test_the_weight_keeps_its_role_while_the_node_table_is_refused():
    app = upload(on_network(network="path:n=4"), "net.csv", WEIGHTED)
    upload(app, "nodes.csv", b"n,m,cost\n1,2,a\n3,4,b\n", NODE_BOX)
    assert errors(app)
    assert app.selectbox("role-weight").value == "weight"
    assert "cost" in app.selectbox("node-role-id").options


def test_a_second_press_on_the_same_pasted_text_changes_nothing():
    app = on_network(network="path:n=4")
    app.text_area("pasted").set_value("a,b\nb,c")
    once = press(app, "Read the text").session_state["choices"]
    assert labelled(app.button, "Read the text").click().run().session_state["choices"] == once
