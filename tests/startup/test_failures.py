import json
import os
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from otplanner.cli import main
from otplanner.startup import requirements
from tests.support.plans import case_data

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("library", ["numpy", "PySide6"])
def test_a_broken_library_leaves_a_log_even_with_no_console(tmp_path, library):
    (tmp_path / f"{library}.py").write_text("raise ImportError('DLL load failed')", encoding="ascii")
    code = "import runpy, sys; sys.stderr = None; runpy.run_module('otplanner', run_name='__main__')"
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "OTPLANNER_HOME": str(tmp_path / "home")}
    assert subprocess.run([sys.executable, "-c", code], env=environment, check=False).returncode == 1
    assert "DLL load failed" in (tmp_path / "home" / "otplanner.log").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="Windows has all that Qt needs")
def test_missing_system_libraries_are_named_by_their_packages(monkeypatch, capsys):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(requirements, "_loads", lambda library: library not in ("libEGL.so.1", "libxcb-icccm.so.4"))
    assert main([]) == 2
    assert "apt-get install libegl1 libxcb-icccm4" in capsys.readouterr().err


def test_redirected_output_keeps_its_letters_whatever_the_code_page(tmp_path):
    (tmp_path / "p.otplan").write_text(json.dumps(case_data("truck", name="Łódź")), encoding="utf-8")
    code = "import sys; sys.stdout.reconfigure(encoding='cp1252'); from otplanner.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", code, "solve", tmp_path / "p.otplan"], capture_output=True, check=True)
    assert done.stdout.decode().startswith("Łódź")


@pytest.mark.parametrize("number", [22, 32])
def test_a_closed_pipe_is_no_error_on_windows_or_linux(tmp_path, monkeypatch, number):
    with (tmp_path / "out").open("w", encoding="utf-8") as file:

        class Closed:
            fileno = file.fileno

            def write(self, text):
                raise OSError(number, "closed")

        monkeypatch.setattr(sys, "stdout", Closed())
        assert main(["fit", str(ROOT / "tests" / "imports" / "stops-utc.csv")]) == 0


def test_the_scripts_and_the_package_name_the_same_pythons(monkeypatch):
    script = runpy.run_path(str(ROOT / "scripts" / "environment.py"))
    (_, first), (_, last) = script["PYTHONS"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["requires-python"] == f">=3.{first},<3.{last + 1}"
    monkeypatch.setattr(sys, "version_info", (3, 15, 0))
    with pytest.raises(SystemExit, match=r"3\.11 to 3\.14, and this is 3\.15"):
        script["prepare"]()


def test_a_library_that_the_commands_need_is_told_of_too(tmp_path):
    (tmp_path / "pydantic.py").write_text("raise ImportError('half deleted')", encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "OTPLANNER_HOME": str(tmp_path)}
    command = [sys.executable, "-m", "otplanner", "--help"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, "Traceback" in done.stderr, "Install it again" in done.stderr) == (1, False, True)
    assert "half deleted" in (tmp_path / "otplanner.log").read_text(encoding="utf-8")
