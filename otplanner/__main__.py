import sys

from otplanner.startup.failure import guarded


def _main() -> int:
    from otplanner.cli import main

    return main()


sys.exit(guarded(_main) if sys.stderr is None else _main())
