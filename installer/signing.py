"""Signs Windows files if OTPLANNER_CERTIFICATE names a .pfx file. Run with a file, it signs that one."""

import os
import shlex
import sys
from pathlib import Path

from tools import run

CERTIFICATE, PASSWORD_FILE, TIMESTAMP_URL = (
    "OTPLANNER_CERTIFICATE",
    "OTPLANNER_PASSWORD_FILE",
    "OTPLANNER_TIMESTAMP_URL",
)


def signing_command() -> str | None:
    """For NSIS, which must sign the uninstaller before packing it."""
    return shlex.join([sys.executable, __file__]) if os.environ.get(CERTIFICATE) else None


def sign(path: Path) -> None:
    if not signing_command():
        return
    flags = {"-pkcs12": CERTIFICATE, "-readpass": PASSWORD_FILE, "-ts": TIMESTAMP_URL}
    options = [word for flag, name in flags.items() if os.environ.get(name) for word in (flag, os.environ[name])]
    signed = path.with_name(f"signed-{path.name}")
    run("osslsigncode", "sign", *options, "-h", "sha256", "-n", "otplanner", "-in", path, "-out", signed)
    signed.replace(path)


if __name__ == "__main__":
    sign(Path(sys.argv[1]))
