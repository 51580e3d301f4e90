"""Makes the project's Python environment, and sees to the system libraries that Qt needs on Linux."""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

# Debian package by library.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def prepare(extra: str = "") -> None:
    """Install the project, with an optional group of dependencies, unless that is already done."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before any version is enforced
        sys.exit("otplanner needs Python 3.11 or later.")
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    fingerprint = hashlib.sha256(wanted + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == fingerprint:
        return
    say(f"Setting up {ENVIRONMENT}. This takes a minute or two, once.")
    try:
        if not (PYTHON.exists() and any(PROGRAMS.glob("pip*"))):
            venv.create(ENVIRONMENT, with_pip=True)
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python cannot make an environment. On Debian or Ubuntu run: sudo apt-get install python3-venv")
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--constraint", "constraints.txt"]
    if subprocess.call([PYTHON, *install, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The packages could not be installed. Check the connection and pip's message above.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "otplanner"])  # even where Python is told not to
    stamp.write_text(fingerprint, encoding="ascii")


def install_system_packages(packages: list[str]) -> bool:
    """Install Debian packages if that needs no password; otherwise print the command."""
    install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    if shutil.which("apt-get") and (root or shutil.which("sudo")):
        prefix = [*([] if root else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive"]
        say(f"Installing {' '.join(packages)}")
        subprocess.run([*prefix, "apt-get", "update"], capture_output=True, check=False)
        if subprocess.run([*prefix, *install], capture_output=True, check=False).returncode == 0:
            return True
    say(f"System packages are missing. On Debian or Ubuntu run:\n  sudo apt-get update && sudo {' '.join(install)}")
    return False


def provide_qt_libraries() -> bool:
    missing = [package for library, package in QT_LIBRARIES.items() if sys.platform == "linux" and not _loads(library)]
    if sys.platform == "linux" and not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append("fonts-dejavu-core")
    return not missing or install_system_packages(missing)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
