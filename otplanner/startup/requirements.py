"""What Qt needs of the PC. Without it, Qt aborts with a message that names the wrong cause."""

import ctypes
import os
import sys

LEAST_WINDOWS_BUILD = 17763  # Windows 10 version 1809
# Debian package by library.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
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


def missing_packages(*, x11: bool = True) -> list[str]:
    libraries = QT_LIBRARIES | (X11_LIBRARIES if x11 else {})
    return [package for library, package in libraries.items() if sys.platform == "linux" and not _loads(library)]


def obstacle() -> str:
    """Why the window cannot open here, with the remedy. Empty if nothing is in the way."""
    if sys.platform == "win32" and sys.getwindowsversion().build < LEAST_WINDOWS_BUILD:
        return "The window needs Windows 10 version 1809 or later. Update Windows, or use another PC."
    platform, x11, wayland = (os.environ.get(name, "") for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"))
    if sys.platform == "linux" and not (platform or x11 or wayland):
        return "There is no display for the window. `otplanner solve PLAN` prints the advice."
    if missing := missing_packages(x11=platform.startswith("xcb") or not (platform or wayland)):
        return (
            f"The window needs system libraries. On Debian or Ubuntu run:\n  sudo apt-get install {' '.join(missing)}"
        )
    return ""


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
