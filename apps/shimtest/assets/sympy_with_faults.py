"""Wraps examples/python-sympy so that a request can make the evaluation function crash or hang.

The example's folder must be on PYTHONPATH, because `evaluation` is the example's module.
"""

import os
import signal
from typing import Any

import evaluation


def evaluation_function(response: object, answer: object, params: dict[str, Any]) -> object:
    if params.get("fault") == "exit":
        os._exit(1)
    if params.get("fault") == "hang":
        # Sleeps until a signal arrives, such as the one that stops the worker.
        signal.pause()
    return evaluation.evaluation_function(response, answer, params)
