"""Capacities and factors from columns in memory, under the rules for files."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, column, refuse_unknown
from ._keys import Keys
from .errors import InputError, _warn

_MISSING_WORDS = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none"])


class ValueOptions(TypedDict, total=False):
    """How the values of a graph or a frame are found.

    `capacity` and `factor` name the attribute or column, if it is not called that. `loss` names one
    that is 1 - factor. Without capacities edges are unlimited and the supply is 1; without factors
    nothing is lost. A missing value is an error unless `default_capacity` or `default_factor`
    fills it, and so is a factor above 1 unless `allow_gains` is true.
    """

    capacity: Hashable
    factor: Hashable
    loss: Hashable
    default_capacity: float | None
    default_factor: float | None
    allow_gains: bool


@dataclass(frozen=True)
class Values:
    """Each is a column, one number for all edges, or `None`."""

    capacities: Any
    factors: Any
    losses: Any
    options: ValueOptions

    @classmethod
    def find(
        cls, names: Iterable[Hashable], get: Callable[[Any], Any], options: ValueOptions
    ) -> "Values":
        """Choose among the attributes or columns with these `names`."""
        refuse_unknown(options, ValueOptions.__annotations__)
        names = list(names)
        capacity = find_name(names, "capacity", options.get("capacity"), ["capacity"])
        loss = find_name(names, "loss", options.get("loss"), [])
        if loss is not None and options.get("factor") is not None:
            raise InputError("give factor or loss, not both")
        usual = ["factor"] if loss is None else []
        factor = find_name(names, "factor", options.get("factor"), usual)
        unused = [name for name in names if name not in (capacity, factor, loss)]
        lacking = []
        if capacity is None and options.get("default_capacity") is None:
            lacking.append("capacity")
        if factor is None and loss is None and options.get("default_factor") is None:
            lacking.append("factor")
            if (name := find_name(unused, "loss", None, ["loss"])) is not None:
                raise InputError(
                    f"{name!r} could be the share lost or the share kept; "
                    f"pass loss={name!r} or factor={name!r}"
                )
        if unused:
            _warn(*(f"there is no {it}, and {unused} go unused; {it}= names one" for it in lacking))
        chosen = (None if name is None else get(name) for name in (capacity, factor, loss))
        return cls(next(chosen), next(chosen), next(chosen), options)

    def has_capacities(self) -> bool:
        return self.capacities is not None or self.options.get("default_capacity") is not None

    def checked(self, edges: Keys) -> tuple[Floats, Floats]:
        """The capacity and the factor of each edge."""
        kept = self.factors if self.losses is None else 1 - floats("loss", self.losses, edges)
        capacities = _filled(
            "capacity", self.capacities, self.options.get("default_capacity"), edges
        )
        factors = _filled("factor", kept, self.options.get("default_factor"), edges)
        if len(edges):
            largest = factors.max()
            if capacities.min() < 0:
                raise _fault("capacity", capacities, capacities < 0, edges, "it is 0 or more")
            if factors.min() < 0 or largest == math.inf:
                is_wrong = (factors < 0) | np.isinf(factors)
                raise _fault("factor", factors, is_wrong, edges, "it is finite and 0 or more")
            if largest > 1 and not self.options.get("allow_gains"):
                raise _fault("factor", factors, factors > 1, edges, "that needs allow_gains=True")
        return capacities, factors


def find_name(names: list[Hashable], role: str, chosen: Hashable, usual: list[str]) -> Hashable:
    """The name that was chosen, or else the first of the `usual` ones in any letter case."""
    if chosen is not None:
        candidates = [[name for name in names if name == chosen]]
        if not candidates[0]:
            raise InputError(f"there is no {chosen!r} to be the {role}; there are {names}")
    else:
        candidates = [[name for name in names if str(name).strip().lower() == it] for it in usual]
    found = next(filter(None, candidates), [None])
    if len(found) > 1:
        raise InputError(f"{found} could each be the {role}")
    return found[0]


def is_missing(value: object) -> bool:
    """Whether it is `None`, or any library's "not a number"."""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return isinstance(value, float | np.floating | np.datetime64) and bool(value != value)


def floats(role: str, values: Any, places: Sequence[Hashable]) -> Floats:
    """One float for each of `places`, and NaN where it is missing."""
    is_one = np.isscalar(values) or getattr(values, "ndim", None) == 0
    array = np.asarray(values).reshape(1) if is_one else column(values)
    if not is_one and len(array) != len(places):
        raise InputError(f"there are {len(array)} {role} values, where {len(places)} are needed")
    if array.dtype.kind in "OUST":
        items = array.tolist()
        if not set(map(type, items)) <= {float}:
            items = [_float(role, item, places, at) for at, item in enumerate(items)]
        converted = np.array(items, np.float64)
    elif array.dtype.kind in "biuf":
        try:
            with np.errstate(over="raise", under="raise"):
                converted = array.astype(np.float64, copy=False)
        except FloatingPointError:
            raise InputError(f"a {role} is beyond the range of float64") from None
    else:
        raise InputError(f"a {role} is a real number, not {array.dtype}")
    return np.broadcast_to(converted, len(places))


def _float(role: str, value: Any, places: Sequence[Hashable], at: int) -> float:
    if is_missing(value) or (isinstance(value, str) and value.strip().lower() in _MISSING_WORDS):
        return math.nan
    try:
        if not isinstance(value, complex | np.complexfloating):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"the {role} at {places[at]!r} is {value!r}, which is not a number in range")


def _filled(role: str, given: Any, default: float | None, edges: Keys) -> Floats:
    if default is not None and math.isnan(default):
        raise InputError(f"default_{role} is not a number")
    if given is None:
        neutral = math.inf if role == "capacity" else 1.0
        return np.broadcast_to(np.float64(neutral if default is None else default), len(edges))
    values = floats(role, given, edges)
    if not len(values) or not math.isnan(values.min()):
        return values
    is_gap = np.isnan(values)
    if default is None:
        raise InputError(
            f"{is_gap.sum()} of {len(edges)} edges have no {role}, the first being "
            f"{edges[int(is_gap.argmax())]!r}; default_{role}= fills them"
        )
    return np.where(is_gap, float(default), values)


def _fault(role: str, values: Floats, is_wrong: NDArray[Any], edges: Keys, rule: str) -> InputError:
    at = int(is_wrong.argmax())
    return InputError(f"edge {edges[at]!r} has {role} {values[at]}; {rule}")
