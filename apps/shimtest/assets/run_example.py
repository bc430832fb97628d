"""Runs the SymPy example unchanged, also on files, and notes when it was spawned and when it was ready.

Usage: run_example.py FOLDER NOTES [REQUEST RESPONSE]
"""

import time

spawned = time.time()

import io
import json
import os
import runpy
import sys

folder, notes, *files = sys.argv[1:]
sys.path.insert(0, folder)


class Input:
    """Stands in for sys.stdin. The example asks for its buffer once it has loaded."""

    def __init__(self, stream):
        self.stream, self.noted = stream, False

    @property
    def buffer(self):
        if not self.noted:
            self.noted = True
            with open(notes, "a") as file:
                print(json.dumps({"spawned": 1000 * spawned, "ready": 1000 * time.time()}), file=file)
        return self.stream


def run(stream):
    sys.stdin = Input(stream)
    runpy.run_path(os.path.join(folder, "function.py"))


if files:
    with open(files[0], "rb") as file:
        request = json.load(file)
    call = json.dumps({"jsonrpc": "2.0", "id": 1, "method": request["command"], "params": [request["params"]]})
    sys.stdout = io.TextIOWrapper(io.BytesIO())
    run(io.BytesIO(b"Content-Length: %d\r\n\r\n%s" % (len(call), call.encode())))
    reply = json.loads(sys.stdout.buffer.getvalue().partition(b"\r\n\r\n")[2])
    with open(files[1], "w") as file:
        json.dump({"command": request["command"], "result": reply["result"]}, file)
else:
    run(sys.stdin.buffer)
