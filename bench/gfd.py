"""Times the three GFD validators of Desbordante, with the graph already loaded.

Input: {graph, rules, seconds}: the graph in DOT, each rule in Desbordante's format, and the time that one
validator may take for one rule. Output: for each rule {validator, seconds, holds}, of the fastest.
"""

import json
import multiprocessing
import sys
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

VALIDATORS = ["EGfdValid", "GfdValid", "NaiveGfdValid"]
REPEATS = 3


def validate(validator: str, graph: Path, rule: Path, parent: Connection) -> None:
    import desbordante

    for _ in range(REPEATS):
        algorithm = getattr(desbordante.gfd_verification.algorithms, validator)()
        algorithm.load_data(graph=str(graph), gfd=[str(rule)])
        parent.send(None)
        started = time.perf_counter()
        algorithm.execute()
        seconds = time.perf_counter() - started
        parent.send({"validator": validator, "seconds": seconds, "holds": len(algorithm.get_gfds()) == 1})


def fastest(graph: Path, rule: Path, seconds: float) -> dict[str, Any]:
    """Runs each validator in a process of its own, which is ended once it cannot be the fastest."""
    results: list[dict[str, Any]] = []
    for validator in VALIDATORS:
        reader, writer = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.Process(target=validate, args=(validator, graph, rule, writer))
        child.start()
        writer.close()
        for _ in range(REPEATS):
            reader.recv()
            if not reader.poll(min([seconds] + [2 * result["seconds"] for result in results])):
                break
            results.append(reader.recv())
        child.kill()
        child.join()
    if not results:
        raise TimeoutError(f"no validator finished within {seconds} s")
    return min(results, key=lambda result: float(result["seconds"]))


def measure(job: dict[str, Any]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        graph, rule = Path(folder, "graph.dot"), Path(folder, "rule.dot")
        graph.write_text(job["graph"])
        results = []
        for text in job["rules"]:
            rule.write_text(text)
            results.append(fastest(graph, rule, job["seconds"]))
        return results


if __name__ == "__main__":
    json.dump(measure(json.load(sys.stdin)), sys.stdout)
