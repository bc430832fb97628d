"""The C library calls that Python does not wrap. They do nothing on other systems than Linux, or without ctypes."""

from __future__ import annotations

from typing import Any

PR_SET_PDEATHSIG = 1

try:
    import ctypes

    _libc: Any = ctypes.CDLL(None)
    _prctl, _getenv = _libc.prctl, _libc.getenv
    _getenv.restype = ctypes.c_void_p
except (ImportError, OSError, AttributeError, TypeError):
    _libc = None


def signal_on_parent_death(signal_number: int) -> None:
    """Asks Linux to send this process a signal when its parent dies."""
    if _libc:
        _prctl(PR_SET_PDEATHSIG, signal_number, 0, 0, 0)


def overwrite_initial_variable(name: str, value: str) -> None:
    """Replaces a variable's value with one of the same length. Unlike `os.environ`, this changes /proc/PID/environ."""
    address = _getenv(name.encode()) if _libc else None
    if address and len(ctypes.string_at(address)) == len(value.encode()):
        ctypes.memmove(address, value.encode(), len(value.encode()))
