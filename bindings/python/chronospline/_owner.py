"""What the classes with a C handle share."""

from collections.abc import Callable
from typing import Generic, NoReturn, Self, TypeVar

from ._library import Handle
from .errors import BusyError

H = TypeVar("H", bound=Handle)


class Owner(Generic[H]):
    """Holds a handle, which is freed with this object, by `close`, or at the end of a `with`."""

    _handle: H
    _free: Callable[[H], None]

    def close(self) -> None:
        """Frees the library's memory now. Objects that were made from this one stay valid."""
        if not self._handle.freed:
            self._free(self._handle)
            self._handle.freed = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled; make another")

    def __repr__(self) -> str:
        try:
            summary = "closed" if self._handle.freed else self._summary()
        except BusyError:
            summary = "at work"
        return f"<{type(self).__name__}: {summary}>"

    def _summary(self) -> str:
        raise NotImplementedError


def expect(value: object, kind: type, name: str) -> None:
    """Refuses an argument of another class."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
