"""Times top-k PathSim in scipy.sparse, with the matrices and the diagonal already prepared.

Input: {nodes, steps: [[{From, To}]], queries, k, rounds}, for the pattern that follows the steps and then
returns along them. Output: for each of two ways to get a row, {seconds, scores}: its best round, and the
top scores of each query.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]


def best(scores: Floats, k: int) -> Floats:
    # Negated, since selecting from the far end of many equal scores is slow.
    top = np.argpartition(-scores, k)[:k] if len(scores) > k else np.arange(len(scores))
    return scores[top[np.argsort(-scores[top])]]


def prepare(job: dict[str, Any]) -> dict[str, Callable[[int], Floats]]:
    size, k = job["nodes"], job["k"]
    half = sparse.eye_array(size, format="csr")
    for arcs in job["steps"]:
        ends = ([arc["From"] for arc in arcs], [arc["To"] for arc in arcs])
        half = half @ sparse.csr_array((np.ones(len(arcs)), ends), shape=(size, size))
    # One matrix for each kind of node, as a user of scipy would have them.
    rows, columns = np.flatnonzero(half.sum(axis=1)), np.flatnonzero(half.sum(axis=0))
    half = half[rows][:, columns].tocsr()
    back = half.T.tocsr()
    diagonal = half.multiply(half).sum(axis=1)
    position = {int(node): i for i, node in enumerate(rows)}

    def by_sparse_row(node: int) -> Floats:
        u = position[node]
        row = half[u : u + 1] @ back
        scores = 2 * row.data / (diagonal[u] + diagonal[row.indices])
        scores[row.indices == u] = 0
        return best(scores, k)

    def by_dense_row(node: int) -> Floats:
        u = position[node]
        row = np.zeros(len(columns))
        entries = slice(half.indptr[u], half.indptr[u + 1])
        row[half.indices[entries]] = 2 * half.data[entries]
        scores = (half @ row) / (diagonal[u] + diagonal)
        scores[u] = 0
        return best(scores, k)

    return {"sparse": by_sparse_row, "dense": by_dense_row}


def measure(rank: Callable[[int], Floats], job: dict[str, Any]) -> dict[str, Any]:
    times = []
    for _ in range(job["rounds"]):
        started = time.perf_counter()
        answers = [rank(node) for node in job["queries"]]
        times.append(time.perf_counter() - started)
    return {"seconds": min(times), "scores": [scores[scores > 0].tolist() for scores in answers]}


if __name__ == "__main__":
    request = json.load(sys.stdin)
    json.dump({name: measure(rank, request) for name, rank in prepare(request).items()}, sys.stdout)
