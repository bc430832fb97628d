"""The Linux calls that Python does not wrap. Each raises OSError if it fails."""

from __future__ import annotations

# The ctypes package is a layer over this module. Importing it would take up to a quarter of the helper's start-up time.
import _ctypes
import os
import struct

# From <linux/prctl.h> and <linux/capability.h>.
_PR_SET_CHILD_SUBREAPER = 36
_PR_SET_NO_NEW_PRIVS = 38
_CAPABILITY_VERSION_3 = 0x20080522


class _Long(_ctypes._SimpleCData):  # type: ignore[type-arg]
    _type_ = "l"


class _Int(_ctypes._SimpleCData):  # type: ignore[type-arg]
    _type_ = "i"


class _Pointer(_ctypes._SimpleCData):  # type: ignore[type-arg]
    _type_ = "z"


class _Function(_ctypes.CFuncPtr):
    _flags_ = _ctypes.FUNCFLAG_CDECL | _ctypes.FUNCFLAG_USE_ERRNO
    _restype_ = _Int


_library = _ctypes.dlopen(None, os.RTLD_NOW)  # type: ignore[arg-type]
_syscall, _prctl, _capset = (_Function(_ctypes.dlsym(_library, name)) for name in ("syscall", "prctl", "capset"))


def syscall(number: int, *args: int | bytes) -> int:
    """Bytes are passed as a pointer, through which the kernel must only read."""
    return _call(_syscall, number, *args)


def pointer_to(data: bytes) -> bytes:
    """Returns the bytes of a C pointer, which is valid for as long as the caller keeps `data`."""
    return bytes(_Pointer(data))


def adopt_orphans() -> None:
    _call(_prctl, _PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def forbid_new_privileges() -> None:
    """After this, running a program grants nothing, even if the program is setuid or the user is root."""
    _call(_prctl, _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)


def drop_capabilities() -> None:
    _call(_capset, struct.pack("Ii", _CAPABILITY_VERSION_3, 0), bytes(24))


def _call(function: _Function, *args: int | bytes) -> int:
    # By default ctypes passes a 32-bit int, and the kernel would read the rest of the register too.
    result: int = function(*[_Long(arg) if isinstance(arg, int) else arg for arg in args])
    if result < 0:
        code = _ctypes.get_errno()
        raise OSError(code, os.strerror(code))
    return result
