"""The licence notices of everything that is shipped."""

import json
import re
import sys
from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

# Qt's wheels carry only its commercial licence, and the LGPL asks for both of these texts.
GNU_LICENCES = (Path("/usr/share/common-licenses/LGPL-3"), Path("/usr/share/common-licenses/GPL-3"))
APACHE = Path("/usr/share/common-licenses/Apache-2.0")  # which many Rust crates name
NSIS = Path("/usr/share/doc/nsis-common/copyright")
LAUNCHERS = """otplanner-window.exe, the setup program and its uninstaller are built with the Nullsoft Scriptable
Install System, whose notices follow. The command otplanner.exe begins with the launcher of distlib, copyright
Vinay Sajip, which is used under the Python licence above.

"""
PREFACE = """otplanner includes the software listed here, each under its own licence.

Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and others, and are used unchanged under the
GNU Lesser General Public License, version 3. They are separate libraries in the folders PySide6 and
shiboken6, and you may replace them with your own compatible builds. Their source code, with the notices
of the third-party code inside Qt, is at https://download.qt.io/official_releases/ under the version
given below.
"""


def write_notices(packages: Path, python_licence: Path, target: Path, *, launchers: bool = False) -> None:
    if missing := [str(path) for path in (*GNU_LICENCES, APACHE, *[NSIS] * launchers) if not path.exists()]:
        sys.exit(f"The texts {' and '.join(missing)} are missing. Debian's base-files and nsis-common have them.")
    sections = [
        ("Python", _read(python_licence)),
        *_package_notices(packages),
        *([("The launchers", LAUNCHERS + _read(NSIS))] if launchers else []),
        *((path.name, _read(path)) for path in (*GNU_LICENCES, APACHE)),
    ]
    text = PREFACE + "".join(f"\n\n{'=' * 78}\n{title}\n{'=' * 78}\n\n{body}" for title, body in sections)
    target.write_text(text, encoding="utf-8-sig", newline="\r\n")


def _package_notices(packages: Path) -> Iterator[tuple[str, str]]:
    for folder in sorted(packages.glob("*.dist-info")):
        name = folder.name.partition("-")[0]
        package = next(iter(distributions(name=name, path=[str(packages)])))
        if name == "otplanner":
            continue
        files = [
            path
            for path in sorted(folder.rglob("*"))
            if path.is_file() and re.match(r"licen[cs]e|copying|notice", path.name, re.IGNORECASE)
        ]
        texts = [_read(path) for path in files if "Commercial" not in path.name]
        stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or []
        yield f"{package.name} {package.version}", "\n\n".join([*(texts or stated), *_crates(folder)])


def _crates(folder: Path) -> Iterator[str]:
    """Those compiled into a package, from the bill of materials in its wheel."""
    for path in sorted(folder.glob("sboms/*.json")):
        crates = [
            each for each in json.loads(_read(path)).get("components", ()) if "pkg:cargo/" in each.get("purl", "")
        ]
        if crates:
            yield "\n".join(["It includes these Rust crates, under the licences named:", *map(_crate_line, crates)])


def _crate_line(crate: dict[str, Any]) -> str:
    licences = " and ".join(each.get("expression", "") for each in crate.get("licenses", ()))
    return f"  {crate['name']} {crate['version']} ({licences}), copyright {crate.get('author') or 'its authors'}"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
