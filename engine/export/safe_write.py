"""Writing a file so that only its content changes, and a failure leaves the earlier one whole."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

# Without O_CREAT, with which Linux may refuse another user's file in a sticky folder.
_WRITING = os.O_WRONLY | getattr(os, "O_BINARY", 0)
_PRIVATE, _USUAL = 0o600, 0o666
# What says that a file cannot be replaced, though it may be written: a folder that is closed to
# us, an owner that we cannot give, a disk with no permissions, a file that is a mount point.
_IRREPLACEABLE = {errno.EACCES, errno.EPERM, errno.EINVAL, errno.ENOTSUP, errno.EROFS, errno.EBUSY}


def write_safely(path: Path, data: bytes) -> None:
    """Write a draft beside the file and rename it, or else write into the file itself.

    A symbolic link is followed. The owner, the group, the permissions and hard links are kept.
    """
    earlier = status(path)
    if earlier is None:
        _replace(followed(path), data, _USUAL)
    elif not stat.S_ISREG(earlier.st_mode):  # A pipe or a device has nothing to lose.
        path.write_bytes(data)
    elif earlier.st_nlink > 1 or not _replaced_by_its_like(followed(path), data):
        _overwrite(path, data)


def status(path: Path) -> os.stat_result | None:
    """None if there is no such file. Unlike `Path.exists`, it raises on a loop of links."""
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def followed(path: Path) -> Path:
    """Where the path's symbolic links lead, whether or not a file is there."""
    return Path(os.path.realpath(path))


def check_unlocked(path: Path) -> None:
    """Raise what writing would, if another program has locked this file. It is left unchanged."""
    if path.is_file():
        os.close(os.open(path, _WRITING))


def _replaced_by_its_like(path: Path, data: bytes) -> bool:
    """Replace the file by a draft with the same owner and rights, if such a draft can be had."""
    try:
        _replace(path, data, _PRIVATE, partial(_make_like, path))
    except OSError as error:
        if error.errno not in _IRREPLACEABLE:
            raise
        return False
    return True


def _replace(
    path: Path, data: bytes, mode: int, prepare: Callable[[int], None] = lambda _: None
) -> None:
    draft = path.with_name(f".leaders-{secrets.token_hex(6)}.tmp")
    try:
        with _opened(draft, os.O_CREAT | os.O_EXCL, mode) as file:
            prepare(file)
            _write(file, data, 0)
        draft.replace(path)
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _make_like(original: Path, draft: int) -> None:
    """Give the draft the original's owner, group and mode, if nothing else sets them apart."""
    if sys.platform == "linux":  # Elsewhere Python cannot see a file's access list.
        theirs, ours = (
            {name: os.getxattr(file, name) for name in os.listxattr(file)}
            for file in (original, draft)
        )
        if theirs == ours:
            earlier = original.stat()
            os.fchown(draft, earlier.st_uid, earlier.st_gid)
            os.fchmod(draft, stat.S_IMODE(earlier.st_mode))
            return
    raise OSError(errno.ENOTSUP, "The draft may lack the file's access list or other attributes")


def _overwrite(path: Path, data: bytes) -> None:
    """The file grows first, so that a full disk shows before any of its content is lost."""
    with _opened(path) as file:
        size = os.fstat(file).st_size
        try:
            _write(file, data[size:], size)
        except BaseException:
            os.ftruncate(file, size)
            raise
        _write(file, data[:size], 0)
        os.ftruncate(file, len(data))


@contextmanager
def _opened(path: Path, flags: int = 0, mode: int = _PRIVATE) -> Iterator[int]:
    file = os.open(path, _WRITING | flags, mode)
    try:
        yield file
    finally:
        os.close(file)


def _write(file: int, data: bytes, start: int) -> None:
    os.lseek(file, start, os.SEEK_SET)
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(file, rest) :]
    os.fsync(file)  # A full disk may show only now.
