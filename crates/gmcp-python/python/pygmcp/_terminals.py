"""The sources and the targets of a flow, in any of the ways to give them."""

import math
from typing import Any

from ._arguments import real
from ._keys import Keys
from .errors import InputError


def flow_terms(
    sources: Any, targets: Any, amount: float | None, nodes: Keys
) -> tuple[list[tuple[int, float | None]], list[tuple[int, float]], float | None]:
    """The question for a flow, as the native router takes it."""
    supplies, demands = _terminals("supply", sources, nodes), _terminals("demand", targets, nodes)
    amount = None if amount is None else real("amount", amount)
    return supplies, [(id, math.inf if it is None else it) for id, it in demands], amount


def _terminals(role: str, side: Any, nodes: Keys) -> list[tuple[int, float | None]]:
    """Each node's number, and its supply or demand if it has one."""
    if nodes.is_one(side):
        return [(nodes.id(side), None)]
    has_labels = hasattr(side, "items") and getattr(side, "ndim", 1) == 1
    if not has_labels or _is_series_of_nodes(role, side, nodes):
        return [(id, None) for id in dict.fromkeys(nodes.ids(side).tolist())]
    # A node may come again, as a bus with two generators does.
    limits: dict[int, float | None] = {}
    for node, given in side.items():
        id, limit = nodes.id(node), _limit(role, node, given)
        earlier = limits.get(id, 0.0)
        if id in limits and (earlier is None) != (limit is None):
            raise InputError(f"node {node!r} comes both with a {role} and with none")
        limits[id] = None if earlier is None or limit is None else earlier + limit
    return list(limits.items())


def _is_series_of_nodes(role: str, side: Any, nodes: Keys) -> bool:
    """A pandas series may hold nodes, or amounts with nodes as their labels."""
    is_series = hasattr(side, "items") and hasattr(side, "dtype")
    if not is_series or side.dtype.kind == "f" or not all(it in nodes for it in side):
        return False
    if len(side) and side.dtype.kind in "iu" and all(label in nodes for label in side.index):
        raise InputError(
            f"this series could hold nodes or each label's {role}; pass its tolist() or to_dict()"
        )
    return True


def _limit(role: str, node: Any, limit: Any) -> float | None:
    try:
        if limit is None or limit >= 0:
            return None if limit is None else float(limit)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"node {node!r} has {role} {limit!r}; it is a number, 0 or more")
