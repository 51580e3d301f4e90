"""Makes the project's Python environment, and sees to the system libraries that Qt needs on Linux."""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

PYTHONS = (3, 11), (3, 14)  # the first and the last for which the pinned packages are built


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def prepare(extra: str = "") -> None:
    """Install the project, with an optional group of dependencies, unless that is already done."""
    if not PYTHONS[0] <= sys.version_info[:2] <= PYTHONS[1]:
        first, last, own = ("{}.{}".format(*version) for version in (*PYTHONS, sys.version_info))
        sys.exit(f"otplanner needs Python {first} to {last}, and this is {own}. Run this script with one of those.")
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


def install_system_packages(packages: "list[str]") -> bool:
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
    missing = runpy.run_path(str(ROOT / "otplanner" / "startup" / "requirements.py"))["missing_packages"]()
    if sys.platform == "linux" and not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append("fonts-dejavu-core")
    return not missing or install_system_packages(missing)
