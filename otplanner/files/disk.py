"""Bounded reads, and writes that leave either the old file or the new one."""

import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from otplanner.files.errors import FileError

# Virus scanners and sync folders hold a file for a moment after it changes.
RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4)


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except OSError as error:
        raise FileError.because("read", path, error) from error
    if len(content) > most:
        raise FileError(f"{path}: The file is larger than {most / 1e6:g} MB. Reduce it to the rows you need.")
    return content


def write_bytes(path: Path, content: bytes, *, backup: bool = False) -> None:
    """With `backup`, what the file held before stays beside it, with .bak added to the name."""
    try:
        target = path.resolve()  # write through a link, not over it
        if target.exists():
            if not os.access(target, os.W_OK):
                raise PermissionError("it is read-only")
            if backup and (old := target.read_bytes()) != content:
                _replace(target.with_name(f"{target.name}.bak"), old)
        _replace(target, content)
    except OSError as error:
        raise FileError.because("write", path, error) from error


def _replace(path: Path, content: bytes) -> None:
    temporary = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, temporary)
        for pause in RETRY_SECONDS:
            try:
                temporary.replace(path)
                return
            except PermissionError:
                time.sleep(pause)
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()
