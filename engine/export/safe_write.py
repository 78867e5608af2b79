"""Writes a file so that only its content changes, and a failure leaves the earlier one whole."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

# O_CREAT is left out: with it, Linux may refuse to open another user's file in a sticky folder.
_WRITING = os.O_WRONLY | getattr(os, "O_BINARY", 0)
_PRIVATE, _USUAL = 0o600, 0o666
# Errors which mean that a file cannot be replaced, though it may be written: its folder is
# read-only, its owner cannot be set, its disk has no permissions, or it is a mount point.
_IRREPLACEABLE = {errno.EACCES, errno.EPERM, errno.EINVAL, errno.ENOTSUP, errno.EROFS, errno.EBUSY}


def write_safely(path: Path, data: bytes) -> None:
    """Write to a temporary draft and rename it to `path`, or else write into the file itself.

    A symbolic link is followed. The owner, the group, the permissions and hard links are kept.
    """
    earlier = status(path)
    if earlier is None:
        _replace(followed(path), data, _USUAL)
    elif not stat.S_ISREG(earlier.st_mode):  # A pipe or a device has nothing to lose.
        path.write_bytes(data)
    elif earlier.st_nlink > 1 or not _try_replacing(followed(path), data):
        _overwrite(path, data)


def status(path: Path) -> os.stat_result | None:
    """A file's `stat`, or None if there is no such file.

    Unlike `Path.exists`, this raises on a loop of symbolic links.
    """
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def followed(path: Path) -> Path:
    """Where the path's symbolic links lead, whether or not a file is there."""
    return Path(os.path.realpath(path))


def check_unlocked(path: Path) -> None:
    """Raise the OSError that writing would, if another program has locked the file.

    The file is left unchanged.
    """
    if path.is_file():
        os.close(os.open(path, _WRITING))


def _try_replacing(path: Path, data: bytes) -> bool:
    """Replace a file by a draft with the same owner and rights, and return whether it worked."""
    try:
        _replace(path, data, _PRIVATE, partial(_copy_permissions, path))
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


def _copy_permissions(original: Path, draft: int) -> None:
    """Give the draft the original's owner, group and mode.

    Raises an OSError if their access lists or other extended attributes may differ.
    """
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
    """Write over a file in place, new tail first, so that a full disk shows before data is lost."""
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
