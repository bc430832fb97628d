"""C library calls that Python does not wrap. They do nothing unless the system is Linux and ctypes is available."""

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
    """Overwrites an environment variable in place, if the new value has the same length as the old one.

    Unlike an assignment to `os.environ`, this changes what other processes read in /proc/PID/environ.
    """
    address = _getenv(name.encode()) if _libc else None
    if address and len(ctypes.string_at(address)) == len(value.encode()):
        ctypes.memmove(address, value.encode(), len(value.encode()))
