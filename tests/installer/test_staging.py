import importlib.metadata
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import libraries
import pytest
import runtime
from notices import write_notices
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from pruning import QT_MODULES, UNUSED_SCIPY, is_shipped
from setup_exe import file_lists
from staging import command_program, pinned_requirements
from user_path import changed

from otplanner.values.calendar_words import LANGUAGES
from tests.support.plans import case_path

WINDOWS = {
    "sys_platform": "win32",
    "platform_system": "Windows",
    "os_name": "nt",
    "python_version": "3.13",
    "extra": "",
}


def test_the_pinned_packages_are_just_what_the_program_needs_on_windows():
    needed, waiting = set(), ["otplanner"]
    while waiting:
        for wanted in map(Requirement, importlib.metadata.requires(waiting.pop()) or ()):
            if not wanted.marker or wanted.marker.evaluate(WINDOWS):
                needed.add(canonicalize_name(wanted.name))
                waiting.append(wanted.name)
    assert {canonicalize_name(Requirement(pin).name) for pin in pinned_requirements()} == needed


def test_nothing_that_the_program_loads_is_left_out():
    code = f"""
import importlib, pkgutil, sys, otplanner
for module in pkgutil.walk_packages(otplanner.__path__, "otplanner."):
    module.name.endswith("__main__") or importlib.import_module(module.name)
otplanner.solve(otplanner.load({str(case_path("stock-lost"))!r}))
import scipy.optimize
print(*sys.modules)
"""
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {f"scipy.{name}" for name in UNUSED_SCIPY} & set(loaded)
    optional = {"Test"}  # pyqtgraph does without it
    assert {
        name.removeprefix("PySide6.Qt") for name in loaded if name.startswith("PySide6.Qt") and name.count(".") == 1
    } - optional <= set(QT_MODULES)


@pytest.mark.parametrize(
    ("path", "shipped"),
    [
        ("packages/PySide6/Qt6Widgets.dll", True),
        ("packages/PySide6/plugins/platforms/qwindows.dll", True),
        ("packages/otplanner/resources/guide.md", True),
        ("packages/tzdata/zoneinfo/America/Detroit", True),
        *((f"packages/babel/locale-data/{name}.dat", True) for name in ("root", *LANGUAGES)),
        ("packages/babel/locale-data/de_AT.dat", False),
        ("packages/PySide6/Qt6Network.dll", False),
        ("packages/PySide6/opengl32sw.dll", False),
        ("packages/numpy/_core/tests/test_api.py", False),
        ("packages/otplanner-0.1.0.dist-info/direct_url.json", False),
    ],
)
def test_what_is_shipped(path, shipped):
    assert is_shipped(path) is shipped


def test_the_uninstaller_names_each_file_and_never_empties_a_folder(tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "a" / "b" / "c.py").touch()
    removal = file_lists(tmp_path).partition("!macro RemoveFiles\n")[2].splitlines()
    assert removal[:3] == [r'Delete "$INSTDIR\a\b\c.py"', r'RMDir "$INSTDIR\a\b"', r'RMDir "$INSTDIR\a"']


@pytest.mark.parametrize("folder", ["", "cp313/"])
def test_a_runtime_is_unpacked_from_either_layout(tmp_path, folder):
    with zipfile.ZipFile(tmp_path / "r.zip", "w") as archive:
        archive.writestr(f"{folder}python313._pth", "")
        archive.writestr(f"{folder}python.exe", b"MZ PE\0\0\x64\x86")
    assert runtime.unpack(tmp_path / "r.zip", tmp_path / "runtime") == "3.13"
    assert (tmp_path / "runtime" / "python313._pth").read_text(encoding="ascii").split() == [
        "python313.zip",
        ".",
        r"..\packages",
    ]


def test_a_stand_in_with_another_checksum_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "WORK", tmp_path)
    (tmp_path / "stand-in-runtime.zip").write_bytes(b"something else")
    with pytest.raises(SystemExit, match="checksum"):
        runtime.stand_in()


def test_a_long_path_survives_adding_and_removing():
    path = ";".join(rf"%ROOT%\tool {number}" for number in range(900))
    added = changed(changed(path, r"C:\o\bin", add=True), r"c:\O\bin", add=True)
    assert (added.count("bin"), changed(added, r"C:\o\bin", add=False)) == (1, path)


def test_the_command_is_a_launcher_with_a_script():
    assert b"otplanner.cli" in zipfile.ZipFile(io.BytesIO(command_program(b"MZ"))).read("__main__.py")


def test_the_notices_hold_each_licence(tmp_path, monkeypatch):
    info = tmp_path / "thing-1.0.dist-info"
    (info / "licenses").mkdir(parents=True)
    (info / "sboms").mkdir()
    crate = {"name": "zip", "version": "2", "purl": "pkg:cargo/zip@2", "licenses": [{"expression": "MIT"}]}
    for path, text in (
        ("METADATA", "Name: thing\nVersion: 1.0\n"),
        ("licenses/LICENSE", "thing's terms"),
        ("../LGPL", "lesser terms"),
        ("sboms/a.json", json.dumps({"components": [crate]})),
    ):
        (info / path).write_text(text, encoding="ascii")
    monkeypatch.setattr("notices.GNU_LICENCES", (tmp_path / "LGPL",))
    monkeypatch.setattr("notices.APACHE", tmp_path / "LGPL")
    write_notices(tmp_path, info / "METADATA", tmp_path / "out.txt")
    assert all(
        words in (tmp_path / "out.txt").read_text(encoding="utf-8")
        for words in ("thing 1.0", "thing's terms", "lesser terms", "zip 2 (MIT)")
    )


def test_a_library_that_only_another_package_carries_counts_as_missing():
    imports = {
        Path("packages/numba/_helper.pyd"): ["MSVCP140.dll", "KERNEL32.dll"],
        Path("packages/Qt/msvcp140.dll"): [],
    }
    assert list(libraries.missing(imports)) == [f"MSVCP140.dll, for {Path('packages/numba/_helper.pyd')}"]
    assert not list(libraries.missing(imports | {Path("runtime/msvcp140.dll"): []}))
