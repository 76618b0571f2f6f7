"""Capacities and factors from columns in memory, under the rules for files."""

import inspect
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Floats, as_text, column, real, refuse_unknown, refuse_unordered, switch
from ._keys import Keys
from .errors import InputError, _ArgumentError, _warn

_MISSING_WORDS = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none"])


_Function: TypeAlias = Callable[[Any, Any, Any], float | None]


class ValueOptions(TypedDict, total=False):
    """How the values of a graph or a frame are found.

    `capacity` and `factor` name the attribute or column, if it is not called that. `loss` names one
    that is 1 - factor. Each may instead be a function of `(source, target, attributes)`.

    Without capacities edges are unlimited, and without factors nothing is lost.
    A missing value is an error unless `default_capacity` or `default_factor` fills
    it, and so is a factor above 1 unless `allow_gains` is true.
    """

    capacity: Hashable | _Function
    factor: Hashable | _Function
    loss: Hashable | _Function
    default_capacity: float | None
    default_factor: float | None
    allow_gains: bool


class Attributes(NamedTuple):
    """The columns of a frame, or the attributes of a graph's edges."""

    names: list[Hashable]
    get: Callable[[Any], Any]
    ends: Callable[[], Iterable[tuple[Any, Any]]]
    rows: Callable[[], Iterable[Any]]
    """Each edge's attributes, by name."""


@dataclass(frozen=True)
class Values:
    """The edges' values as given. Each is a column, one number for all edges, or `None`."""

    capacities: Any
    factors: Any
    losses: Any
    options: ValueOptions

    @classmethod
    def find(cls, attributes: Attributes, directed: bool, options: ValueOptions) -> "Values":
        """Choose among the attributes, or call the functions that `options` give."""
        refuse_unknown(options, ValueOptions.__annotations__)
        if options.get("loss") is not None and options.get("factor") is not None:
            raise InputError("give factor or loss, not both")

        def is_function(chosen: Any) -> bool:
            return callable(chosen) and chosen not in attributes.names

        def choose(role: str, usual: str | None) -> Any:
            chosen = options.get(role)
            if not is_function(chosen):
                return find_name(attributes.names, role, chosen, usual)
            _check_takes_an_edge(chosen)
            return chosen

        def values(chosen: Any) -> Any:
            if is_function(chosen):
                edges = zip(attributes.ends(), attributes.rows(), strict=True)
                return [chosen(*ends, row) for ends, row in edges]
            return None if chosen is None else attributes.get(chosen)

        loss = choose("loss", None)
        used = [
            choose("capacity", "capacity"),
            choose("factor", "factor" if loss is None else None),
            loss,
        ]
        _warn_of_unheeded(attributes, used, directed, options)
        return cls(values(used[0]), values(used[1]), values(loss), options)

    def has_capacities(self) -> bool:
        return self.capacities is not None or self.options.get("default_capacity") is not None

    def checked(self, edges: Keys) -> tuple[Floats, Floats]:
        """The capacity and the factor of each edge."""
        capacities = _filled(
            "capacity", self.capacities, self.options.get("default_capacity"), edges
        )
        losses = None if self.losses is None else floats("loss", self.losses, edges)
        kept, called = (self.factors, "factor") if losses is None else (1 - losses, "loss")
        factors = _filled("factor", kept, self.options.get("default_factor"), edges, called)

        def wrong_share(is_wrong: NDArray[Any], of_factor: str, of_loss: str) -> InputError:
            at = int(is_wrong.argmax())
            if losses is None or math.isnan(losses[at]):
                return fault(edges[at], "factor", factors[at], of_factor)
            return fault(edges[at], "loss", losses[at], of_loss)

        if len(edges):
            largest = factors.max()
            if capacities.min() < 0:
                at = int((capacities < 0).argmax())
                raise fault(edges[at], "capacity", capacities[at], "it is 0 or more")
            if factors.min() < 0 or largest == math.inf:
                rules = "it is finite and 0 or more", "it is the share lost, finite and at most 1"
                raise wrong_share((factors < 0) | np.isinf(factors), *rules)
            if not switch("allow_gains", self.options.get("allow_gains")) and largest > 1:
                rule = "that needs allow_gains=True"
                raise wrong_share(factors > 1, rule, rule)
        return capacities, factors


def _check_takes_an_edge(function: Any) -> None:
    try:
        inspect.signature(function).bind("source", "target", {})
    except TypeError:
        raise _ArgumentError("a function for values takes (source, target, attributes)") from None
    except ValueError:
        # Some built-in functions have no signature.
        pass


def check_name(role: str, chosen: object) -> None:
    """Refuse a column itself, or an expression for one, where its name is expected."""
    if not isinstance(chosen, Hashable) or not isinstance(chosen == "", bool | np.bool_):
        raise _ArgumentError(f"{role}= takes a name, not {type(chosen).__name__}")


def find_name(
    names: list[Hashable], role: str, chosen: object, usual: str | None = None
) -> Hashable:
    """The name that was chosen, or else the `usual` one in any letter case, or else `None`."""
    check_name(role, chosen)
    if chosen is None:
        found = [name for name in names if str(name).strip().lower() == usual]
    elif not (found := [name for name in names if name == chosen]):
        raise InputError(f"there is no {chosen!r} to be the {role}; there are {names}")
    if len(found) > 1:
        raise InputError(f"{found} could each be the {role}")
    return found[0] if found else None


def _warn_of_unheeded(
    attributes: Attributes,
    used: list[Hashable],
    directed: bool,
    options: ValueOptions,
) -> None:
    """Say what a file's reader would take from these columns, beyond the three that are `used`."""
    names = attributes.names
    texts = [None if name is None else as_text(name) if name in names else "" for name in used]
    meant: defaultdict[str | None, list[Hashable]] = defaultdict(list)
    for name in names:
        cells = partial(_distinct_texts, attributes, name, directed)
        meant[_native.unheeded(as_text(name), texts, bool(directed), cells)].append(name)
    capacity, factor, loss = (name is not None for name in used)
    if meant["loss"] and not loss:
        name = meant["loss"][0]
        if not factor:
            choices = f"pass loss={name!r} or factor={name!r}"
            raise InputError(f"{name!r} could be the share lost or the share kept; {choices}")
        _warn(f"{name!r} goes unused, since there is a factor; loss= takes it instead")
    for role, is_given in (("factor", factor or loss), ("capacity", capacity)):
        has_default = options.get(f"default_{role}") is not None
        unused = meant[role] if has_default else [name for name in names if name not in used]
        if unused and not is_given:
            _warn(f"there is no {role}, and {unused} go unused; {role}= names one")
    every = "one way" if directed else "both ways"
    consequences = {
        "Unit": "are read as plain shares of 1; only files have units in names",
        "WayBack": "go unused; give the way back an edge of its own, or read a file",
        "Direction": f"go unused, and every edge goes {every}; only files have directions by edge",
    }
    consequences["Status"] = "go unused, so every edge is open; avoid_edges= closes some"
    _warn(*(f"{meant[meaning]} {it}" for meaning, it in consequences.items() if meant[meaning]))


def _distinct_texts(attributes: Attributes, name: Hashable, directed: bool) -> list[str]:
    """What a column says of directions, where that could matter."""
    values = attributes.get(name)
    cells = np.asarray(values).ravel() if hasattr(values, "__array__") else column(values)
    if directed and as_text(name).lower() == "oneway":
        # osmnx lists a two-way street in both directions.
        ends = list(attributes.ends())
        listed = set(ends)
        cells = cells[[(head, tail) not in listed for tail, head in ends]]
    try:
        distinct = list(set(cells.tolist()) if cells.dtype.kind == "O" else np.unique(cells))
    except TypeError:
        # Some cells are lists or the like, which cannot be hashed.
        distinct = cells.tolist()
    return [as_text(cell) for cell in distinct if not is_missing(cell)]


def is_missing(value: object) -> bool:
    """Whether it is `None`, or any library's "not a number"."""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return isinstance(value, float | np.floating | np.datetime64) and bool(value != value)


def is_single(values: Any) -> bool:
    """Whether it is one value for all, and not a column."""
    return np.isscalar(values) or getattr(values, "ndim", None) == 0 or is_missing(values)


def floats(role: str, values: Any, places: Sequence[Hashable]) -> Floats:
    """One float for each of `places`, and NaN where it is missing."""
    refuse_unordered(f"{role} values", values)
    is_one = is_single(values)
    if is_one and (is_missing(values) or np.ma.is_masked(values)):
        values = math.nan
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


def _filled(role: str, given: Any, default: float | None, edges: Keys, called: str = "") -> Floats:
    if default is not None and math.isnan(real(f"default_{role}", default)):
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
            f"{is_gap.sum()} of {len(edges)} edges have no {called or role}, the first being "
            f"{edges[int(is_gap.argmax())]!r}; default_{role}= fills them"
        )
    return np.where(is_gap, float(default), values)


def fault(edge: Hashable, role: str, value: float, rule: str) -> InputError:
    return InputError(f"edge {edge!r} has {role} {value}; {rule}")
