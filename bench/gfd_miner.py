"""Times Desbordante's GfdMiner, without the reading of the graph.

Input: {dot, nodes, frequency}: the graph in the miner's dialect of DOT, the most nodes in a pattern, and
the fewest matches of a rule. Output: {seconds, rules}, with each rule as the miner prints it.
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import desbordante


def measure(job: dict[str, Any]) -> dict[str, Any]:
    miner = desbordante.gfd_mining.algorithms.GfdMiner()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.dot")
        path.write_text(job["dot"])
        miner.load_data(graph=str(path), gfd_k=job["nodes"], gfd_sigma=job["frequency"])
        started = time.perf_counter()
        miner.execute()
        seconds = time.perf_counter() - started
    return {"seconds": seconds, "rules": [str(rule) for rule in miner.get_gfds()]}


if __name__ == "__main__":
    json.dump(measure(json.load(sys.stdin)), sys.stdout)
