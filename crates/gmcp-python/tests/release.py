"""What a release of pygmcp promises. Run this with the release installed, to pin it:

python crates/gmcp-python/tests/release.py COMMIT
"""

import datetime
import importlib
import inspect
import pickle
import sys
from pathlib import Path

import igraph
import networkx
import pandas
import scipy.sparse

import pygmcp
from pygmcp import Network

PINNED = Path(__file__).with_name("released")
CANAL = Path(__file__).parents[3] / "examples/canal.csv"
MODULES = ["pygmcp", "pygmcp.dask", "pygmcp.errors", "pygmcp.lightning"]
PROTOCOLS = {"__bool__", "__call__", "__getitem__", "__iter__", "__len__", "_repr_svg_"}


def interface():
    """A sentence for everything that a caller can rely on."""
    for module in map(importlib.import_module, MODULES):
        own = [name for name, it in vars(module).items() if is_ours(it) and name[0] != "_"]
        for name in getattr(module, "__all__", own):
            yield from facts(f"{module.__name__}.{name}", getattr(module, name))


def is_ours(it):
    return str(getattr(it, "__module__", "")).startswith("pygmcp")


def facts(name, it):
    yield f"{name} exists"
    if inspect.isclass(it):
        yield from class_facts(name, it)
    elif inspect.isfunction(it) or inspect.ismethod(it):
        yield from call_facts(name, inspect.signature(it))


def class_facts(name, cls):
    for base in cls.__mro__[1:-1]:
        if base.__module__ == "builtins" or base.__name__ in pygmcp.__all__:
            yield f"{name} is a {base.__name__}"
    if hasattr(cls, "_fields"):
        yield f"{name} unpacks to {', '.join(cls._fields)}"
    if hasattr(cls, "__dataclass_fields__"):
        yield from call_facts(name, inspect.signature(cls))
    for base in filter(is_ours, cls.__mro__):
        for member in {*vars(base), *inspect.get_annotations(base)}:
            if member[0] != "_" or member in PROTOCOLS:
                yield from facts(f"{name}.{member}", getattr(cls, member, None))


def call_facts(name, signature):
    public = (it for it in signature.parameters.values() if it.name[0] != "_")
    parameters = [it for it in public if it.name != "self"]
    named = [it for it in parameters if it.kind not in (it.VAR_POSITIONAL, it.VAR_KEYWORD)]
    placed = [it for it in named if it.kind != it.KEYWORD_ONLY]
    needed = [it for it in named if it.default is it.empty]
    if all(it in placed for it in needed):
        yield from (
            f"{name} takes {count} by place" for count in range(len(needed), len(placed) + 1)
        )
    yield from (f"{name} takes {it.name} at {place}" for place, it in enumerate(placed))
    yield from (f"{name} takes {it.name}={it.default!r}" for it in named if it not in needed)
    yield from (f"{name} takes {it.name} by name" for it in needed)
    if any(it.kind == it.VAR_KEYWORD for it in parameters):
        yield f"{name} takes further keywords"


def networks():
    """One of each kind of node, edge key and condition that a pickle can hold."""
    canal = pygmcp.read(CANAL)
    values = [8, 5, 2], [0.5, 0.75, 1]
    multigraph = networkx.MultiGraph()
    multigraph.add_edge((0, 0), (0, 1), "old", capacity=100, factor=0.5)
    multigraph.add_edge((0, 0), (0, 1), "new", capacity=80, factor=0.75)
    days = [datetime.date(2026, 1, day) for day in (1, 2, 3)]
    frame = pandas.read_csv(CANAL).rename(index="L{}".format)
    return {
        "file": canal,
        "limits": canal.under(supply=50, max_hops=2, verify=True),
        "avoiding": canal.under(avoid_nodes=["lock"]).under(avoid_edges=[0]),
        "new values": canal.under(capacities={4: 30}, factors={5: 0.5}, capacity_at_entry=True),
        "widest": canal.under(ignore_losses=True),
        "most reliable": canal.under(ignore_capacities=True),
        "numbers": Network.from_arrays([0, 1, 0], [1, 2, 2], *values),
        "sparse numbers": Network.from_arrays([7, 90, 7], [90, 3, 3], *values, directed=False),
        "dates": Network.from_arrays(days[:2], days[1:], [4, 3]),
        "no capacities": Network.from_arrays(["a", "b"], ["b", "c"], factors=[0.5, 0.25]),
        "gains": Network.from_arrays([0, 1], [1, 2], [4, 9], [2, 1.5], allow_gains=True),
        "multigraph": Network.from_networkx(multigraph),
        "digraph": Network.from_networkx(networkx.DiGraph([("a", 1, {"capacity": 2})])),
        "igraph": Network.from_igraph(igraph.Graph([(0, 1)], edge_attrs={"capacity": [5]})),
        "frame": Network.from_dataframe(frame),
        "matrix": Network.from_scipy(scipy.sparse.csr_array([[0, 8], [0, 0]]), 0.5),
    }


if __name__ == "__main__":
    release = sys.argv[1]
    (PINNED / f"{release}.txt").write_text("\n".join([*sorted(set(interface())), ""]), "utf-8")
    (PINNED / f"{release}.pickle").write_bytes(pickle.dumps(networks()))
