"""The `otplanner` command: its arguments and exit status."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from otplanner.analysis.floor import REPAIRS
from otplanner.analysis.simulation import USUAL_PATHS
from otplanner.files.errors import FileError
from otplanner.plan.problems import PlanError
from otplanner.version import __version__

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console lacks letters of some names
    parser, names = _parser()
    if not arguments or (len(arguments) == 1 and arguments[0] not in names and arguments[0][:1] != "-"):
        return _window(Path(arguments[0]) if arguments else None)
    options = parser.parse_args(arguments)
    from otplanner import commands  # the window starts sooner without it

    try:
        print(getattr(commands, options.command)(options), flush=True)
    except PlanError as error:
        print(PlanError(error.problems, error.source or str(options.plan)), file=sys.stderr)
        return BAD_INPUT
    except FileError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(
        prog="otplanner",
        usage="otplanner [PLAN]\n       otplanner COMMAND ...",
        description="When overtime pays on a machine that breaks down. With no command, opens the window.",
        allow_abbrev=False,  # a later flag must not break a program that shortened an earlier one
    )
    parser.add_argument("--version", action="version", version=f"otplanner {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="otplanner")
    _command(commands, "solve", "solve_plan", "overtime advice and the shipments at risk")
    simulate = _command(commands, "simulate", "simulate_plan", "check the advice by playing the plan many times")
    simulate.add_argument("--paths", type=int, default=USUAL_PATHS, metavar="N", help="how many times (%(default)s)")
    simulate.add_argument("--seed", type=int, default=1, metavar="N", help="of the random numbers (%(default)s)")
    simulate.add_argument("--repairs", choices=REPAIRS, default=REPAIRS[0], help="how repair times vary (%(default)s)")
    analyze = commands.add_parser("analyze", help="what-if questions")
    analyses = analyze.add_subparsers(title="analyses", metavar="ANALYSIS", required=True)
    static = _command(analyses, "static", "analyze_static", "commit to all overtime now, or wait")
    static.add_argument(
        "--book", type=_booking, action="append", metavar="ID=MINUTES", help="price your own choice too"
    )
    reschedule = _command(analyses, "reschedule", "analyze_reschedule", "cut runs short or get ahead")
    reschedule.add_argument("--improve", type=Path, metavar="NEW_PLAN", help="make every move that pays, and save it")
    _command(
        analyses, "prices", "analyze_prices", "what minutes, limits and notice are worth, and which figures matter"
    )
    _command(analyses, "scenarios", "analyze_scenarios", "the plan beside its saved scenarios")
    _command(analyses, "horizon", "analyze_horizon", "whether the advice depends on where the plan ends")
    return parser, list(commands.choices)


def _command(group: Any, name: str, function: str, summary: str) -> argparse.ArgumentParser:
    command: argparse.ArgumentParser = group.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    command.add_argument("plan", type=Path, metavar="PLAN")
    command.add_argument("--json", action="store_true", help="print every figure, for other programs")
    command.set_defaults(command=function)
    return command


def _booking(text: str) -> tuple[str, float]:
    name, _, minutes = text.rpartition("=")
    try:
        return name, float(minutes)
    except ValueError:
        raise argparse.ArgumentTypeError("give an overtime id and its minutes, such as Saturday=240") from None


def _window(path: Path | None) -> int:
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in displays):
        print("There is no display for the window. `otplanner solve PLAN` prints the advice.", file=sys.stderr)
        return BAD_INPUT
    from otplanner.gui.app import run  # the other commands must work without Qt

    return run(path)
