"""Failures of the surroundings, as opposed to problems in a plan."""

import errno
from pathlib import Path

_REMEDIES = {
    errno.ENOENT: "Check the name, and that the folder is still there.",
    errno.ENOSPC: "Free some space, or choose another drive.",
    errno.EISDIR: "Name a file, not a folder.",
}
_OTHERWISE = "Check that no other program holds it and that you may use the folder, or choose another place."


class FileError(Exception):
    """A file could not be read or written."""

    @classmethod
    def because(cls, action: str, path: Path, error: OSError) -> "FileError":
        remedy = _REMEDIES.get(error.errno or 0, _OTHERWISE)
        cause = str(error.strerror or error).rstrip(". ")
        return cls(f"{path}: Cannot {action} the file: {cause}. {remedy}")
