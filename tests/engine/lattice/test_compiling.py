"""The cache of compiled code, each time in a Python of its own."""

import os
import subprocess
import sys

import pytest

from tests.support.plans import case_path

MIX = """
import numpy as np
from otplanner.engine.lattice.kernel import mixing_of
print(round(mixing_of(np.ones((1, 1)), np.zeros((1, 1)))[0, 0, 0], 3), bool(mixing_of.dispatcher.stats.cache_hits))
"""


def run(code, cache, *arguments):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "NUMBA_BOUNDSCHECK": "0"}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout.split()


def test_the_cache_is_used_and_a_damaged_one_is_made_again(tmp_path):
    assert run(MIX, tmp_path) == ["0.667", "False"]
    (code,) = tmp_path.rglob("*.nbc")
    content = bytearray(code.read_bytes())
    content[1000:1200] = bytes(200)
    code.write_bytes(content)
    assert run(MIX, tmp_path) == ["0.667", "False"]
    assert run(MIX, tmp_path) == ["0.667", "True"]


def test_a_cache_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert run(MIX, tmp_path / "file" / "cache") == ["0.667", "False"]


@pytest.mark.parametrize("command", ["--help", "import {plan} parts {parts} -o {new}", "fit {log} --json"])
def test_commands_that_solve_nothing_do_not_load_numba(tmp_path, command):
    (tmp_path / "parts.csv").write_text("Part,Rate\nBracket,100\n", encoding="utf-8")
    stops = "".join(f"2027-04-05 0{hour}:00,{hour + 3}\n" for hour in range(9))
    (tmp_path / "log.csv").write_text(f"Start,Duration (min)\n{stops}", encoding="utf-8")
    paths = {"plan": case_path("truck"), "parts": tmp_path / "parts.csv", "log": tmp_path / "log.csv"}
    code = "import atexit, sys; atexit.register(lambda: print('numba' in sys.modules))\n"
    code += "from otplanner.cli import main; sys.exit(main())"
    arguments = [word.format(new=tmp_path / "new.otplan", **paths) for word in command.split()]
    assert run(code, tmp_path, *arguments)[-1] == "False"
