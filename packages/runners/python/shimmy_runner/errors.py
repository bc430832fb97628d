"""Converts exceptions to JSON-RPC errors."""

from __future__ import annotations

import json
import traceback
from typing import Any, Callable

# JSON-RPC error codes.
METHOD_NOT_FOUND = -32601
FUNCTION_ERROR = -32000
# This code is specific to shimmy, which responds to it with HTTP status 422.
INVALID_SUBMISSION = 422
# The handler defines no healthcheck, so shimmy runs the default one.
NO_HEALTHCHECK = -32001


class RunnerError(Exception):
    """An error raised by this package, not by the evaluation function. It is reported without a traceback."""

    def __init__(self, message: str, code: int = FUNCTION_ERROR, data: object = None) -> None:
        super().__init__(message)
        self.code = code
        self.data = data


def to_rpc_error(error: BaseException) -> dict[str, Any]:
    """Builds the `error` object of a reply. A ValueError means that the student's response is invalid.

    shimmy keeps `traceback` out of HTTP responses, because source lines can give away the teacher's answer.
    """
    if isinstance(error, RunnerError):
        return {"code": error.code, "message": str(error), **({"data": error.data} if error.data else {})}
    rpc_error: dict[str, Any] = {
        "code": FUNCTION_ERROR,
        "message": describe(error),
        "exception_type": type(error).__name__,
        "traceback": format_traceback(error),
    }
    # Functions written for Lambda Feedback's Python base image raise EvaluationException, which has an `error_dict`.
    error_dict = getattr(error, "error_dict", None)
    if isinstance(error_dict, dict):
        rpc_error["message"] = str(error_dict.get("message") or rpc_error["message"])
        data = {str(key): _json_or_repr(value) for key, value in error_dict.items() if key != "message"}
        if data:
            rpc_error["data"] = data
    elif isinstance(error, ValueError):
        rpc_error.update(code=INVALID_SUBMISSION, message=_text_of(error) or type(error).__name__)
    return rpc_error


def describe(error: BaseException) -> str:
    """Returns an exception's type and message, such as `KeyError: 'rtol'`."""
    text = _text_of(error)
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def format_traceback(error: BaseException) -> str:
    """Formats a traceback without the leading frames in which this package imports or calls the function."""
    frames = error.__traceback__
    while frames and _is_runner_frame(frames.tb_frame.f_globals.get("__name__")):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _is_runner_frame(module_name: object) -> bool:
    return str(module_name).split(".")[0] in ("shimmy_runner", "importlib", "_frozen_importlib", "asyncio")


def _text_of(error: BaseException) -> str:
    """Returns an exception's message, or an empty string if the exception's own `__str__` raises."""
    try:
        return str(error)
    except Exception:
        return ""


def _json_or_repr(value: object) -> object:
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError, RecursionError):
        return safe_repr(value, repr)
    return value


def safe_repr(value: object, to_text: Callable[[object], str]) -> str:
    try:
        return to_text(value)
    except Exception:
        # For example, Python refuses to print an integer of more than 4,300 digits.
        return "a value that cannot be printed"
