import pytest
from streamlit.testing.v1.element_tree import ElementList

from pages.components import progress
from pages.components.choices.widgets import VERSION_SEPARATOR


@pytest.fixture(autouse=True)
def wait_for_answers(monkeypatch):
    """AppTest does not poll, so the page must wait."""
    monkeypatch.setattr(progress, "_PATIENCE", 180)


@pytest.fixture(autouse=True)
def find_any_version(monkeypatch):
    """`app.number_input("count")` finds the tied widget, whatever number its key has by now."""
    find = ElementList.__call__

    def find_by_name(elements, key):
        keys = (each.key or "" for each in elements)
        return find(
            elements,
            next((own for own in keys if own.rpartition(VERSION_SEPARATOR)[0] == key), key),
        )

    monkeypatch.setattr(ElementList, "__call__", find_by_name)
