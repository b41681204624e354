"""Scalar functions of space and time."""

import numbers
from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _convert as convert
from . import _raw as raw
from ._calls import Callback, dispatch
from ._owner import Owner, expect
from .definitions import Definitions
from .errors import CallbackError, InvalidInputError

FieldLike: TypeAlias = float | str | Callable[..., ArrayLike]

_DISPATCH = raw.chs_field_fn(dispatch)


class Field(Owner[raw.chs_field]):
    """A number, a formula in `x`, `y`, `z` and `t`, or a callable. It never changes.

    A formula may use the names in `definitions`.

    A callable gets one array per coordinate and then the times, as `f(x, y, t)` in 2D, and returns
    an array of that shape or one number. It runs on the thread that called the solver.

    A callable can only be sampled. `feature_length` and `feature_duration`, the size of its
    smallest feature in space and in time, say how densely. Without them the bound is an estimate.
    """

    _free = staticmethod(raw.chs_field_free)

    def __init__(
        self,
        function: FieldLike,
        definitions: Definitions | None = None,
        *,
        feature_length: float | None = None,
        feature_duration: float | None = None,
    ) -> None:
        self._function = function
        self._callback = None
        if definitions is not None and not isinstance(function, str):
            raise InvalidInputError("only a formula takes definitions")
        if callable(function):
            self._callback = Callback(_in_batches(function))
            sizes = feature_length or 0, feature_duration or 0
            self._handle = raw.chs_field_callback(_DISPATCH, self._callback.user, None, 0, *sizes)
        elif (feature_length, feature_duration) != (None, None):
            raise InvalidInputError("only a callable takes the size of its features")
        elif isinstance(function, str) and definitions is not None:
            expect(definitions, Definitions, "definitions")
            self._handle = raw.chs_field_formula_with(function, definitions._handle)
        elif isinstance(function, str):
            self._handle = raw.chs_field_formula(function)
        elif isinstance(function, numbers.Real):
            self._handle = raw.chs_field_constant(float(function))
        else:
            found = type(function).__name__
            raise TypeError(f"a field is a number, a formula or a callable, not {found}")

    def _summary(self) -> str:
        return repr(self._function)


def _in_batches(function: Callable[..., ArrayLike]) -> Callable[..., None]:
    name = f"the result of {getattr(function, '__name__', 'a callable')}"

    def compute(count: int, dimension: int, x: Any, t: Any, values: Any) -> None:
        # These are copies, because the callable may keep them.
        coordinates = convert.view(x, count * dimension).reshape(count, dimension).T.copy()
        result = convert.floats(function(*coordinates, convert.view(t, count).copy()), name)
        if result.shape not in ((), (count,)):
            raise CallbackError(f"{name} must have the shape {(count,)}, not {result.shape}")
        convert.view(values, count)[:] = result

    return compute
