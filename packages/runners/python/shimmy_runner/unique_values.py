"""Notices when the author's code asks for something that is meant to be unique to one process.

Every fork would get the same value. Workers that name a file after it would then overwrite each other's work.
"""

from __future__ import annotations

import functools
import os
import random
from types import ModuleType
from typing import Any, Callable

from shimmy_runner.authors_code import AuthorsCode
from shimmy_runner.patches import Patches
from shimmy_runner.random_state import RandomState

# The functions that give a different result in each process, by module, with what they give.
_SOURCES = {
    "os": {"getpid": "its process id", "urandom": "random bytes", "getrandom": "random bytes"},
    "random": {"_urandom": "random bytes"},
    "threading": {"get_native_id": "its thread id"},
    "uuid": {"uuid1": "a UUID", "uuid4": "a UUID"},
}
_TEMPFILE_FUNCTIONS = ("mkdtemp", "mkstemp", "mktemp", "NamedTemporaryFile")
# These modules pass a value on to their caller, so the caller is the one that asked for it.
_INTERMEDIARIES = {
    *("random", "secrets", "uuid", "multiprocessing.process", "functools"),
    *("shimmy_runner.patches", "shimmy_runner.random_state"),
}


class UniqueValues:
    """Create the instance before the function is imported."""

    def __init__(self, authors_code: AuthorsCode, patches: Patches, random_state: RandomState) -> None:
        self._authors_code = authors_code
        self._patches = patches
        self._random_state = random_state
        self._is_importing = True
        self._import_finding: str | None = None
        # Maps each temporary path that the author's code has made to the line that made it.
        self._temporary_paths: dict[str, str] = {}
        for name in _SOURCES:
            patches.when_imported(name, self._watch_sources)
        patches.when_imported("tempfile", self._watch_tempfile)
        patches.wrap(random.Random, "seed", self._seed_generator)

    def end_import(self) -> None:
        """The warm-up follows. It runs the function itself, which may make new unique values in each call."""
        self._is_importing = False
        if generator := self._random_state.find_used_unseeded():
            self._import_finding = self._import_finding or f"the import draws from {generator} without a seed"

    def find_unsafe_reason(self) -> str | None:
        for path, caller in self._temporary_paths.items():
            if os.path.lexists(path):
                kind = "folder" if os.path.isdir(path) else "file"
                return f"the handler keeps the temporary {kind} {path} ({caller})"
        return self._import_finding

    def _record(self, what: str, caller: str | None) -> None:
        if caller and self._is_importing and self._import_finding is None:
            self._import_finding = f"the import asks for {what} ({caller})"

    def _watch_sources(self, module: ModuleType) -> None:
        for name, what in _SOURCES[module.__name__].items():
            self._patches.wrap(module, name, functools.partial(self._call_source, what))

    def _call_source(self, what: str, original: Callable[..., object], /, *args: Any, **kwargs: Any) -> object:
        self._record(what, self._authors_code.find_caller(_INTERMEDIARIES))
        return original(*args, **kwargs)

    def _seed_generator(self, original: Callable[..., None], generator: object, /, *args: Any, **kwargs: Any) -> None:
        if (args[0] if args else kwargs.get("a")) is None:
            self._record("a random generator without a seed", self._authors_code.find_caller(_INTERMEDIARIES))
        original(generator, *args, **kwargs)

    def _watch_tempfile(self, module: ModuleType) -> None:
        for name in _TEMPFILE_FUNCTIONS:
            self._patches.wrap(module, name, self._make_temporary)

    def _make_temporary(self, original: Callable[..., Any], /, *args: Any, **kwargs: Any) -> object:
        made = original(*args, **kwargs)
        if caller := self._authors_code.find_caller({"tempfile", *_INTERMEDIARIES}):
            # The result is a path, a descriptor with a path, or a file object.
            path = made[1] if isinstance(made, tuple) else getattr(made, "name", made)
            self._temporary_paths[os.path.abspath(os.fsdecode(path))] = caller
            # Even if the path is removed during the import, the handler may keep its name.
            self._record("a temporary name", caller)
        return made
