"""Times leidenalg under the Constant Potts Model, with its default settings and the graph already built.

Input: {nodes, arcs, resolution, seeds}. Output: for each seed, {seconds, community}.
"""

import json
import sys
import time
from typing import Any

import igraph
import leidenalg


def measure(job: dict[str, Any]) -> list[dict[str, Any]]:
    graph = igraph.Graph(job["nodes"], [(arc["From"], arc["To"]) for arc in job["arcs"]])
    runs = []
    for seed in job["seeds"]:
        started = time.perf_counter()
        partition = leidenalg.find_partition(
            graph, leidenalg.CPMVertexPartition, resolution_parameter=job["resolution"], seed=seed
        )
        runs.append({"seconds": time.perf_counter() - started, "community": partition.membership})
    return runs


if __name__ == "__main__":
    json.dump(measure(json.load(sys.stdin)), sys.stdout)
