import json

import pytest

import otplanner
from otplanner.cli import main
from tests.support.files import text_file
from tests.support.plans import case_path


@pytest.fixture
def run(tmp_path, capsys):
    """Gives the new plan, or the error text if nothing was written."""

    def run(file, *options, table="demands", plan=None):
        output = tmp_path / "new.otplan"
        output.unlink(missing_ok=True)
        file = text_file(tmp_path / "table.csv", file) if isinstance(file, str) else file
        status = main(["import", str(plan or case_path("nights")), table, str(file), "-o", str(output), *options])
        assert (status, output.exists()) in ((0, True), (2, False))
        return otplanner.load(output) if output.exists() else capsys.readouterr().err

    return run


@pytest.fixture
def fit(tmp_path, capsys):
    def fit(log, *options):
        log = text_file(tmp_path / "log.csv", log) if isinstance(log, str) else log
        status = main(["fit", str(log), *options])
        assert main(["fit", str(log), "--json", *options]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out[printed.out.index("{\n") :])

    return fit
