"""Set up and run every check: python scripts/check.py [PYTEST ARGS]."""

import os
import subprocess
import sys

from environment import PROGRAMS, ROOT, prepare, provide_qt_libraries, say

CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["lint-imports"],
    ["pytest", "-q", "-n", "2", *sys.argv[1:]],
)


def main() -> int:
    prepare("dev")
    if not provide_qt_libraries():
        return 1
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the tests already run side by side
    failed = []
    for program, *arguments in CHECKS:
        say(f"== {program} {' '.join(arguments)}")
        if subprocess.call([PROGRAMS / program, *arguments], cwd=ROOT):
            failed.append(program)
    if failed:
        say(f"Failed: {', '.join(failed)}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
