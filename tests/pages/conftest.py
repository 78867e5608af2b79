from contextlib import suppress

import pytest
from streamlit.runtime.scriptrunner.script_cache import ScriptCache
from streamlit.testing.v1.element_tree import ElementList

from pages.components import progress, save_menu
from pages.components.choices.widgets import VERSION_SEPARATOR

_COMPILED_SCRIPTS = ScriptCache()


@pytest.fixture(autouse=True)
def skip_repeated_start_up(monkeypatch):
    """Spare AppTest the work that a real server does only once, and that no test is about.

    Each AppTest searches every installed package for components, of which the app uses none, and
    each run compiles its scripts again. If Streamlit moves these parts, the tests are only slower.
    """
    replacements = {
        "components.v2.manifest_scanner.scan_component_manifests": list,
        "testing.v1.app_test.ScriptCache": lambda: _COMPILED_SCRIPTS,
        "testing.v1.local_script_runner.ScriptCache": lambda: _COMPILED_SCRIPTS,
    }
    for name, replacement in replacements.items():
        with suppress(ImportError, AttributeError):
            monkeypatch.setattr(f"streamlit.{name}", replacement)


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


@pytest.fixture
def downloads(monkeypatch):
    """The builder of each file in the menu for saving, by the file's name."""
    found = {}

    def note(_, build, name, compact=False):
        found[name] = build

    monkeypatch.setattr(save_menu, "download", note)
    return found
