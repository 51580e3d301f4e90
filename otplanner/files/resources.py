"""The examples, icons and help that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folder inside the package; a checkout has it beside.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def examples() -> list[Path]:
    """Simplest first."""
    return sorted((RESOURCES / "examples").glob("*.otplan"))
