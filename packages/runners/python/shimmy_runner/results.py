"""Converts an evaluation function's result to JSON. `is_correct` must be a boolean, so 1 or "false" is an error."""

from __future__ import annotations

import dataclasses
import json
import math
import reprlib
import sys
from typing import Any

from shimmy_runner.errors import RunnerError

_JSON_TYPES = (dict, list, tuple, str, int, float, type(None))

_short_repr = reprlib.Repr()
_short_repr.maxstring = _short_repr.maxother = 120


def evaluation_result(returned: object, function_name: str) -> dict[str, Any]:
    """Returns the result as a dict whose `is_correct` is a bool. The function may also return just the bool."""
    result = _to_plain(returned)
    if isinstance(result, bool):
        return {"is_correct": result}
    if not isinstance(result, dict) or "is_correct" not in result:
        raise RunnerError(
            f"{function_name} must return True, False or a dict with is_correct, but it returned {_show(returned)}"
        )
    is_correct = _to_plain(result["is_correct"])
    if not isinstance(is_correct, bool):
        raise RunnerError(f"is_correct must be True or False, but it is {_show(result['is_correct'])}")
    return {**result, "is_correct": is_correct}


def encode_result(result: object) -> str:
    try:
        return _ENCODER.encode(result)
    except (TypeError, ValueError):
        # This slower conversion also handles NumPy values as dict keys, and its errors name the invalid field.
        return json.dumps(_convert_deeply(result, "result", []), separators=(",", ":"))


def _to_plain(value: Any) -> Any:
    """Converts one level of a value that has an obvious JSON form. Anything else is returned unchanged."""
    if isinstance(value, _JSON_TYPES):
        return value
    # NumPy and SymPy are looked up instead of imported, because most functions use neither.
    numpy, sympy = sys.modules.get("numpy"), sys.modules.get("sympy")
    if numpy and isinstance(value, (numpy.generic, numpy.ndarray)):
        return value.tolist()
    if sympy and (value is sympy.true or value is sympy.false):
        return bool(value)
    # A class has `to_dict` and dataclass fields too, but only its instances can be converted.
    if isinstance(value, type):
        return value
    if callable(getattr(value, "to_dict", None)):
        return value.to_dict()
    if callable(getattr(value, "model_dump", None)):
        is_pydantic = hasattr(type(value), "__pydantic_serializer__")
        return value.model_dump(mode="json", exclude_none=True) if is_pydantic else value.model_dump()
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return value


def _convert_or_fail(value: object) -> object:
    plain = _to_plain(value)
    if not isinstance(plain, _JSON_TYPES):
        raise TypeError
    return plain


_ENCODER = json.JSONEncoder(allow_nan=False, separators=(",", ":"), default=_convert_or_fail)


def _convert_deeply(original: object, path: str, ancestors: list[int]) -> object:
    if id(original) in ancestors:
        raise RunnerError(f"{path} contains itself, which JSON cannot represent")
    value = _to_plain(original)
    visited = [*ancestors, id(original)]
    if isinstance(value, dict):
        return {_convert_key(key, path): _convert_deeply(item, f"{path}.{key}", visited) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_convert_deeply(item, f"{path}[{index}]", visited) for index, item in enumerate(value)]
    if not _is_json_scalar(value):
        raise RunnerError(f"{path} is {_show(original)}, which JSON cannot represent")
    return value


def _convert_key(key: object, path: str) -> object:
    plain = _to_plain(key)
    if not _is_json_scalar(plain):
        raise RunnerError(f"{path} has the key {_show(key)}, which JSON cannot represent")
    return plain


def _is_json_scalar(value: object) -> bool:
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, (str, int, type(None)))


def _show(value: object) -> str:
    return "None" if value is None else f"{_short_repr.repr(value)} ({type(value).__name__})"
