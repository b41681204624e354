"""Carries failures out of the library, and exceptions and signals across it.

No exception may leave a callback. So it is parked with the running call, the callback reports
failure, and the call raises it again. Every callback runs on the thread that made the call.
"""

import ctypes
import functools
import itertools
import signal
import threading
import weakref
from collections.abc import Callable
from types import FrameType
from typing import Any

from ._library import last_message
from .errors import Error

_ERRORS = {kind.status: kind for kind in Error.__subclasses__()}
# The signals whose handlers commonly raise: Ctrl-C, a request to exit, and a timeout.
_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGALRM") if hasattr(signal, n)]

_Handler = Callable[[int, FrameType | None], Any]


class _Call:
    """A call into the library that has not returned."""

    error: BaseException | None = None
    may_raise = True

    def park(self, error: BaseException) -> None:
        if self.error is None or not isinstance(error, Exception):
            self.error = error

    def on_signal(self, handler: _Handler, number: int, frame: FrameType | None) -> None:
        # Python runs a pending handler as it enters a callback, ahead of any `try`, and ctypes
        # would drop what that raises.
        try:
            handler(number, frame)
        except BaseException as error:
            if self.may_raise:
                raise
            self.park(error)


class _Thread(threading.local):
    call: _Call | None = None


_thread = _Thread()


def check(status: int) -> None:
    """Raises the exception for a status other than CHS_OK."""
    if status != 0:
        raise _ERRORS.get(status, Error)(last_message())


def call(function: Callable[..., Any], *arguments: object) -> None:
    """Calls a C function that gives a status, and that may run callbacks."""
    this, outer, handlers = _Call(), _thread.call, {}
    try:
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    handlers[number] = handler
                    signal.signal(number, functools.partial(this.on_signal, handler))
        _thread.call, this.may_raise = this, False
        status = function(*arguments)
        this.may_raise = True
        if this.error is not None:
            raise this.error
        check(status)
    finally:
        # The error's traceback holds this frame, so keeping it would make a cycle.
        _thread.call, this.may_raise, this.error = outer, True, None
        for number, handler in handlers.items():
            signal.signal(number, handler)


def call_for_text(function: Callable[..., Any], *arguments: object) -> str:
    """Calls a C function whose last parameters are `buffer`, `capacity` and `length`."""
    length = ctypes.c_size_t()
    call(function, *arguments, None, 0, ctypes.byref(length))
    buffer = ctypes.create_string_buffer(length.value + 1)
    call(function, *arguments, buffer, len(buffer), ctypes.byref(length))
    return buffer.value.decode()


class Callback:
    """A callable that C knows by the number `user`, for as long as Python holds this object.

    The library holds no reference of its own. So a callable may refer to its own solver, and the
    garbage collector still frees both.
    """

    _numbers = itertools.count(1)

    def __init__(self, function: Callable[..., bool | None]) -> None:
        """`function` gets the C callback's arguments after `user`, and returns True to stop."""
        self.function, self.user = function, next(self._numbers)
        _callbacks[self.user] = self


_callbacks: weakref.WeakValueDictionary[int, Callback] = weakref.WeakValueDictionary()


def dispatch(user: int, *arguments: object) -> int:
    """The body of every C callback."""
    this = _thread.call
    if this is None or this.error is not None:
        return 1
    try:
        try:
            this.may_raise = True
            return 1 if _callbacks[user].function(*arguments) else 0
        finally:
            this.may_raise = False
    except BaseException as error:  # noqa: BLE001 - `call` raises it again
        this.park(error)
        return 1
