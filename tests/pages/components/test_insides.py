import sys

from pages.components import insides


def test_each_use_falls_back_when_streamlit_has_renamed_its_module(monkeypatch):
    monkeypatch.setitem(sys.modules, "streamlit.runtime.scriptrunner", None)
    insides.release_upload(object())
    assert insides.is_history_navigation() is None
    assert not insides.was_reported("count")
    monkeypatch.setitem(sys.modules, "streamlit.runtime", None)
    insides.keep_file("place", b"", "text/csv", "a.csv")
    insides.keep_builder("place", bytes)
    insides.release_slots("place")
