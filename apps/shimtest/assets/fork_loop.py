"""Measures how many calls a second are possible when each call runs in a new fork, with no server around it.

Each loop forks, calls the SymPy example in the fork, and waits for the fork to exit. The result is printed as JSON.

Usage: fork_loop.py EXAMPLE_FOLDER REQUEST LOOPS SECONDS
"""

import gc
import importlib
import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path


def load_and_warm_up(folder: str) -> Callable[..., dict[str, object]]:
    sys.path.insert(0, folder)
    example = importlib.import_module("evaluation")
    for request in map(json.loads, Path(folder, "warmup.jsonl").read_text().splitlines()):
        if "answer" in request:
            example.evaluation_function(request["response"], request["answer"], request.get("params", {}))
        else:
            example.preview_function(request["response"], request.get("params", {}))
    # Without this, garbage collection in each fork would copy the memory that the fork shares with its parent.
    gc.collect()
    gc.freeze()
    evaluate: Callable[..., dict[str, object]] = example.evaluation_function
    return evaluate


def measure_rate(call: Callable[[], bool], seconds: float) -> float:
    start, calls = time.monotonic(), 0
    while time.monotonic() - start < seconds:
        pid = os.fork()
        if pid == 0:
            os._exit(0 if call() else 1)
        if os.waitpid(pid, 0)[1] != 0:
            sys.exit("a call did not mark the request as correct")
        calls += 1
    return calls / (time.monotonic() - start)


def main(folder: str, request_json: str, loops: str, seconds: str) -> None:
    evaluate, request = load_and_warm_up(folder), json.loads(request_json)
    read_fd, write_fd = os.pipe()
    for _ in range(int(loops)):
        if os.fork() == 0:
            rate = measure_rate(lambda: evaluate(**request)["is_correct"] is True, float(seconds))
            os.write(write_fd, f"{rate}\n".encode())
            os._exit(0)
    os.close(write_fd)
    with open(read_fd) as pipe:
        rates = [float(line) for line in pipe]
    if len(rates) < int(loops):
        sys.exit(1)
    print(json.dumps({"rate": sum(rates)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
