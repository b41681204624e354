"""Turns Python values into C arguments, and refuses those that would change on the way."""

import ctypes
import operator
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Handle
from .errors import InvalidInputError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

_POINTERS: dict[str, Any] = {
    "f": ctypes.POINTER(ctypes.c_double),
    "i": ctypes.POINTER(ctypes.c_int64),
}


def _array(values: ArrayLike, name: str, kinds: str, expected: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InvalidInputError(f"{name} must have rows of equal length") from None
    # An empty list has no type of its own.
    if array.size and array.dtype.kind not in kinds:
        found = type(array.flat[0]).__name__
        raise TypeError(f"{name} must be {expected}, not {found}")
    return array


def floats(values: ArrayLike, name: str) -> Floats:
    """Real numbers in C order, copied only if need be."""
    return np.asarray(_array(values, name, "biuf", "real numbers"), np.float64, order="C")


def integers(values: ArrayLike, name: str) -> Integers:
    """Integers in C order. A mask of booleans is not taken for the numbers 0 and 1."""
    return np.asarray(_array(values, name, "iu", "integers"), np.int64, order="C")


def span(array: Floats | Integers) -> tuple[object, int]:
    """The pointer, which keeps the array alive, and the length of an array in C order."""
    return array.ctypes.data_as(_POINTERS[array.dtype.kind]), array.size


def view(pointer: Any, length: int) -> NDArray[Any]:
    """An array of the library, which is valid until the callback returns."""
    if length == 0:
        return np.empty(0, pointer._type_)
    # Unlike a ctypes array, this makes no new type for each length.
    memory = ctypes.cast(pointer, ctypes.POINTER(_Memory)).contents
    return np.frombuffer(memory, pointer._type_, length)


_Memory = ctypes.c_char * (2 ** (8 * ctypes.sizeof(ctypes.c_size_t) - 2))


def handles(items: Sequence[Handle], kind: type[Handle]) -> tuple[object, int]:
    """The pointer and the length of an array of handles."""
    return (kind * len(items))(*items), len(items)


def number(value: float, name: str) -> float:
    """One real number."""
    array = floats(value, name)
    if array.ndim:
        raise TypeError(f"{name} must be one number, not an array")
    return float(array)


def integer(value: int, name: str, kind: type[Any]) -> int:
    """An integer that the C type `kind` can hold."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if kind(whole).value != whole:
        raise InvalidInputError(f"{name} cannot be {whole}")
    return whole


def text(value: str, name: str) -> bytes:
    """Text in UTF-8."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    if "\0" in value:
        raise InvalidInputError(f"{name} has a zero character")
    return value.encode()
