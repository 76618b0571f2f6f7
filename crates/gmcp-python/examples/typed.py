"""Ordinary lines that pass `mypy --strict`, which checks this file with the package."""

import networkx

import pygmcp

streets = networkx.MultiDiGraph([(1, 2, {"lanes": 2}), (2, 3, {"lanes": 1})])
net = pygmcp.Network.from_networkx(
    streets, capacity=lambda u, v, data: 900 * data["lanes"], default_factor=0.9
)
route = net.solve(1, 3)
assert route is not None
u, v, key = route.edges[0]
junctions: list[int] = route.nodes
narrowest = [hop.edge[:2] for hop in route.hops if hop.saturated]
worth: dict[tuple[int, int, int], float] = net.flow(1, 3).bottlenecks
print(u + v + key, sorted(net.nodes), junctions, narrowest, list(worth))
