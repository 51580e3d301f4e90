import errno
import os

import pytest

import otplanner
from otplanner.files.disk import write_bytes
from otplanner.files.resources import examples
from tests.support.plans import case_path

NIGHTS = otplanner.load(case_path("nights"))


@pytest.fixture
def saved(tmp_path):
    otplanner.save(NIGHTS, tmp_path / "plan.otplan")
    return tmp_path / "plan.otplan"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_a_file_saved_by_notepad_opens(saved, encoding):
    saved.write_bytes(saved.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert otplanner.load(saved) == NIGHTS


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:400].encode(), "breaks off"),
        (lambda text: b"", "empty"),
        (lambda text: text.encode("cp1252"), "Line 9 is not UTF-8"),
        (lambda text: text.replace('"mttr": 9', '"mttr": 9, "mttr": 90').encode(), '"mttr" stands twice'),
        (lambda text: text.replace('"mttr": 9', '"mttr": 9,').encode(), "Line 7, column"),
        (lambda text: text.replace('"mttr": 9', '"mttr": ' + "9" * 5000).encode(), "machine, mttr"),
        (lambda text: b"[" * 100_000, "nested too deeply"),
        (lambda text: b"[1]", "not an otplanner plan"),
    ],
)
def test_a_spoiled_file_is_refused_with_its_name(saved, spoil, words):
    saved.write_bytes(spoil(saved.read_text(encoding="utf-8")))
    with pytest.raises(otplanner.PlanError, match=words) as caught:
        otplanner.load(saved)
    assert str(saved) in str(caught.value)


def test_a_full_disk_leaves_the_old_file_whole(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(otplanner.FileError, match="Free some space"):
        write_bytes(saved, b"new")
    assert otplanner.load(saved) == NIGHTS
    assert list(saved.parent.iterdir()) == [saved]


def test_the_backup_holds_the_last_different_version(saved):
    for _ in range(2):
        write_bytes(saved, b"new", backup=True)
    assert otplanner.load(f"{saved}.bak") == NIGHTS


def test_every_example_solves():
    assert examples()
    assert all(otplanner.solve(otplanner.load(path)).expected_cost > 0 for path in examples())
