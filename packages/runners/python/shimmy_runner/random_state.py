"""Gives each fork the random numbers that a freshly started process would have."""

from __future__ import annotations

import random
import sys
from typing import Any


class RandomState:
    """Create this before the handler is imported, so that it sees whether the handler seeds `random`."""

    def __init__(self) -> None:
        self._is_seeded = False
        self._saved_state: Any = None
        original_seed = random.seed

        def seed(a: Any = None, version: int = 2) -> None:
            self._is_seeded = a is not None
            original_seed(a, version)

        random.seed = seed

    def save(self) -> None:
        """Call this in the parent, before it forks."""
        self._saved_state = random.getstate() if self._is_seeded else None

    def restore(self) -> None:
        """Call this in each fork."""
        # Python always reseeds `random` in a fork, and NumPy never does.
        if self._saved_state is not None:
            random.setstate(self._saved_state)
        numpy_random = sys.modules.get("numpy.random")
        if numpy_random and not _is_numpy_seeded(numpy_random):
            numpy_random.seed()


def _is_numpy_seeded(numpy_random: Any) -> bool:
    """numpy.random.seed(n) discards the seed sequence that the global generator began with."""
    bit_generator = getattr(numpy_random.mtrand._rand, "_bit_generator", None)
    return getattr(bit_generator, "_seed_seq", "unknown") is None
