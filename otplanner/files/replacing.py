"""Putting one file in the place of another, which keeps its permissions, its owner and its group."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

LONGEST_PLAIN_PATH = 240  # Windows stops at 260 letters, and a backup's name is longer than its plan's

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _IGNORE_MERGE_ERRORS, _IGNORE_ACL_ERRORS = 0x2, 0x4
    _IN_USE = (5, 32, 33, 1175)  # denied, shared, locked, or not to be removed

    def without_length_limit(path: Path) -> Path:
        text = os.path.abspath(path)  # noqa: PTH100 - the long form must have no .. in it
        if len(text) < LONGEST_PLAIN_PATH or text.startswith("\\\\?\\"):
            return path
        return Path("\\\\?\\" + ("UNC" + text[1:] if text.startswith("\\\\") else text))

    def adopt_access(new: Path, old: Path) -> bool:
        """ReplaceFileW does that."""
        return True

    def replace_file(new: Path, old: Path) -> None:
        if old.exists():
            call = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
            call.argtypes = [*[wintypes.LPCWSTR] * 3, wintypes.DWORD, wintypes.LPVOID, wintypes.LPVOID]
            if call(str(old), str(new), None, _IGNORE_MERGE_ERRORS | _IGNORE_ACL_ERRORS, None, None):
                return
            if (code := ctypes.get_last_error()) in _IN_USE:
                raise PermissionError(ctypes.FormatError(code))
        # Some shares, sync folders and long paths fail that call, perhaps with the old file gone, but take a move.
        new.replace(old)

else:

    def without_length_limit(path: Path) -> Path:
        return path

    def adopt_access(new: Path, old: Path) -> bool:
        """False if replacing the old file would change who may use it, or part it from its other names."""
        try:
            was, now = old.stat(), new.stat()
        except FileNotFoundError:
            return True
        with suppress(OSError):  # some file systems have no modes
            shutil.copymode(old, new)
        with suppress(OSError, AttributeError):  # access lists are kept in these
            for name in os.listxattr(old):
                with suppress(OSError):
                    os.setxattr(new, name, os.getxattr(old, name))
        try:
            if (was.st_uid, was.st_gid) != (now.st_uid, now.st_gid):
                os.chown(new, was.st_uid, was.st_gid)
        except OSError:
            return False
        return was.st_nlink <= 1

    def replace_file(new: Path, old: Path) -> None:
        new.replace(old)
