"""Names for use in formulas."""

import os

from numpy.typing import ArrayLike

from . import _raw as raw
from ._owner import Owner


class Definitions(Owner[raw.chs_definitions]):
    """Named constants, formulas and tables of measured data, for `Field(formula, definitions)`.

    A name is defined once, and before it is used. Unlike a callable, a table keeps the bound
    guaranteed with no assumption on the data.
    """

    _free = staticmethod(raw.chs_definitions_free)

    def __init__(self, /, **constants: float | str) -> None:
        """Definitions that start with `constants`, as for `add`."""
        self._handle = raw.chs_definitions_new()
        self._names: list[str] = []
        self.add(**constants)

    def add(self, /, **constants: float | str) -> None:
        """Names numbers and formulas, in order. If one is refused, those before it stay."""
        for name, value in constants.items():
            if isinstance(value, str):
                raw.chs_definitions_add_formula(self._handle, name, value)
            else:
                raw.chs_definitions_add_constant(self._handle, name, value)
            self._names.append(name)

    def add_table(
        self, name: str, arguments: ArrayLike, values: ArrayLike, interpolation: str = "linear"
    ) -> None:
        """Names a function of one argument, which is "linear", "step" or "smooth" between rows.

        The arguments increase; one that comes twice is a jump.
        """
        raw.chs_definitions_add_table(self._handle, name, arguments, values, interpolation)
        self._names.append(name)

    def read_tables(
        self,
        name: str,
        path: str | os.PathLike[str],
        column: str = "",
        interpolation: str = "linear",
    ) -> None:
        """Names the tables of a CSV file, or only the one with the heading `column`.

        One column of values is called `name`; each of several, `name_heading` in lower case.
        """
        raw.chs_definitions_read_tables(self._handle, name, os.fspath(path), column, interpolation)
        self._names.append(name)

    def _summary(self) -> str:
        return ", ".join(self._names) or "none"
