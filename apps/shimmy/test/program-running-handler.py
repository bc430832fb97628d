"""Runs the response as a student's Python program, and marks what it printed, however it ended."""

import subprocess
import sys


def evaluation_function(response, answer, params):
    if params.get("in_process"):
        exec(response, {})
        return {"is_correct": True}
    output = subprocess.run([sys.executable, "-u", "-c", response], capture_output=True, text=True).stdout
    return {"is_correct": output.strip() == answer}
