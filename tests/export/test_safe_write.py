import errno
import json
import os
import stat
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import engine
from engine.export import check_path

RESULT = engine.select(engine.generate("path:4"), 1)
NOBODY, OTHER = 65534, 1234
on_posix = pytest.mark.skipif(os.name == "nt", reason="links and modes are those of POSIX")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows attributes")
as_root = pytest.mark.skipif(
    sys.platform != "linux" or os.geteuid() != 0, reason="only root can act as other users"
)


def is_saved(path):
    return json.loads(path.read_bytes())["leaders"] == list(RESULT.leaders)


def rights(path):
    found = path.stat()
    return found.st_uid, found.st_gid, stat.S_IMODE(found.st_mode)


@pytest.fixture
def path(tmp_path):
    (file := tmp_path / "a.json").write_bytes(b"earlier")
    return file


@pytest.fixture
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


@contextmanager
def acting_as(user):
    os.setresuid(user, user, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


@pytest.mark.parametrize("names", [1, 2], ids=["alone", "hard link"])
def test_a_full_disk_leaves_the_earlier_file_and_no_other(path, monkeypatch, names):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    if names == 2:
        path.with_name("b.json").hardlink_to(path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(engine.InputError, match="No space"):
        engine.save(RESULT, path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"earlier"] * names


@on_posix
def test_a_link_stays_a_link_and_a_private_file_private(path):
    path.chmod(0o600)
    (link := path.with_name("link.json")).symlink_to(path)
    engine.save(RESULT, link)
    assert link.is_symlink()
    assert is_saved(path)
    assert rights(path)[2] == 0o600


@on_posix
def test_a_new_file_has_the_usual_mode_even_behind_a_link(tmp_path, usual_umask):
    (link := tmp_path / "link.json").symlink_to(real := tmp_path / "real.json")
    engine.save(RESULT, link)
    assert (link.is_symlink(), is_saved(real), rights(real)[2]) == (True, True, 0o644)


@on_linux
def test_the_draft_of_a_private_file_is_private_from_the_start(path, monkeypatch, usual_umask):
    def watched(name, *given, opened=os.open):
        modes[Path(name).suffix] = stat.S_IMODE(os.fstat(file := opened(name, *given)).st_mode)
        return file

    modes = {}
    path.chmod(0o600)
    monkeypatch.setattr(os, "open", watched)
    engine.save(RESULT, path)
    assert modes == {".json": 0o600, ".tmp": 0o600}


@on_linux
def test_a_plain_file_is_replaced_in_one_step(path):
    with path.open("rb") as reader:
        engine.save(RESULT, path)
        assert (reader.read(), is_saved(path)) == (b"earlier", True)


@pytest.mark.parametrize("length", [0, 7, 100_000])
def test_a_hard_link_shows_the_new_content(path, length):
    path.write_bytes(b"x" * length)
    (twin := path.with_name("b.json")).hardlink_to(path)
    engine.save(RESULT, path)
    assert twin.samefile(path)
    assert is_saved(twin)


@on_linux
def test_extended_attributes_are_kept(path):
    os.setxattr(path, "user.origin", b"survey")
    engine.save(RESULT, path)
    assert (os.getxattr(path, "user.origin"), is_saved(path)) == (b"survey", True)


@as_root
@pytest.mark.parametrize(
    ("user", "folder_mode", "earlier"),
    [
        (0, 0o755, (OTHER, OTHER, 0o640)),
        (NOBODY, 0o777, (OTHER, OTHER, 0o666)),
        (NOBODY, 0o777, (NOBODY, OTHER, 0o660)),
        (NOBODY, 0o1777, (OTHER, OTHER, 0o666)),
        (NOBODY, 0o1777, (OTHER, OTHER, 0o622)),
        (NOBODY, 0o755, (NOBODY, 0, 0o644)),
    ],
    ids=["root", "another's", "another group", "sticky", "write only", "closed folder"],
)
def test_the_owner_the_group_and_the_mode_are_kept(user, folder_mode, earlier):
    with tempfile.TemporaryDirectory() as folder:  # Other users cannot enter tmp_path.
        (path := Path(folder, "a.json")).write_bytes(b"earlier")
        os.chown(path, *earlier[:2])
        path.chmod(earlier[2])
        path.parent.chmod(folder_mode)
        with acting_as(user):
            engine.save(RESULT, path)
        assert (rights(path), is_saved(path)) == (earlier, True)
        assert list(path.parent.iterdir()) == [path]


@on_posix
@pytest.mark.parametrize(
    ("leads_to", "name", "cause"),
    [
        ("link.json", "link.json", "lead in a circle. Remove one"),
        ("link.json", "link.json/a.json", "lead in a circle. Remove one"),
        ("absent/a.json", "link.json", "folder does not exist"),
    ],
)
def test_a_link_that_leads_nowhere_is_refused_before_any_work(tmp_path, leads_to, name, cause):
    (tmp_path / "link.json").symlink_to(leads_to)
    with pytest.raises(engine.InputError, match=cause):
        check_path(tmp_path / name)


@pytest.mark.parametrize(
    "name", ["a\0.json", "~no-such-user/a.json", "a" * 5000 + ".json"], ids=len
)
def test_an_impossible_name_is_refused(name):
    with pytest.raises(engine.InputError, match="Cannot save to"):
        engine.save(RESULT, name)


@pytest.mark.parametrize("free_opens", [0, 1], ids=["before the work", "during it"])
def test_a_file_that_is_open_in_excel_is_to_be_closed(path, monkeypatch, free_opens):
    def locked(name, *given, opened=os.open):
        if name == path and next(opens) >= free_opens:
            raise PermissionError(errno.EACCES, "Permission denied")  # as on Windows
        return opened(name, *given)

    opens = iter(range(9))
    monkeypatch.setattr(os, "open", locked)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(engine.InputError, match=r"such as Excel.*Close it there"):
        engine.save(RESULT, path) if free_opens else check_path(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"earlier"]
