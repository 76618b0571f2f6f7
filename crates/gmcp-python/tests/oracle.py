"""Seeded networks, and their answers by trying every simple path."""

import math
import random
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

import pygmcp


class Edge(NamedTuple):
    source: Hashable
    target: Hashable
    capacity: float
    factor: float


def random_edges(seed: int, nodes: Iterable[Hashable], count: int = 16) -> list[Edge]:
    """With parallel edges, loops and closed edges."""
    draw, nodes = random.Random(seed), list(nodes)
    return [
        Edge(draw.choice(nodes), draw.choice(nodes), draw.randrange(9), draw.randrange(1, 9) / 8)
        for _ in range(count)
    ]


def both_ways(edges: list[Edge]) -> list[Edge]:
    return edges + [edge._replace(source=edge.target, target=edge.source) for edge in edges]


def best(edges: list[Edge], source: Hashable, target: Hashable, supply: float = math.inf) -> float:
    def arrivals(node: Hashable, amount: float, seen: set[Hashable]) -> Iterator[float]:
        if node == target:
            yield amount
            return
        for edge in edges:
            if edge.source == node and edge.target not in seen:
                onward = edge.factor * min(edge.capacity, amount)
                yield from arrivals(edge.target, onward, seen | {edge.target})

    return max(arrivals(source, supply, {source}), default=0.0)


def network(edges: list[Edge], nodes: Iterable[Hashable], directed: bool = True) -> pygmcp.Network:
    return pygmcp.Network.from_arrays(*zip(*edges, strict=True), nodes=nodes, directed=directed)


def assert_answers(net: pygmcp.Network, edges: list[Edge]) -> None:
    expected = [[best(edges, source, target) for target in net.nodes] for source in net.nodes]
    np.testing.assert_allclose(net.all_pairs(), expected, rtol=1e-12)


def grid(side: int) -> pygmcp.Network:
    """Large enough for searches to take a while."""
    ids, draw = np.arange(side * side).reshape(side, side), np.random.default_rng(1)
    tails = np.concatenate([ids[:, :-1].ravel(), ids[:-1].ravel()])
    heads = np.concatenate([ids[:, 1:].ravel(), ids[1:].ravel()])
    values = draw.uniform(1, 10, len(tails)), draw.uniform(0.9, 1, len(tails))
    return pygmcp.Network.from_arrays(tails, heads, *values, directed=False)


def small_world() -> pygmcp.Network:
    """Each node has links to a few earlier ones, and mostly to the first, which are the widest."""
    tails, draw = np.arange(1, 3000).repeat(3), np.random.default_rng(1)
    heads = (tails * draw.uniform(size=len(tails)) ** 5).astype(int)
    values = draw.uniform(1, 2, len(tails)) / tails, draw.uniform(0.99, 1, len(tails))
    return pygmcp.Network.from_arrays(tails, heads, *values, directed=False)
