"""The exceptions: one class per status of the C API, each also the built-in one that fits."""

from typing import ClassVar


class Error(Exception):
    """A failure of the library. The call has left its objects as they were."""

    status: ClassVar[int | None] = None
    """The `chs_status`; None for a code that is newer than this package."""


class InvalidInputError(Error, ValueError):
    """An argument, option, formula or file content is wrong."""

    status = 1


class UnsupportedError(Error, NotImplementedError):
    """The input is valid, but this build of the library cannot do what it asks."""

    status = 2


class FileError(Error, OSError):
    """A file could not be read or written."""

    status = 3


class OutOfOrderError(Error, RuntimeError):
    """The call needs a result that has not been computed."""

    status = 4


class CallbackError(Error, ValueError):
    """A callable gave a value that is not finite. An exception in it comes back as it was."""

    status = 5


class NotConvergedError(Error, ArithmeticError):
    """A linear solve broke down or did not reach its tolerance. Finished steps are kept."""

    status = 6


class LimitExceededError(Error):
    """The input or the run is past one of the documented limits."""

    status = 7


class CancelledError(Error):
    """The progress callable or the interrupt hook asked to stop. Finished steps are kept."""

    status = 8


class BadHandleError(Error, ValueError):
    """The object was closed."""

    status = 9


class BusyError(Error, RuntimeError):
    """The object is in use: by the call that is running this callable, or on another thread."""

    status = 10


class InternalError(Error):
    """A fault of the library. Please report it with its message."""

    status = 11
