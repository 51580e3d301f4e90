import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")  # compiled code checks none in use
os.environ.setdefault("NUMBA_OPT", "1")

pytest_plugins = ["tests.support.window_fixtures"]

# Seeded, so a run in CI can be repeated. `--hypothesis-profile thorough` searches further.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=15, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=300)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help="run the stress tests at their full length")


@pytest.fixture
def full(request):
    return request.config.getoption("--full")
