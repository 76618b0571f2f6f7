"""The conditions under which a question is answered."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import one_of, real, refuse_unknown, switch, text, whole
from ._keys import Keys
from ._values import floats
from .errors import InputError

# A method of the native router, and its arguments. Pickles store steps, so these names and
# arguments must never change.
Step: TypeAlias = tuple[str, tuple[Any, ...]]


class Conditions(TypedDict, total=False):
    """Keywords of every question, and of `Network.under`.

    These cost nothing:

    - `supply`: the most that a source can send. It is unlimited, but without capacities it is 1
      unless an amount is to be delivered.
    - `max_hops`: the most edges in a route. It also gives an answer where there are gain cycles.
    - `label_memory`: the bytes that hub labels may take, in place of 512 MB.
    - `verify`: have the independent checker prove each route or flow, or raise `VerificationError`.

    These copy the network, so for many questions give them once, to `under`:

    - `avoid_nodes`, `avoid_edges`: keep away from these, or from those that a boolean mask marks.
    - `capacities`, `factors`: new values, as a mapping by edge or as an array for all edges.
    - `ignore_losses`: find the widest route.
    - `ignore_capacities`: find the most reliable route.
    - `capacity_at_entry`: a capacity limits what enters its edge, even if the factor exceeds 1.

    These choose the engine, for comparing engines. They turn the index off, and together they
    replace any earlier choice:

    - `algorithm`: the paper's Algorithm 1 or 2.
    - `heap`: the priority queue: `"4-ary"`, `"binary"`, `"pairing"`, `"fibonacci"` or `"scan"`.
    - `precision`: with `"f32"`, a route may be short of the best by that type's rounding.

    A pandas series of marks or values goes by its index. A later `supply` or `max_hops` replaces an
    earlier one; the other conditions add up.
    """

    supply: float | None
    max_hops: int | None
    label_memory: int | None
    verify: bool
    avoid_nodes: Iterable[Hashable]
    avoid_edges: Iterable[Hashable]
    capacities: Mapping[Any, float] | ArrayLike
    factors: Mapping[Any, float] | ArrayLike
    ignore_losses: bool
    ignore_capacities: bool
    capacity_at_entry: bool
    algorithm: Literal[1, 2] | None
    heap: str | None
    precision: Literal["f32", "f64"] | None


# With these, as keywords or as steps, one search may take far longer than the last did.
SLOW_KEYWORDS = frozenset(["max_hops", "verify", "algorithm", "heap"])
SLOW_STEPS = frozenset(["with_max_hops", "with_verification", "with_method"])

# These keep the index, and give the same result before or after any other step.
FREE_STEPS = frozenset(["with_supply", "with_max_hops", "with_label_memory", "with_verification"])

# The conditions that are on or off. They apply in this order, however the caller wrote them.
_SWITCHES = {
    "ignore_losses": "without_losses",
    "ignore_capacities": "without_capacities",
    "capacity_at_entry": "with_capacity_at_entry",
    "verify": "with_verification",
}


def steps_of(conditions: Conditions, nodes: Keys, edges: Keys) -> list[Step]:
    """What the native router must do to meet the conditions."""
    refuse_unknown(conditions, Conditions.__annotations__)
    steps: list[Step] = []
    if (supply := conditions.get("supply")) is not None:
        if not real("supply", supply) >= 0:
            raise InputError(f"the supply is {supply}; it is 0 or more")
        steps.append(("with_supply", (float(supply),)))
    if (max_hops := conditions.get("max_hops")) is not None:
        steps.append(("with_max_hops", (whole("max_hops", max_hops),)))
    if (memory := conditions.get("label_memory")) is not None:
        steps.append(("with_label_memory", (whole("label_memory", memory),)))
    if (avoided := conditions.get("avoid_nodes")) is not None:
        steps.append(("avoiding_nodes", (nodes.chosen(avoided).tobytes(),)))
    if (avoided := conditions.get("avoid_edges")) is not None:
        steps.append(("avoiding_edges", (edges.chosen(avoided).tobytes(),)))
    if (values := conditions.get("capacities")) is not None:
        steps.append(("with_capacities", _by_edge("capacity", values, edges)))
    if (values := conditions.get("factors")) is not None:
        steps.append(("with_factors", _by_edge("factor", values, edges)))
    steps += [(step, ()) for name, step in _SWITCHES.items() if switch(name, conditions.get(name))]
    algorithm, heap, precision = map(conditions.get, ("algorithm", "heap", "precision"))
    if any(it is not None for it in (algorithm, heap, precision)):
        heap = None if heap is None else text("heap", heap)
        in_f32 = precision is not None and one_of("the precision", precision, "f32", "f64") == "f32"
        number = None if algorithm is None else whole("algorithm", algorithm, 1, 2)
        steps.append(("with_method", (number, heap, in_f32)))
    return steps


def applied(router: _native.Router, steps: Iterable[Step]) -> _native.Router:
    for method, arguments in steps:
        router = getattr(router, method)(*arguments)
    return router


def _by_edge(role: str, values: Any, edges: Keys) -> tuple[bytes, bytes]:
    new = edges.by_label(values)
    if new is None:
        every = np.arange(len(edges), dtype=np.uint32)
        return every.tobytes(), floats(role, values, edges).tobytes()
    return edges.ids(new).tobytes(), floats(role, new.values(), list(new)).tobytes()
