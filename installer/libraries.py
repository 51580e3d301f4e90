"""Checks that every DLL which a staged file imports is shipped, or is part of Windows itself."""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from tools import run

# Those of a clean Windows 10. The C++ runtime (msvcp140, vcruntime140) is not among them.
WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|authz|bcrypt|bcryptprimitives|comctl32|comdlg32|crypt32|d3d9|d3d11|d3d12|dwmapi|dwrite"
    r"|d3dcompiler_47|uiautomationcore|dxgi|gdi32|imm32|iphlpapi|kernel32|mpr|msvcrt|netapi32"
    r"|ntdll|ole32|oleaut32|propsys|rpcrt4|setupapi|shell32"
    r"|shlwapi|user32|userenv|uxtheme|version|winmm|ws2_32|wtsapi32)\.dll|winspool\.drv"
)


def require_libraries(stage: Path) -> None:
    binaries = [path for path in stage.rglob("*") if path.suffix.lower() in (".dll", ".pyd", ".exe")]
    imports = {path.relative_to(stage): re.findall(r"DLL Name: (\S+)", run("objdump", "-p", path)) for path in binaries}
    if lacking := sorted(missing(imports)):
        sys.exit("These libraries would be missing on a clean Windows:\n" + "\n".join(lacking))


def missing(imports: dict[Path, list[str]]) -> Iterator[str]:
    """From the imports of each file, by its path within the stage."""
    for path, names in imports.items():
        folders = tuple(_searched(path))
        found = {other.name.lower() for other in imports if other.parent in folders}
        yield from (
            f"{name}, for {path}" for name in names if name.lower() not in found and not WINDOWS.fullmatch(name.lower())
        )


def _searched(path: Path) -> Iterable[Path]:
    """Its own folder, Python's, and those that its package adds to the search path."""
    package = Path(*path.parts[:2])
    added = [Path("packages/shiboken6")] * (package.name == "PySide6")
    return path.parent, Path("runtime"), package, package.with_name(f"{package.name}.libs"), *added
