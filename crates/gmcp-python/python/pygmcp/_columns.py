"""Which column or attribute holds what, and which of the others a file's reader would heed."""

import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from ._arguments import column
from .errors import InputError, _warn

# The names that files go by, in their `_simplified` form.
_ALIKE = {
    "capacity": re.compile("capacity|cap|bandwidth|bw|maxflow|maxcapacity"),
    "factor": re.compile(
        "((loss|gain)?factor|efficiency|reliability|probability|multiplier|sourcetq)(db|ppm)?"
    ),
}
_LOSS = re.compile("(loss|losses|lossrate|lossratio|packetloss)(db|ppm)?")
_DIRECTION = re.compile(
    "(is)?(directed|undirected|bidirectional|twoway|oneway)|bidirect|bothways"
    "|direction|directionality|dir|dirflag"
)
_TYPE = re.compile("type|edgetype|typ|tipo")
_BACKWARD = re.compile("reverse|backward|bwd|rev|back|target(?=tq)")
_FORWARD = re.compile("forward|fwd|source(?=tq)")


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


def doubt_lacking(role: str, unused: list[Hashable], has_default: bool) -> None:
    """No column has this role, though one of the `unused` ones may be meant to."""
    if role == "factor" and (losses := _matching(_LOSS, unused)):
        raise InputError(
            f"{losses[0]!r} could be the share lost or the share kept; "
            f"pass loss={losses[0]!r} or factor={losses[0]!r}"
        )
    if suspects := _matching(_ALIKE[role], unused) if has_default else unused:
        _warn(f"there is no {role}, and {suspects} go unused; {role}= names one")


def doubt_directions(
    unused: list[Hashable], used: list[Hashable], get: Callable[[Any], Any], directed: bool
) -> None:
    """In memory, all edges have one way or all have two, with the same values."""
    stems = {"capacity", "factor", "loss", *(_FORWARD.sub("", _simplified(it)) for it in used)}
    unmarked: Mapping[Hashable, tuple[str, int]] = {
        name: _BACKWARD.subn("", _simplified(name)) for name in unused
    }
    if reverse := [name for name, (stem, marks) in unmarked.items() if marks and stem in stems]:
        _warn(f"{reverse} go unused; give the way back an edge of its own, or read a file")
    contrary = {"undirected", "mutual"} if directed else {"directed"}
    ways = _matching(_DIRECTION, unused) + [
        name
        for name in _matching(_TYPE, unused)
        if any(isinstance(it, str) and it.lower() in contrary for it in column(get(name)).tolist())
    ]
    if ways:
        every = "one way" if directed else "both ways"
        _warn(f"{ways} go unused, and every edge goes {every}; only files have directions by edge")


def _matching(pattern: re.Pattern[str], names: list[Hashable]) -> list[Hashable]:
    return [name for name in names if pattern.fullmatch(_simplified(name))]


def _simplified(name: Hashable) -> str:
    """Without case, punctuation or unit: `Loss Factor (%)` becomes `lossfactor`."""
    letters = re.sub(r"[(\[].*|[\W_]", "", str(name).lower())
    return re.sub("(percentage|percent|pct)$", "", letters)
