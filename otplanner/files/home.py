"""The user's own folder for settings, recovery copies and the log."""

import os
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    return Path(os.environ.get("OTPLANNER_HOME") or user_data_path("otplanner", appauthor=False))
