"""Converts an evaluation function's result to JSON. `is_correct` must be a boolean, so 1 or "false" is an error."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import math
import reprlib
import sys
from typing import Any, Iterable, Iterator

from shimmy_runner.errors import RunnerError, describe, format_traceback, safe_repr

_JSON_TYPES = (dict, list, tuple, str, int, float, type(None))

_short_repr = reprlib.Repr()
_short_repr.maxstring = _short_repr.maxother = 120


def evaluation_result(returned: object, function_name: str) -> dict[str, Any]:
    """Returns the result as a dict whose `is_correct` is a bool. The function may also return just the bool."""
    with _blaming_the_function():
        result = _to_plain(returned)
    if isinstance(result, bool):
        return {"is_correct": result}
    if not isinstance(result, dict) or "is_correct" not in result:
        raise RunnerError(
            f"{function_name} must return True, False or a dict with is_correct, but it returned {_show(returned)}"
        )
    with _blaming_the_function():
        is_correct = _to_plain(result["is_correct"])
    if not isinstance(is_correct, bool):
        raise RunnerError(f"is_correct must be True or False, but it is {_show(result['is_correct'])}")
    return {**result, "is_correct": is_correct}


def encode_result(result: object) -> str:
    with contextlib.suppress(Exception):
        return _ENCODER.encode(result)
    # This slower encoder also handles decimals, huge integers and NumPy keys, and its errors name the invalid field.
    with _blaming_the_function():
        return _encode(result, "result", [])


@contextlib.contextmanager
def _blaming_the_function() -> Iterator[None]:
    """A ValueError from a method such as `to_dict` must not be taken for a fault in the student's response."""
    try:
        yield
    except RunnerError:
        raise
    except Exception as error:
        print(format_traceback(error), file=sys.stderr)
        raise RunnerError(f"the result cannot be converted to JSON: {describe(error)}") from error


def _to_plain(value: Any) -> Any:
    """Converts one level of a value that has an obvious JSON form. Anything else is returned unchanged."""
    if isinstance(value, _JSON_TYPES):
        return value
    if isinstance(value, (set, frozenset)):
        return _sorted_items(value)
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


def _sorted_items(items: Iterable[object]) -> list[Any]:
    """A set's own order differs between processes. Items that cannot be compared are ordered by their text."""
    plain_items = [_to_plain(item) for item in items]
    try:
        return sorted(plain_items)
    except TypeError:
        return sorted(plain_items, key=repr)


def _convert_or_fail(value: object) -> object:
    plain = _to_plain(value)
    if not isinstance(plain, _JSON_TYPES):
        raise TypeError
    return plain


_ENCODER = json.JSONEncoder(allow_nan=False, separators=(",", ":"), default=_convert_or_fail)


def _encode(original: object, path: str, ancestors: list[int]) -> str:
    if id(original) in ancestors:
        raise RunnerError(f"{path} contains itself, which JSON cannot represent")
    value = _to_plain(original)
    visited = [*ancestors, id(original)]
    if isinstance(value, dict):
        fields = [f"{_encode_key(key, path)}:{_encode(item, f'{path}.{key}', visited)}" for key, item in value.items()]
        return f"{{{','.join(fields)}}}"
    if isinstance(value, (list, tuple)):
        return f"[{','.join(_encode(item, f'{path}[{index}]', visited) for index, item in enumerate(value))}]"
    text = _encode_scalar(value)
    if text is None:
        raise RunnerError(f"{path} is {_show(original)}, which JSON cannot represent")
    return text


def _encode_key(key: object, path: str) -> str:
    text = _encode_scalar(_to_plain(key))
    if text is None:
        raise RunnerError(f"{path} has the key {_show(key)}, which JSON cannot represent")
    return text if text.startswith('"') else f'"{text}"'


def _encode_scalar(value: Any) -> str | None:
    decimal = sys.modules.get("decimal")
    if decimal and isinstance(value, decimal.Decimal):
        return str(decimal.Decimal(value)) if value.is_finite() else None
    if isinstance(value, int) and not isinstance(value, bool):
        return _encode_integer(value)
    is_valid = math.isfinite(value) if isinstance(value, float) else isinstance(value, (str, bool, type(None)))
    return json.dumps(value) if is_valid else None


def _encode_integer(value: int) -> str:
    try:
        return json.dumps(value)
    except ValueError:
        # Python refuses to print an integer of more than 4,300 digits, but it does print such a Decimal.
        from decimal import Decimal

        return str(Decimal(value))


def _show(value: object) -> str:
    return "None" if value is None else f"{safe_repr(value, _short_repr.repr)} ({type(value).__name__})"
