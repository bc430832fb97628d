"""Serves examples/python-sympy with a minimal JSON-RPC loop, or through request and response files.

shimmy normally loads and serves the example with its own code, called the runner. This script replaces the
runner, so that the benchmarks can run the example with any shimmy-compatible program.

Usage: sympy_without_runner.py EXAMPLE_FOLDER START_TIMES_FILE [REQUEST_FILE RESPONSE_FILE]
"""

import importlib
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

Evaluate = Callable[[object, object, object], object]


def load_example(folder: str, start_times_file: str) -> Evaluate:
    """Imports the example and returns its evaluation function.

    Appends a JSON line to `start_times_file` with the times at which the import began (`spawned`) and ended
    (`ready`), in milliseconds since the epoch.
    """
    spawned = time.time()
    sys.path.insert(0, folder)
    evaluate: Evaluate = importlib.import_module("evaluation").evaluation_function
    with open(start_times_file, "a") as file:
        print(json.dumps({"spawned": 1000 * spawned, "ready": 1000 * time.time()}), file=file)
    return evaluate


def serve_files(evaluate: Evaluate, request_file: str, response_file: str) -> None:
    request = json.loads(Path(request_file).read_bytes())["params"]
    result = evaluate(request["response"], request["answer"], request.get("params") or {})
    Path(response_file).write_text(json.dumps({"command": "eval", "result": result}))


def serve_stdio(evaluate: Evaluate) -> None:
    # Each message is a Content-Length header, a blank line, and the body.
    while header := sys.stdin.buffer.readline():
        sys.stdin.buffer.readline()
        call = json.loads(sys.stdin.buffer.read(int(header.partition(b":")[2])))
        reply = {"jsonrpc": "2.0", "id": call["id"]}
        if call["method"] == "eval":
            request = call["params"][0]
            reply["result"] = evaluate(request["response"], request["answer"], request.get("params") or {})
        else:
            reply["error"] = {"code": -32601, "message": "Method not found"}
        body = json.dumps(reply).encode()
        sys.stdout.buffer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    evaluation_function = load_example(*sys.argv[1:3])
    if sys.argv[3:]:
        serve_files(evaluation_function, *sys.argv[3:])
    else:
        serve_stdio(evaluation_function)
