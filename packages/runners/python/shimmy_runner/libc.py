"""C library calls that Python does not wrap.

The functions here do nothing unless the system is Linux and ctypes is available.
"""

from __future__ import annotations

from typing import Any

# Options of prctl, from <linux/prctl.h>.
PR_SET_PDEATHSIG = 1
PR_SET_CHILD_SUBREAPER = 36

try:
    import ctypes

    _libc: Any = ctypes.CDLL(None)
    _prctl, _getenv = _libc.prctl, _libc.getenv
    # This return type gives the value's address. With c_char_p, ctypes would return a copy of the value.
    _getenv.restype = ctypes.c_void_p
except (ImportError, OSError, AttributeError, TypeError):
    _libc = None


def signal_on_parent_death(signal_number: int) -> None:
    """Asks Linux to send this process a signal when its parent dies."""
    if _libc:
        _prctl(PR_SET_PDEATHSIG, signal_number, 0, 0, 0)


def adopt_orphans() -> bool:
    """Makes this process the parent of any descendant whose own parent exits. Returns whether that worked."""
    return bool(_libc) and _prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0


def overwrite_initial_variable(name: str, value: str) -> None:
    """Overwrites, in place, an environment variable that the process started with.

    Unlike an assignment to `os.environ`, this changes what other processes read in /proc/PID/environ.
    Nothing happens if the variable is unset, or if the old and new values differ in length.
    """
    address = _getenv(name.encode()) if _libc else None
    if address and len(ctypes.string_at(address)) == len(value.encode()):
        ctypes.memmove(address, value.encode(), len(value.encode()))
