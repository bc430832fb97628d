"""An evaluation function that runs the student's response as a Python program.

The response is correct if the program prints the answer, even if it then crashes or is killed.
With `params["in_process"]`, the code runs in this process instead, and is correct unless it raises.
"""

import subprocess
import sys


def evaluation_function(response, answer, params):
    if params.get("in_process"):
        exec(response, {})
        return {"is_correct": True}
    output = subprocess.run([sys.executable, "-u", "-c", response], capture_output=True, text=True).stdout
    return {"is_correct": output.strip() == answer}
