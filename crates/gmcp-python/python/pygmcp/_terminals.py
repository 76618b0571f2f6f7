"""The sources and the targets of a flow, in any of the ways to give them."""

import math
from typing import Any

from ._arguments import labelled
from ._keys import Keys
from .errors import InputError


def flow_terms(
    sources: Any, targets: Any, amount: float | None, nodes: Keys
) -> tuple[list[tuple[int, float | None]], list[tuple[int, float]], float | None]:
    """The question for a flow, as the native router takes it."""
    supplies, demands = _terminals("supply", sources, nodes), _terminals("demand", targets, nodes)
    return supplies, [(id, math.inf if it is None else it) for id, it in demands], amount


def _terminals(role: str, side: Any, nodes: Keys) -> list[tuple[int, float | None]]:
    """Each node's number, and its supply or demand if it has one."""
    if nodes.is_one(side):
        return [(nodes.id(side), None)]
    limits = None if _is_series_of_nodes(role, side, nodes) else labelled(side)
    if limits is None:
        return [(id, None) for id in dict.fromkeys(nodes.ids(side).tolist())]
    return [(nodes.id(node), _limit(role, node, limit)) for node, limit in limits.items()]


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
    except (TypeError, ValueError):
        pass
    raise InputError(f"node {node!r} has {role} {limit!r}; it is a number, 0 or more")
