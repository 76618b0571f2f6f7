"""Finds an ordinary maximum flow with igraph.

Usage: igraph_flow.py ARCS SOURCE TARGET, where each line of ARCS is a tail, a head and a capacity.
It prints igraph's version, the median CPU seconds of three runs on a graph that is already built,
and the value of the flow.
"""

import statistics
import sys
import time
from pathlib import Path

import igraph


def main() -> None:
    arcs = [line.split() for line in Path(sys.argv[1]).read_text().splitlines()]
    graph = igraph.Graph([(int(tail), int(head)) for tail, head, _ in arcs], directed=True)
    capacities = [float(capacity) for _, _, capacity in arcs]
    seconds = []
    for _ in range(3):
        start = time.process_time()
        flow = graph.maxflow(int(sys.argv[2]), int(sys.argv[3]), capacities)
        seconds.append(time.process_time() - start)
    print(igraph.__version__, statistics.median(seconds), flow.value)


if __name__ == "__main__":
    main()
