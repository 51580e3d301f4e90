"""The `otplanner` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from otplanner.analysis.solution import solve
from otplanner.files.errors import FileError
from otplanner.files.plan_file import load
from otplanner.plan.problems import PlanError
from otplanner.report.result_json import result_json
from otplanner.report.summary import summary_text
from otplanner.version import __version__

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console lacks letters of some names
    parser, commands = _parser()
    if not arguments or (len(arguments) == 1 and arguments[0] not in commands and arguments[0][:1] != "-"):
        return _window(Path(arguments[0]) if arguments else None)
    options = parser.parse_args(arguments)
    try:
        print(options.run(options), flush=True)
    except PlanError as error:
        print(PlanError(error.problems, error.source or str(options.plan)), file=sys.stderr)
        return BAD_INPUT
    except FileError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(
        prog="otplanner",
        usage="otplanner [PLAN]\n       otplanner COMMAND ...",
        description="When overtime pays on a machine that breaks down. With no command, opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"otplanner {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="otplanner")
    command = commands.add_parser("solve", help="overtime advice and the shipments at risk")
    command.add_argument("plan", type=Path, metavar="PLAN")
    command.add_argument("--json", action="store_true", help="print every figure, for other programs")
    command.set_defaults(run=_solve)
    return parser, list(commands.choices)


def _solve(options: argparse.Namespace) -> str:
    result = solve(load(options.plan))
    return json.dumps(result_json(result), indent=1, allow_nan=False) if options.json else summary_text(result)


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def _window(path: Path | None) -> int:
    if not has_display():
        print("There is no display for the window. `otplanner solve PLAN` prints the advice.", file=sys.stderr)
        return BAD_INPUT
    from otplanner.gui.app import run  # the other commands must work without Qt

    return run(path)
