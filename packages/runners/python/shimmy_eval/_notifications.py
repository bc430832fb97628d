"""Answers the system calls that the seccomp filter passes to the helper. See seccomp_unotify(2).

Landlock does not cover a file's mode and times, and its early versions do not cover truncation and signals.
"""

from __future__ import annotations

import errno
import fcntl
import os
import struct

from shimmy_eval import _syscalls
from shimmy_eval._libc import syscall
from shimmy_eval._shared import ProgramError, suppress

# From <linux/seccomp.h> and <linux/fcntl.h>.
_RECEIVE, _SEND, _CHECK_ID = 0xC0502100, 0xC0182101, 0x40082102
_NOTIFICATION, _RESPONSE = struct.Struct("QIIiIQ6Q"), struct.Struct("QqiI")
_FLAG_CONTINUE = 1
_AT_FDCWD, _AT_SYMLINK_NOFOLLOW = -100, 0x100
_PATH_MAX = 4096


def answer(listener: int, folder: bytes, group: int) -> None:
    """Answers one call from the program whose process group is `group`."""
    notification = bytearray(_NOTIFICATION.size)
    # ENOENT means that the calling thread has been interrupted or killed.
    with suppress(FileNotFoundError, InterruptedError):
        fcntl.ioctl(listener, _RECEIVE, notification)
        call_id, thread, _, number, _, _, *args = _NOTIFICATION.unpack(notification)
        numbers = _syscalls.numbers({**_syscalls.OTHERS, **_syscalls.SIGNALLING}, os.uname().machine)
        name = next(name for name in numbers if numbers[name] == number)
        error = flags = 0
        try:
            if name in _syscalls.SIGNALLING:
                _check_signal(_to_int(args[0]), group)
                # The target is in a register, so the program cannot change it after the check.
                flags = _FLAG_CONTINUE
            else:
                _FileCall(listener, call_id, thread, folder).perform(name, number, args)
        except OSError as failure:
            error = failure.errno or errno.EPERM
        except OverflowError:
            error = errno.EINVAL
        fcntl.ioctl(listener, _SEND, _RESPONSE.pack(call_id, 0, -error, flags))


def _check_signal(target: int, group: int) -> None:
    if target not in (0, -group) and (target < 0 or os.getpgid(target) != group):
        raise OSError(errno.EPERM, "the process is not part of the program")


class _FileCall:
    """The helper makes the call itself, because another thread could change the path after it had been checked."""

    def __init__(self, listener: int, call_id: int, thread: int, folder: bytes) -> None:
        self._listener = listener
        self._call_id = call_id
        self._proc = b"/proc/%d" % thread
        self._folder = folder

    def perform(self, name: str, number: int, args: list[int]) -> None:
        if name in ("chmod", "truncate"):
            base, path, value = _AT_FDCWD, args[0], args[1]
        elif name == "fchmod":
            base, path, value = _to_int(args[0]), 0, args[1]
        else:
            base, path, value = _to_int(args[0]), args[1], args[2]
        follows_link = name != "utimensat" or not args[3] & _AT_SYMLINK_NOFOLLOW
        fd = self._open(base, path, follows_link)
        try:
            file = b"/proc/self/fd/%d" % fd
            if not os.readlink(file).startswith(self._folder + b"/"):
                raise OSError(errno.EPERM, "the file is outside the program's folder")
            if name == "utimensat":
                syscall(number, _AT_FDCWD, file, self._read(value, 32).ljust(32, b"\0") if value else 0, 0)
            elif name == "truncate":
                os.truncate(file, value)
            else:
                # The mask drops the setuid and setgid bits.
                os.chmod(file, value & 0o777)
        finally:
            os.close(fd)

    def _open(self, base: int, path_address: int, follows_link: bool) -> int:
        """Finds the file that the program means. With no path, that is the descriptor `base` itself."""
        path = self._proc + (b"/cwd" if base == _AT_FDCWD else b"/fd/%d" % base)
        if not path_address:
            return os.open(path, os.O_PATH)
        name = self._read(path_address, _PATH_MAX).partition(b"\0")[0]
        if name.startswith(b"/proc/self/"):
            # The C library uses such a path to change the mode of a file without following a link.
            name = self._proc + name[len(b"/proc/self") :]
        return os.open(os.path.join(path, name) if name else b"", os.O_PATH | (0 if follows_link else os.O_NOFOLLOW))

    def _read(self, address: int, size: int) -> bytes:
        try:
            with open(self._proc + b"/mem", "rb", buffering=0) as memory:
                return os.pread(memory.fileno(), size, address)
        except PermissionError as error:
            # This raises ENOENT if the cause is that the thread has gone.
            fcntl.ioctl(self._listener, _CHECK_ID, struct.pack("Q", self._call_id))
            # Failing only the call would make a correct program, or its compiler, look wrong.
            raise ProgramError(
                "The program's chmod or utime cannot be checked, because its memory cannot be read. "
                "The kernel.yama.ptrace_scope setting must be 0 or 1."
            ) from error


def _to_int(register: int) -> int:
    """Returns the C int in the low half of a register."""
    return (register & 0x7FFFFFFF) - (register & 0x80000000)
