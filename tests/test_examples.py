"""The docstrings of the public API: each function says what it returns, and its example runs."""

import doctest
import inspect

import pytest

import engine


@pytest.mark.parametrize("name", engine.__all__)
def test_a_docstrings_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = getattr(engine, name)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(public, name, globs={}):
        runner.run(test)
    assert runner.failures == 0
    if inspect.isfunction(public):
        assert runner.tries > 0
        assert "Returns:" in public.__doc__
    assert not list(tmp_path.iterdir())
