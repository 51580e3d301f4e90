"""The examples, icons and help that ship with the program."""

import json
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folder inside the package; a checkout has it beside.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


ICON = RESOURCES / "icons" / "otplanner.svg"


def examples() -> list[Path]:
    """Simplest first."""
    return sorted((RESOURCES / "examples").glob("*.otplan"))


def example_title(path: Path) -> str:
    return str(json.loads(path.read_bytes())["name"])


def guide() -> str:
    """The scheduler's guide, which a wheel carries among the resources."""
    shipped = RESOURCES / "guide.md"
    return (shipped if shipped.exists() else RESOURCES.parent / "docs" / "guide.md").read_text(encoding="utf-8")
