"""Prints the arcs that another library finds in a file. Usage: read_back.py LIBRARY FILE"""

import importlib
import json
import sys
from collections.abc import Iterator
from pathlib import Path

Arc = tuple[str, str, float, float]


def from_networkx(path: Path) -> Iterator[Arc]:
    networkx = importlib.import_module("networkx")
    if path.suffix == ".json":
        data = json.loads(path.read_text(encoding="utf-8"))
        # Before version 3.6 it looks for the links under another name.
        graph = networkx.node_link_graph({**data, "links": data["edges"]})
    else:
        graph = networkx.read_graphml(path)
    for tail, head, values in graph.to_directed().edges(data=True):
        yield tail, head, values["capacity"], values["factor"]


def from_igraph(path: Path) -> Iterator[Arc]:
    graph = importlib.import_module("igraph").Graph.Read_GraphML(str(path))
    for edge in graph.as_directed().es:
        tail, head = graph.vs[edge.tuple]["name"]
        yield tail, head, edge["capacity"], edge["factor"]


if __name__ == "__main__":
    read = {"networkx": from_networkx, "igraph": from_igraph}[sys.argv[1]]
    # The format takes only numbers.
    arcs = (f"{u}>{v} {c:g} {f:g}" for u, v, c, f in read(Path(sys.argv[2])))
    print("; ".join(sorted(arcs)))
