"""Marks a number or a fraction, such as 0.75 or 3/4."""

from __future__ import annotations

import math
from typing import Any

HINT = "Enter a number or a fraction, such as 0.75 or 3/4."


def evaluation_function(response: Any, answer: Any, params: dict[str, Any]) -> dict[str, Any]:
    """Compare the student's response with the teacher's answer."""
    expected = parse_number(answer)
    if expected is None:
        raise ValueError("The answer must be a number or a fraction.")
    actual = parse_number(response)
    if actual is None:
        return {"is_correct": False, "feedback": HINT}

    # rtol is the relative tolerance. params.schema.json describes the params, and gives their defaults.
    if abs(actual - expected) <= params["rtol"] * abs(expected):
        return {"is_correct": True, "feedback": "Well done."}
    return {"is_correct": False, "feedback": "Too high." if actual > expected else "Too low."}


def preview_function(response: Any, params: dict[str, Any]) -> dict[str, Any]:
    """Show the student how the response will be read, while they type it."""
    if parse_number(response) is None:
        return {"preview": {"feedback": HINT}}
    top, slash, bottom = str(response).partition("/")
    return {"preview": {"latex": rf"\frac{{{top}}}{{{bottom}}}" if slash else top}}


def parse_number(value: Any) -> float | None:
    """Return None if the value is not a number or a fraction."""
    top, slash, bottom = str(value).partition("/")
    try:
        number = float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None
