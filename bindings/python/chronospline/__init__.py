"""Adaptive space-time isogeometric analysis of heat and diffusion, with a guaranteed error bound."""

from . import _raw
from ._options import options
from ._raw import Axes, Event
from .definitions import Definitions
from .errors import (
    BadHandleError,
    BusyError,
    CallbackError,
    CancelledError,
    Error,
    FileError,
    InternalError,
    InvalidInputError,
    LimitExceededError,
    NotConvergedError,
    OutOfOrderError,
    UnsupportedError,
)
from .field import Field
from .geometry import Geometry
from .plotting import Figure, Page
from .problem import Problem
from .records import Cells, Extraction, Functions, Indicators, Marks, Progress, Slab
from .report import History, Report
from .solver import Solver

__all__ = [
    "Axes",
    "BadHandleError",
    "BusyError",
    "CallbackError",
    "CancelledError",
    "Cells",
    "Definitions",
    "Error",
    "Event",
    "Extraction",
    "Field",
    "Figure",
    "FileError",
    "Functions",
    "Geometry",
    "History",
    "Indicators",
    "InternalError",
    "InvalidInputError",
    "LimitExceededError",
    "Marks",
    "NotConvergedError",
    "OutOfOrderError",
    "Page",
    "Problem",
    "Progress",
    "Report",
    "Slab",
    "Solver",
    "UnsupportedError",
    "library_version",
    "live_handles",
    "options",
]


def _dotted(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"


__version__ = _dotted(_raw.CHS_HEADER_VERSION)


def library_version() -> str:
    """The version of the loaded library, which may be newer than this package."""
    return _dotted(_raw.chs_version())


def live_handles() -> int:
    """The number of the library's objects in this process that are not freed, for finding leaks."""
    return _raw.chs_live_handles()
