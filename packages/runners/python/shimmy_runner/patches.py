"""Temporary wrappers around other modules' functions."""

from __future__ import annotations

import contextlib
import functools
import importlib.machinery
import sys
from types import BuiltinFunctionType, ModuleType
from typing import Any, Callable


class Patches:
    """Wraps functions until `undo` is called. An audit hook could not be removed, and would slow every worker."""

    def __init__(self) -> None:
        self._is_active = True
        self._wrapped: list[tuple[object, str, object, object]] = []
        self._import_callbacks: dict[str, list[Callable[[ModuleType], None]]] = {}
        sys.meta_path.insert(0, self)

    def wrap(self, owner: object, name: str, replacement: Callable[..., Any], *, restore: bool = True) -> None:
        """Makes `owner.name(...)` call `replacement(original, ...)`. Does nothing if there is no such function.

        If `restore` is false, `undo` leaves the wrapper in place, and the wrapper then only calls the original.
        """
        original = getattr(owner, name, None)
        if original is None:
            return

        @functools.wraps(original)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            # `from os import getpid` keeps the wrapper even after `undo`.
            return replacement(original, *args, **kwargs) if self._is_active else original(*args, **kwargs)

        installed = _BuiltinWrapper(wrapper) if restore and isinstance(original, BuiltinFunctionType) else wrapper
        setattr(owner, name, installed)
        if restore:
            self._wrapped.append((owner, name, original, installed))

    def when_imported(self, name: str, callback: Callable[[ModuleType], None]) -> None:
        """Calls `callback` with the module now if it is loaded, and otherwise as soon as something imports it."""
        if name in sys.modules:
            callback(sys.modules[name])
        else:
            self._import_callbacks.setdefault(name, []).append(callback)

    def find_spec(self, name: str, path: Any, _target: Any = None) -> importlib.machinery.ModuleSpec | None:
        """The import hook behind `when_imported`."""
        spec = importlib.machinery.PathFinder.find_spec(name, path) if name in self._import_callbacks else None
        if spec and spec.loader and hasattr(spec.loader, "exec_module"):

            def execute(original: Callable[[ModuleType], None], module: ModuleType) -> None:
                original(module)
                for callback in self._import_callbacks.pop(module.__name__, []):
                    callback(module)

            self.wrap(spec.loader, "exec_module", execute)
        return spec

    def undo(self) -> None:
        self._is_active = False
        with contextlib.suppress(ValueError):
            sys.meta_path.remove(self)
        for owner, name, original, wrapper in reversed(self._wrapped):
            # The handler may have replaced the function since.
            if getattr(owner, name, None) is wrapper:
                setattr(owner, name, original)


class _BuiltinWrapper:
    """Like a built-in function, and unlike a Python one, this does not become a method when a class stores it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._function = function

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self._function(*args, **kwargs)
