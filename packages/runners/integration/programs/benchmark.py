"""Compares run_program with a plain subprocess.run. docs/performance.md has the results.

A handler takes the measurements, so they cover the embedded package in forked workers, as in production.
"""

import json
import statistics
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROUNDS = 100
COMMAND = [sys.executable, "-c", "pass"]


def measure(run) -> float:
    start = time.perf_counter()
    run()
    return (time.perf_counter() - start) * 1000


def evaluation_function(response, answer, params):
    runs = {
        "isolated": lambda: run_program(COMMAND).status == "ok" or sys.exit("the program failed"),
        "plain": lambda: subprocess.run(COMMAND, capture_output=True, check=True),
    }
    times = {"first": measure(runs["isolated"])}
    # A worker's first subprocess.run is slower than its later ones, and is left out.
    runs["plain"]()
    return {"is_correct": True, **times, **{name: measure(run) for name, run in runs.items()}}


def main() -> None:
    shimmy = Path(__file__).resolve().parents[4] / "apps/shimmy/dist/shimmy.js"
    flags = ["--command", sys.executable, "--host", "127.0.0.1", "--port", "0", "-n", "1", "--worker-max-requests", "1"]
    with subprocess.Popen(["node", shimmy, "serve", __file__, *flags], stderr=subprocess.PIPE, text=True) as server:
        try:
            line = next(line for line in server.stderr if "listening on " in line)
            url = line.partition("listening on ")[2].split()[0]
            rounds = []
            for _ in range(ROUNDS):
                time.sleep(0.03)  # shimmy replaces the worker meanwhile.
                with urllib.request.urlopen(url, b'{"response": "", "answer": ""}') as reply:
                    rounds.append(json.load(reply)["result"])
        finally:
            server.terminate()
    medians = {name: statistics.median(times[name] for times in rounds) for name in ("plain", "isolated", "first")}
    for name, median in medians.items():
        print(f"{name:10}{median:6.1f} ms  {median / medians['plain']:.2f}x")


if __name__ == "__main__":
    main()
else:
    from shimmy_eval import run_program
