"""Lists the author's global strings and paths, which `shimmy check` compares between two processes."""

from __future__ import annotations

import os
import sys
import zlib
from typing import Any, Iterator

from shimmy_runner.authors_code import AuthorsCode

# How far to look inside dicts, lists and the author's own classes and objects, and how many items of each to read.
_MAX_DEPTH = 3
_MAX_ITEMS = 100


def checksum_global_strings(authors_code: AuthorsCode) -> dict[str, int]:
    """Maps names such as `evaluation.WORK` to checksums. The values themselves may be secrets."""
    checksums = {}
    for module_name, module in list(sys.modules.items()):
        module_globals = getattr(module, "__dict__", {})
        if authors_code.includes(module_globals):
            for name, value in _attributes_of(module_name, module):
                for path, text in _find_strings(name, value, authors_code, _MAX_DEPTH):
                    checksums[path] = zlib.crc32(text)
    return checksums


def _find_strings(name: str, value: object, authors_code: AuthorsCode, depth: int) -> Iterator[tuple[str, bytes]]:
    if isinstance(value, (str, bytes, os.PathLike)):
        text = os.fspath(value)
        yield name, text.encode(errors="backslashreplace") if isinstance(text, str) else text
    elif depth > 0:
        for part_name, part in _parts_of(name, value, authors_code)[:_MAX_ITEMS]:
            yield from _find_strings(part_name, part, authors_code, depth - 1)


def _parts_of(name: str, value: Any, authors_code: AuthorsCode) -> list[tuple[str, object]]:
    if isinstance(value, dict):
        return [(f"{name}[{key!r}]", item) for key, item in value.items() if isinstance(key, str)]
    if isinstance(value, (list, tuple)):
        return [(f"{name}[{index}]", item) for index, item in enumerate(value[:_MAX_ITEMS])]
    defining_module = sys.modules.get((value if isinstance(value, type) else type(value)).__module__)
    return _attributes_of(name, value) if authors_code.includes(getattr(defining_module, "__dict__", {})) else []


def _attributes_of(name: str, owner: object) -> list[tuple[str, object]]:
    attributes = getattr(owner, "__dict__", {})
    return [(f"{name}.{key}", value) for key, value in attributes.items() if not str(key).startswith("__")]
