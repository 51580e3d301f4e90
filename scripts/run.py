"""Set up and run otplanner: python scripts/run.py [ARGS]. With no arguments it opens an example."""

import os
import subprocess
import sys

from environment import PYTHON, ROOT, prepare, provide_qt_libraries, say

EXAMPLE = ROOT / "resources" / "examples" / "1-tonights-truck.otplan"


def main() -> int:
    prepare()
    arguments = sys.argv[1:] or [str(EXAMPLE)]
    opens_window = len(arguments) == 1 and arguments[0].lower().endswith((".otplan", ".otshop"))
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if opens_window and sys.platform == "linux" and not any(os.environ.get(name) for name in displays):
        say("There is no display to open the window on, so here is the plan's advice as text.\n")
        arguments = ["shop" if arguments[0].lower().endswith(".otshop") else "solve", *arguments]
    elif (opens_window or arguments[-1].lower().endswith(".pdf")) and not provide_qt_libraries():
        return 1
    return subprocess.call([PYTHON, "-m", "otplanner", *arguments])


if __name__ == "__main__":
    sys.exit(main())
