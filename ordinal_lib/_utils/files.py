"""Users' paths, and writing files in a way that cannot lose the old contents."""

import os
import re
import stat
import uuid
from contextlib import suppress
from pathlib import Path


def user_path(path: str | os.PathLike[str]) -> Path:
    """With ~ expanded. `Path.expanduser` would raise on a file with a name such as ~draft.json."""
    return Path(os.path.expanduser(path))


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one or none.

    A symbolic link stays a link, and the file keeps its mode and, where allowed, its owners.
    """
    try:
        _replace(path, content)
    except OSError as error:  # which names the draft, or on a full disk nothing
        raise type(error)(error.errno, error.strerror or str(error), str(path)) from None


def _replace(path: Path, content: bytes) -> None:
    old = path.stat() if path.exists() else None
    if old and not stat.S_ISREG(old.st_mode):  # a pipe or a device must not be replaced
        path.write_bytes(content)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.touch(0o600 if old else 0o666)  # a private file's draft is private too
        draft.write_bytes(content)
        if old:
            _copy_permissions(old, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, new: Path) -> None:
    if hasattr(os, "chown"):
        with suppress(OSError):  # a member may set the group, but only root the owner
            os.chown(new, -1, old.st_gid)
            os.chown(new, old.st_uid, -1)
    with suppress(OSError):  # some file systems have no modes
        new.chmod(stat.S_IMODE(old.st_mode))


def spreadsheet_safe(value: object) -> object:
    """Mark text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and re.match(r"\s*[=+\-@]", value):
        return value if re.fullmatch(r"[+-][\d.]+", value) else f"'{value}"
    return value
