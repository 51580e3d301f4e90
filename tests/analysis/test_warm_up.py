import atexit
import subprocess

import pytest

from otplanner.analysis import warm_up
from otplanner.engine.lattice.compiling import is_first_start
from otplanner.engine.monitor import Monitor


def test_on_a_first_start_a_helper_compiles_all_but_the_sweep(tmp_path, monkeypatch):
    started = []
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(warm_up, "is_first_start", lambda: True)
    monkeypatch.setattr(warm_up, "cores", lambda: 2)
    monkeypatch.setattr(atexit, "register", lambda kill: started.append(kill.__self__))
    warm_up.share_first_compilation(for_search=True)
    assert [helper.wait() for helper in started] == [0]
    made = {path.name.split("-")[0] for path in tmp_path.rglob("*.nbc")}
    assert {"bands.find_edges", "mover._carry", "shipping._count", "walk.walk"} <= made
    assert "sweep.sweep" not in made


def test_once_the_solver_is_compiled_no_helper_starts(monkeypatch):
    warm_up.load_solver(Monitor())
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("a helper was started"))
    warm_up.share_first_compilation()
    assert not is_first_start()
