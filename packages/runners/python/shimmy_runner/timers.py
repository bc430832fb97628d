"""Cancels the timers that a call leaves pending, which could otherwise interrupt another student's call."""

from __future__ import annotations

import contextlib
import signal
import sys
from typing import Any, Iterator

from shimmy_runner.authors_code import AuthorsCode

# The first of these is also the timer behind signal.alarm. Windows has none of them.
_SIGNAL_TIMERS = [getattr(signal, f"ITIMER_{name}") for name in ("REAL", "VIRTUAL", "PROF") if sys.platform != "win32"]
# The modules of the built-in functions that can interrupt or end this process.
_INTERRUPTING_MODULES = ("_thread", "_signal", "posix", "nt")


def cancel_signal_timers() -> None:
    for timer in _SIGNAL_TIMERS:
        signal.setitimer(timer, 0)
    if faulthandler := sys.modules.get("faulthandler"):
        faulthandler.cancel_dump_traceback_later()


@contextlib.contextmanager
def cancelling_new_timers(authors_code: AuthorsCode) -> Iterator[None]:
    # A timer that was pending before the call, as one from the import is, may schedule its own function again.
    earlier_functions = [timer.function for timer in _thread_timers() if not timer.finished.is_set()]
    try:
        yield
    finally:
        cancel_signal_timers()
        for timer in _thread_timers():
            if timer.function not in earlier_functions and not _runs_library_code(timer, authors_code):
                timer.cancel()


def _thread_timers() -> list[Any]:
    threading = sys.modules.get("threading")
    return [thread for thread in threading.enumerate() if isinstance(thread, threading.Timer)] if threading else []


def _runs_library_code(timer: Any, authors_code: AuthorsCode) -> bool:
    """A library may rely on its timer, for example to flush a buffer."""
    function = getattr(timer.function, "func", timer.function)  # This unwraps functools.partial.
    if getattr(function, "__module__", None) in _INTERRUPTING_MODULES:
        return False
    code = function if hasattr(function, "__globals__") else type(function).__call__
    return not authors_code.includes(getattr(code, "__globals__", {}))
