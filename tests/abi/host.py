"""The library as a C host sees it: each function of the header, with no check on this side."""

import ctypes
import mmap
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import header

API = header.read()
STATUSES = {each.value: each.name.removeprefix("CHS_") for each in API.enums["chs_status"].members}
NUMBERS: dict[str, Any] = {
    "char": ctypes.c_ubyte,
    "double": ctypes.c_double,
    "size_t": ctypes.c_size_t,
    "int32_t": ctypes.c_int32,
    "int64_t": ctypes.c_int64,
}

_LIBRARY = ctypes.CDLL(os.environ["CHRONOSPLINE_LIBRARY"])
_PROTECT = ctypes.CDLL(None).mprotect
_PROTECT.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int]


class Buffer:
    """An array that ends at a forbidden page, so that any access past its end is a crash."""

    def __init__(self, base: str, values: Sequence[float]) -> None:
        self.base = base
        array = NUMBERS.get(base, ctypes.c_size_t) * len(values)
        size = ctypes.sizeof(array)
        end = (size // mmap.PAGESIZE + 1) * mmap.PAGESIZE
        self.values = array.from_buffer(mmap.mmap(-1, end + mmap.PAGESIZE), end - size)
        self.values[:] = values
        self.address = ctypes.addressof(self.values)
        assert _PROTECT(self.address + size, mmap.PAGESIZE, 0) == 0
        self._as_parameter_ = ctypes.c_void_p(self.address)


def _c_type(type_: header.Type) -> Any:
    if type_.pointers or type_.base in API.callbacks:
        return ctypes.c_void_p
    return ctypes.c_int if type_.base in API.enums else NUMBERS.get(type_.base)


def _prototype(function: header.Function) -> Any:
    parameters = (_c_type(each.type) for each in function.parameters)
    return ctypes.CFUNCTYPE(_c_type(function.result), *parameters)


FUNCTIONS = {name: _prototype(each)((name, _LIBRARY)) for name, each in API.functions.items()}


def callback(type_: str, body: Callable[..., int]) -> Any:
    """A C function of one of the header's callback types."""
    return _prototype(API.callbacks[type_])(body)


def message() -> str:
    """The message of this thread's last failure."""
    return ctypes.string_at(FUNCTIONS["chs_error_message"]()).decode()


def call(function: header.Function, arguments: Mapping[str, Any]) -> str:
    """Calls a function with its arguments by name, and gives the name of its status."""
    return STATUSES[FUNCTIONS[function.name](*(arguments[p.name] for p in function.parameters))]


def succeed(name: str, *arguments: Any) -> None:
    """Makes a call that must succeed."""
    assert STATUSES[FUNCTIONS[name](*arguments)] == "OK", f"{name}: {message()}"


def fetch(name: str, *arguments: Any) -> int | None:
    """The handle or size that a call writes to its last parameter, or None if it fails."""
    result = ctypes.c_size_t()
    return None if FUNCTIONS[name](*arguments, ctypes.byref(result)) else result.value
