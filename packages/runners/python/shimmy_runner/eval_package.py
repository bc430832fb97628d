"""Lets handlers import the shimmy_eval package, whose source arrives in environment variables."""

from __future__ import annotations

import binascii
import json
import os
import sys
import zlib
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any


def provide() -> None:
    parts: list[str] = []
    while part := os.environ.pop(f"SHIMMY_EVAL_{len(parts)}", ""):
        parts.append(part)
    if parts:
        sys.meta_path.insert(0, _Importer("".join(parts)))


def check_programs() -> dict[str, Any] | None:
    """Returns whether `run_program` works on this system, or None if the handler has not imported it."""
    module = sys.modules.get("shimmy_eval._program")
    return module.check_system() if module else None


class _Importer:
    """Unpacks nothing until the package is imported, so that other handlers start as quickly as without it."""

    def __init__(self, packed: str) -> None:
        self._packed = packed
        self._sources: dict[str, str] = {}
        self._code: dict[str, CodeType] = {}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] != "shimmy_eval":
            return None
        self._sources = self._sources or json.loads(zlib.decompress(binascii.a2b_base64(self._packed)))
        loader: Any = self
        return ModuleSpec(name, loader, is_package="." not in name) if name in self._sources else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(self.get_code(module.__name__), vars(module))

    def get_code(self, name: str) -> CodeType:
        """The package also calls this, to get the code of its helper process."""
        if name not in self._code:
            self._code[name] = compile(self._sources[name], f"<{name}>", "exec")
        return self._code[name]
