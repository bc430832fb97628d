"""The event loop on which a handler's async functions run."""

from __future__ import annotations

import gc
import sys
import warnings
import weakref
from typing import Any, Awaitable


class EventLoop:
    """Create the instance before the handler is imported, because the import adds its folders to sys.path."""

    def __init__(self) -> None:
        self._original_sys_path = list(sys.path)
        self._loop: Any = None
        self._is_released = False
        self._unfinished_tasks: set[Any] = set()

    def run(self, awaitable: Awaitable[object]) -> object:
        if self._loop is None or self._loop.is_closed():
            self._loop = self._current_loop() or self._new_loop()
        return self._loop.run_until_complete(awaitable)

    def release(self) -> bool:
        """Closes the loop, which forks cannot share. Returns False, and leaves it open, if the handler needs it."""
        if self._loop is None:
            return True
        asyncio = self._import_asyncio()
        # Holding the unfinished tasks keeps the loop alive, because each task refers to it.
        self._unfinished_tasks = asyncio.all_tasks(self._loop)
        reference = weakref.ref(self._loop)
        self._is_released = True
        with warnings.catch_warnings():
            # A loop closes itself when it is collected, with this warning.
            warnings.simplefilter("ignore", ResourceWarning)
            asyncio.set_event_loop(None)
            self._loop = None
            gc.collect()
        return reference() is None

    def replace_released(self) -> None:
        """Gives a fork a current loop, if its parent had one before `release`."""
        if self._is_released:
            self._loop = self._new_loop()

    def _current_loop(self) -> Any:
        """The import may have tied objects to this loop. Before Python 3.10, creating a Semaphore does so."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            try:
                loop = self._import_asyncio().get_event_loop()
            except RuntimeError:
                return None
        return None if loop.is_closed() else loop

    def _new_loop(self) -> Any:
        asyncio = self._import_asyncio()
        loop = asyncio.new_event_loop()
        asyncio.set_event_loop(loop)
        return loop

    def _import_asyncio(self) -> Any:
        # asyncio is slow to import, so it is imported only when needed. The original sys.path is used for the
        # import, so that the function's files cannot hide the standard modules that asyncio needs.
        handler_sys_path, sys.path = sys.path, self._original_sys_path
        try:
            import asyncio
        finally:
            sys.path = handler_sys_path
        return asyncio
