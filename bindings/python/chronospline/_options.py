"""Options as keyword arguments."""

import difflib
import functools
from typing import TypeAlias

from numpy.typing import ArrayLike

from . import _convert as convert
from . import _raw as raw
from .errors import InvalidInputError

Option: TypeAlias = str | ArrayLike

# The sections whose name a keyword may leave out.
_EVERYDAY = ("run", "splines", "adapt")


def options() -> dict[str, str]:
    """The key of every option, with its meaning and its default."""
    indices = range(raw.chs_option_count())
    return {raw.chs_option_key(index): raw.chs_option_meaning(index) for index in indices}


@functools.cache
def _keys() -> dict[str, str]:
    keys = list(options())
    spelt = {key.replace(".", "_"): key for key in keys}
    for section in _EVERYDAY:
        spelt |= {key.partition(".")[2]: key for key in keys if key.startswith(f"{section}.")}
    return spelt


def key_of(keyword: str) -> str:
    """The option's key for a keyword such as `degree`, `solver_method` or `solver.method`."""
    if "." in keyword:
        return keyword
    if keyword not in _keys():
        near = [other for other in _keys() if other.endswith(f"_{keyword}")]
        near = near or difflib.get_close_matches(keyword, _keys(), n=1)
        hint = f'; did you mean "{near[0]}"?' if near else ""
        raise InvalidInputError(f'there is no option "{keyword}"{hint}')
    return _keys()[keyword]


def set_option(solver: raw.chs_solver, key: str, value: Option) -> None:
    """Sets an option to a choice, a number or flag, or an array."""
    if isinstance(value, str):
        raw.chs_solver_set_option_text(solver, key, value)
    elif (numbers := convert.floats(value, key)).ndim == 0:
        raw.chs_solver_set_option(solver, key, float(numbers))
    else:
        raw.chs_solver_set_option_array(solver, key, numbers)
