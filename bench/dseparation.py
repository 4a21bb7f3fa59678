"""Times d-separation in CIfly, networkx or pgmpy, with the graph already prepared.

Input: {library, nodes, arcs, questions: [{x, y, z}], seconds}. A question with a y is a test, and one
without asks for the whole separated set. Output: {seconds, answers}, for the questions that were begun
within the time limit. A test's answer is those of y that are separated.
"""

import json
import sys
import time
from collections.abc import Callable, Collection
from typing import Any

Arcs = list[tuple[int, int]]
# Given x, y and z, a search returns nodes connected to x: all of them, or at least those of y.
Search = Callable[[list[int], list[int], list[int]], Collection[int]]

# CIfly's notation for the rules of d-connection.
RULES = """
EDGES --> <--
SETS X, Z
START <-- AT X
OUTPUT ...

--> | <-- | current in Z
... | ... | current not in Z
"""


def prepare_cifly(_nodes: int, arcs: Arcs) -> Search:
    import ciflypy

    rules = ciflypy.Ruletable(RULES, table_as_string=True)
    graph = ciflypy.Graph({"-->": arcs}, rules)
    return lambda x, _y, z: ciflypy.reach(graph, {"X": x, "Z": z}, rules)


def prepare_networkx(nodes: int, arcs: Arcs) -> Search:
    import networkx

    graph = networkx.DiGraph(arcs)
    graph.add_nodes_from(range(nodes))
    return lambda x, y, z: [] if networkx.is_d_separator(graph, set(x), set(y), set(z)) else y


def prepare_pgmpy(nodes: int, arcs: Arcs) -> Search:
    from pgmpy.base import DAG

    graph = DAG(arcs)
    graph.add_nodes_from(range(nodes))
    return lambda x, _y, z: set().union(*graph.active_trail_nodes(x, observed=z).values())


LIBRARIES = {"CIfly": prepare_cifly, "networkx": prepare_networkx, "pgmpy": prepare_pgmpy}


def measure(job: dict[str, Any]) -> dict[str, Any]:
    search = LIBRARIES[job["library"]](job["nodes"], [(arc["From"], arc["To"]) for arc in job["arcs"]])
    seconds = 0.0
    answers = []
    for question in job["questions"]:
        x, y, z = question["x"], question["y"] or [], question["z"]
        started = time.perf_counter()
        connected = search(x, y, z)
        seconds += time.perf_counter() - started
        answers.append(sorted(set(y or range(job["nodes"])).difference(connected, x, z)))
        if seconds > job["seconds"]:
            break
    return {"seconds": seconds, "answers": answers}


if __name__ == "__main__":
    json.dump(measure(json.load(sys.stdin)), sys.stdout)
