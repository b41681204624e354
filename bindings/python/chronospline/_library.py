"""Finds and loads the shared library."""

import ctypes
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

_FILES = {"darwin": "libchronospline.dylib", "win32": "chronospline.dll"}
_BUNDLED = Path(__file__).with_name(_FILES.get(sys.platform, "libchronospline.so"))
PATH = os.environ.get("CHRONOSPLINE_LIBRARY") or str(
    _BUNDLED if _BUNDLED.exists() else _BUNDLED.name
)

try:
    # A call through CDLL releases the GIL.
    _library = ctypes.CDLL(PATH)
except OSError as error:
    raise ImportError(
        f"the Chronospline library cannot be loaded: {error}. Install the package with pip, or set "
        f"CHRONOSPLINE_LIBRARY to the path of {_BUNDLED.name}"
    ) from None


def declare(name: str, result: Any, *parameters: Any) -> Callable[..., Any]:
    """The C function of this name, with these types."""
    try:
        function = _library[name]
    except AttributeError:
        raise ImportError(f"{PATH} lacks {name}: it is not this package's library") from None
    function.restype, function.argtypes = result, parameters
    return function


chs_error_message = declare("chs_error_message", ctypes.c_char_p)


def last_message() -> str:
    """Why the last call on this thread failed."""
    return str(chs_error_message(), "utf-8", "replace")


def require_version(version: int) -> None:
    """Fails the import unless the library serves this version, before any newer name is sought."""
    chs_check_version = declare("chs_check_version", ctypes.c_int, ctypes.c_int32)
    if chs_check_version(version) != 0:
        raise ImportError(f"{PATH}: {last_message()}")


class Handle(ctypes.c_void_p):
    """A C handle that frees itself. It owns what C writes into it, so no exception can leak that."""

    free: ClassVar[Callable[..., Any]]
    freed = False

    def __del__(self) -> None:
        # No global is used, because this may run while the interpreter shuts down.
        if not self.freed:
            self.__class__.free(self)
