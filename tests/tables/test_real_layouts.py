"""Small made-up files in the layouts of real exports. Each is read rightly, or asked about by name."""

import json
from pathlib import Path

import pytest

from otplanner.cli import main

FOLDER = Path(__file__).parent.parent / "imports"
CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_layout(name, tmp_path, capsys):
    case, written = CASES[name], tmp_path / "new.otplan"
    command = [word.format(file=FOLDER / name, folder=FOLDER) for word in case["command"]]
    status = main([*command, *(["--json"] if command[0] == "fit" else ["-o", str(written)])])
    said = capsys.readouterr()
    if "or_ask" in case:
        assert (status, case["or_ask"] in said.err.replace(name, "")) == (2, True), said
        return
    assert status == 0, said.err
    if command[0] == "fit":
        found = (fit := json.loads(said.out)) | fit["machine"]
    else:
        rows = json.loads(written.read_text(encoding="utf-8"))[command[2]]
        found = {"rows": len(rows), "pieces": sum(row["quantity"] for row in rows)}
        found["first_due"] = min(row.get("due", "")[:10] for row in rows)
    for key, right in case["right"].items():
        assert found[key] == (right if isinstance(right, str) else pytest.approx(right, rel=0.001)), key
