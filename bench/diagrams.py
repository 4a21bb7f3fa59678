"""Times pgmpy's to_pdag, causal-learn's dag2pag or y0's identification, with the graph already prepared.

Input: {job, nodes, directed, bidirected, latent, questions: [{x, y}], seconds}. Output: {seconds, finished,
answers}. The answers are the numbers of arrows and of undirected edges, the number of edges, or for each
question 1 if the effect is identifiable. Work that passes the time limit is stopped, and not finished.
"""

import json
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

Job = dict[str, Any]
Work = Callable[[], list[int]]


def pairs(arcs: list[dict[str, int]] | None) -> list[tuple[int, int]]:
    return [(arc["From"], arc["To"]) for arc in arcs or []]


def prepare_cpdag(job: Job) -> Work:
    from pgmpy.base import DAG

    dag = DAG(pairs(job["directed"]))

    def work() -> list[int]:
        pdag = dag.to_pdag()
        return [len(pdag.directed_edges), len({frozenset(edge) for edge in pdag.undirected_edges})]

    return work


def prepare_pag(job: Job) -> Work:
    from causallearn.graph.Dag import Dag
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.DAG2PAG import dag2pag

    nodes = [GraphNode(f"v{v}") for v in range(job["nodes"])]
    dag = Dag(nodes)
    for cause, effect in pairs(job["directed"]):
        dag.add_directed_edge(nodes[cause], nodes[effect])
    return lambda: [dag2pag(dag, [nodes[v] for v in job["latent"]]).get_num_edges()]


def prepare_identify(job: Job) -> Work:
    from y0.algorithm.identify import identify_outcomes
    from y0.dsl import Variable
    from y0.graph import NxMixedGraph

    nodes = [Variable(f"v{v}") for v in range(job["nodes"])]
    graph = NxMixedGraph.from_edges(
        nodes=nodes,
        directed=[(nodes[a], nodes[b]) for a, b in pairs(job["directed"])],
        undirected=[(nodes[a], nodes[b]) for a, b in pairs(job["bidirected"])],
    )
    ends = [({nodes[v] for v in q["x"]}, {nodes[v] for v in q["y"]}) for q in job["questions"]]
    return lambda: [int(identify_outcomes(graph, x, y) is not None) for x, y in ends]


JOBS = {"cpdag": prepare_cpdag, "pag": prepare_pag, "identify": prepare_identify}


def measure(job: Job) -> Job:
    work = JOBS[job["job"]](job)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.alarm(job["seconds"])
    started = time.perf_counter()
    try:
        answers = work()
    except KeyboardInterrupt:
        answers = None
    return {"seconds": time.perf_counter() - started, "finished": answers is not None, "answers": answers}


if __name__ == "__main__":
    # causal-learn prints its progress.
    output, sys.stdout = sys.stdout, sys.stderr
    json.dump(measure(json.load(sys.stdin)), output)
