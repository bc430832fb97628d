"""Makes the global random generators in a forked worker behave as they would in a freshly started process.

There are two such generators: `random` and `numpy.random`. If the evaluation function seeds a generator while
the function is being imported, every fork continues from the state that the import left. An unseeded
generator gets a new seed in each fork, so that workers do not all produce the same numbers.
"""

from __future__ import annotations

import importlib.machinery
import random
import sys
from types import ModuleType
from typing import Any


class RandomState:
    """Tracks which generators the function seeds. Create the instance before the function is imported."""

    def __init__(self) -> None:
        self._is_seeded: dict[str, bool] = {}
        self._saved_state: Any = None
        self._watch_seed(random)
        sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Any, _target: Any = None) -> importlib.machinery.ModuleSpec | None:
        """An import hook that starts tracking `numpy.random.seed` as soon as NumPy is imported."""
        spec = importlib.machinery.PathFinder.find_spec(name, path) if name == "numpy.random" else None
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_watch(module: ModuleType) -> None:
                execute(module)
                self._watch_seed(module)

            spec.loader.exec_module = execute_and_watch  # type: ignore[method-assign]
        return spec

    def save(self) -> None:
        """Removes the import hook, and saves the state of `random` if that generator was seeded.

        Call this in the parent process, after the function is imported and before the first fork.
        """
        sys.meta_path.remove(self)
        self._saved_state = random.getstate() if self._is_seeded.get("random") else None

    def restore(self) -> None:
        """Sets up the generators in a new fork.

        Python always reseeds `random` in a fork, so the saved state is restored if the function chose a seed.
        NumPy never reseeds in a fork, so its generator is reseeded here unless the function chose a seed.
        """
        if self._saved_state is not None:
            random.setstate(self._saved_state)
        numpy_random = sys.modules.get("numpy.random")
        if numpy_random and not self._is_seeded.get("numpy.random"):
            numpy_random.seed()

    def _watch_seed(self, module: Any) -> None:
        """Wraps `module.seed` to record whether the latest call passed a seed other than None."""
        original_seed = module.seed

        def seed(*args: Any, **kwargs: Any) -> None:
            # The parameter is named `a` in `random`, and `seed` in NumPy.
            value = args[0] if args else kwargs.get("a", kwargs.get("seed"))
            self._is_seeded[module.__name__] = value is not None
            original_seed(*args, **kwargs)

        module.seed = seed
