"""When overtime pays on a machine that breaks down. The names in `public` are the whole library.

They are loaded on first use, so that a start that fails for want of a library can still say so.
"""

import importlib.util
from typing import TYPE_CHECKING

from otplanner.version import __version__ as __version__

if TYPE_CHECKING:
    from otplanner.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        is_module = importlib.util.find_spec(f"{__name__}.{name}") is not None
        if not is_module and (name == "__all__" or not name.startswith("_")):
            public = importlib.import_module("otplanner.public")
            globals().update(
                {each: getattr(public, each) for each in public.__all__}, __all__=[*public.__all__, "__version__"]
            )
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __getattr__("__all__")
