"""Networks from files."""

import os
from typing import IO, TypeAlias, TypedDict, Unpack

from . import _native
from ._adapters import Parts
from ._arguments import as_text, refuse_unknown, switch
from ._keys import Named, Numbered
from ._network import Network
from .errors import _ArgumentError, _warn

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]


class ReadOptions(TypedDict, total=False):
    """The command's flags for reading a file. A column goes by its name or its number from 1."""

    format: str
    from_column: str | int
    to_column: str | int
    capacity_column: str | int
    factor_column: str | int
    loss_column: str | int
    reverse_capacity_column: str | int
    reverse_factor_column: str | int
    reverse_loss_column: str | int
    default_capacity: float
    default_factor: float
    allow_gains: bool
    undirected: bool
    delimiter: str
    decimal: str
    encoding: str
    header: bool
    node_names: str
    link_ends: str
    sheet: str


def read(file: File, **options: Unpack[ReadOptions]) -> Network:
    """Read a network in any format, from a path or an open file.

    Its nodes are text, and its edges go by their place in the file, from 0.

    >>> import io
    >>> table = io.StringIO("a;b;MW;lost\\nplant;city;400;0,05")
    >>> grid = read(table, from_column="a", to_column="b", capacity_column="MW", loss_column="lost")
    >>> grid.solve("plant", "city").delivered
    380.0
    """
    refuse_unknown(options, ReadOptions.__annotations__)
    is_on = {name: switch(name, options.get(name)) for name in ("allow_gains", "undirected")}
    given = {name: it for name, it in options.items() if it is not None and is_on.get(name, True)}
    keywords = {name: as_text(value) for name, value in given.items()}
    if isinstance(file, str | bytes | os.PathLike):
        router = _native.read_path(os.fsdecode(file), keywords)
    else:
        data = _read(file)
        if isinstance(data, str):
            if "encoding" in keywords:
                _warn("the file is open as text, so encoding= goes unused; open it with 'rb'")
            # The text is already decoded, so an encoding that it declares no longer applies.
            data, keywords["encoding"] = data.encode(), "utf-8"
        router = _native.read_bytes(data, keywords)
    _warn(*router.warnings())
    return Network(Parts(router, Named(router), Numbered("edge", router.edge_count())))


def contents(file: File) -> bytes:
    """All that a path or an open file holds."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return opened.read()
    data = _read(file)
    return data.encode() if isinstance(data, str) else data


def _read(file: IO[bytes] | IO[str]) -> bytes | str:
    if not hasattr(file, "read"):
        raise _ArgumentError(f"expected a path or an open file, not {type(file).__name__}")
    data = file.read()
    return data if isinstance(data, str) else bytes(data)
