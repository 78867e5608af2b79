"""Opening the app in an AppTest, working its controls, and reading what it shows."""

import json
from dataclasses import replace

from streamlit.testing.v1 import AppTest

from pages.components.navigation import ROOT

SYMBOLS = "J", "W", "1/λ", "1/λω"


def opened(**query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.query_params.update({"method": "swap", **query})
    return checked(app)


def checked(app):
    assert not app.run().exception
    return app


def errors(app):
    return texts(app.error)


def texts(elements):
    return [element.value.replace("\\", "").replace("\u2060", "") for element in elements]


def on_a_path(nodes, leaders, **query):
    """With noise-free leaders a follower adds to J its resistance to them."""
    return opened(network=f"path:n={nodes}", mode="noise-free", leaders=str(leaders), **query)


def labelled(elements, label):
    return next(element for element in elements if element.label == label)


def press(app, label):
    labelled(app.button, label).click()
    return checked(app)


def switch(app, key, value):
    app.segmented_control(key).set_value(value)
    return checked(app)


def act_on(app, label):
    """AppTest cannot click a chart, but the button beside a found node does the same."""
    labelled(app.selectbox, "Find a node").set_value(label)
    checked(app).button("once-act").click()
    return checked(app)


def show(app, **controls):
    """Set controls that AppTest cannot reach."""
    now = app.session_state["choices"]
    screen = {**now.screen, **{name: (text,) for name, text in controls.items()}}
    app.session_state["choices"] = replace(now, screen=screen)


def table_in(app, panel):
    show(app, **{panel: "True"})
    return checked(app).dataframe[0].value


def drawn(app, name):
    traces = json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    return next((trace["text"] for trace in traces if trace["name"] == name), [])


def figures(app):
    return {metric.label: metric.value for metric in app.metric}


def objective(app):
    """J, W or 1/λ, which each of Explore's views has beside the error."""
    shown = [
        v
        for title, v in figures(app).items()
        if title.removeprefix("Your ").split(" (")[0] in SYMBOLS
    ]
    shown += [each.value.split()[2] for each in app.text if each.value.split()[0] in SYMBOLS]
    return float(shown[0].replace(",", ""))
