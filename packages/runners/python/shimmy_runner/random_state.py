"""Makes the global random generators in a forked worker behave as they would in a freshly started process.

There are two such generators: `random` and `numpy.random`. If the evaluation function seeds a generator while
the function is being imported, every fork continues from the state that the import left. An unseeded
generator gets a new seed in each fork, so that workers do not all produce the same numbers.
"""

from __future__ import annotations

import random
import sys
from typing import Any, Callable

from shimmy_runner.patches import Patches


class RandomState:
    """Tracks which generators the function seeds. Create the instance before the function is imported."""

    def __init__(self, patches: Patches) -> None:
        self._patches = patches
        # The state in which each unseeded generator started, by module name. A seeded generator has no entry.
        self._unseeded_states: dict[str, object] = {}
        self._used_unseeded: str | None = None
        self._saved_state: Any = None
        for name in ("random", "numpy.random"):
            patches.when_imported(name, self._watch)

    def find_used_unseeded(self) -> str | None:
        """Returns the name of a generator from which numbers were drawn while it was unseeded, if there is one."""
        for name, state in self._unseeded_states.items():
            if _state_of(sys.modules.get(name)) != state:
                self._used_unseeded = name
        return self._used_unseeded

    def save(self) -> None:
        """Call this in the parent process, after the function is imported and before the first fork."""
        self._saved_state = None if "random" in self._unseeded_states else random.getstate()

    def restore(self) -> None:
        """Sets up the generators in a new fork.

        Python always reseeds `random` in a fork, so the saved state is restored if the function chose a seed.
        NumPy never reseeds in a fork, so its generator is reseeded here unless the function chose a seed.
        """
        if self._saved_state is not None:
            random.setstate(self._saved_state)
        if "numpy.random" in self._unseeded_states:
            sys.modules["numpy.random"].seed()

    def _watch(self, module: Any) -> None:
        name = module.__name__
        self._unseeded_states[name] = _state_of(module)

        def seed(original: Callable[..., None], *args: Any, **kwargs: Any) -> None:
            # Seeding erases the evidence of earlier draws.
            self.find_used_unseeded()
            original(*args, **kwargs)
            # The parameter is named `a` in `random`, and `seed` in NumPy.
            if (args[0] if args else kwargs.get("a", kwargs.get("seed"))) is None:
                self._unseeded_states[name] = _state_of(module)
            else:
                self._unseeded_states.pop(name, None)

        # Numba recognises `seed` by its identity, which must therefore not change after the import.
        self._patches.wrap(module, "seed", seed, restore=False)


def _state_of(module: Any) -> object:
    if module is random:
        return random.getstate()
    # NumPy's state includes an array, which `==` would compare item by item.
    return [part.tolist() if hasattr(part, "tolist") else part for part in module.get_state()]
