"""Outages on the pages."""

import json

import pytest

from tests.pages.test_variants import opened, said


def lines(app):
    return {trace["name"] for trace in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]}


def test_ticking_outages_marks_the_worst_link_and_keeps_it_in_the_address():
    # With a and d leading the path a–e, only e hangs by one link. Without a–b, J is 2 + 1 + 1.
    app = opened("explore", leaders="2", require=["a", "d"])
    assert "Worst outage" not in lines(app)
    next(box for box in app.checkbox if box.label == "Outages").check().run()
    assert {"Worst outage", "Cuts nodes off"} <= lines(app)
    assert f"to {(4 / 2 / 5) ** 0.5:.3f}" in said(app)
    assert "The loss of 1 link cuts a node off" in said(app)
    assert app.query_params["outages"] in ("true", ["true"])


@pytest.mark.extended
def test_your_pick_has_its_outages():
    app = opened("explore", outages="true", pick=["a", "e"])
    assert "No one outage cuts a node off" in said(app)
