"""Fleet Placement Planner's Python API. The names here are public; the modules behind them are not."""

import importlib.util
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fpp_core.api import *  # noqa: F403
else:
    # The API loads on first use, so that a command or a child process pays only for its own part.

    def __getattr__(name: str) -> object:
        if name == "__all__" or not (name.startswith("_") or importlib.util.find_spec(f"{__name__}.{name}")):
            api = importlib.import_module(f"{__name__}.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__getattr__("__all__")})
