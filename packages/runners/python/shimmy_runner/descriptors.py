"""Decides whether forks can inherit the descriptors that the handler has opened, and gives each fork its own copies."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
from typing import NamedTuple

if sys.platform != "win32":
    import fcntl

_STATELESS_DEVICES = ("/dev/null", "/dev/zero", "/dev/random", "/dev/urandom")
_KINDS = {"socket": "a socket", "pipe": "a pipe", "anon_inode:[eventpoll]": "an event loop or an epoll set"}


class _OpenFile(NamedTuple):
    fd: int
    flags: int
    offset: int


class Descriptors:
    """Create the instance before the function is imported."""

    def __init__(self) -> None:
        self._initial = _identify_descriptors()
        self._output_copies: list[int] = []
        self._files: list[_OpenFile] = []

    def inspect(self) -> str | None:
        """Records what `separate` must do. Returns the reason why a new descriptor is unsafe to inherit, or None."""
        new = [(fd, identity) for fd, identity in _identify_descriptors().items() if self._initial.get(fd) != identity]
        reasons = [self._inspect_descriptor(fd, identity) for fd, identity in new]
        return next(filter(None, reasons), None)

    def separate(self, output_fd: int) -> None:
        """Call this in a new fork, which would otherwise share each file's offset with the other forks."""
        for fd in self._output_copies:
            _replace(fd, output_fd)
        for file in self._files:
            copy = _reopen(file)
            _replace(file.fd, copy)
            os.close(copy)

    def _inspect_descriptor(self, fd: int, identity: tuple[int, int]) -> str | None:
        target, status = os.readlink(f"/proc/self/fd/{fd}"), os.fstat(fd)
        if identity == self._initial.get(2):
            self._output_copies.append(fd)
            return None
        if stat.S_ISCHR(status.st_mode) and target in _STATELESS_DEVICES:
            return None
        is_file = target.startswith("/") and (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode))
        if not is_file or status.st_dev == os.stat("/proc/self").st_dev:
            return f"the handler keeps {_KINDS.get(target) or _KINDS.get(target.partition(':')[0], target)} open"
        return self._inspect_file(fd, target)

    def _inspect_file(self, fd: int, path: str) -> str | None:
        flags = fcntl.fcntl(fd, fcntl.F_GETFL)
        access = flags & os.O_ACCMODE
        is_log = access == os.O_WRONLY and bool(flags & os.O_APPEND)
        # Forks that only write are better off with one offset, or they would overwrite each other's output.
        if access != os.O_WRONLY or is_log:
            try:
                file = _OpenFile(fd, flags, 0 if flags & os.O_PATH else os.lseek(fd, 0, os.SEEK_CUR))
                os.close(_reopen(file))
            except OSError as error:
                return f"the handler keeps {path} open, and it cannot be opened again ({error.strerror})"
            self._files.append(file)
        if access != os.O_RDONLY and not is_log:
            return f"the handler keeps {path} open for writing"
        with contextlib.suppress(FileNotFoundError), open(f"/proc/self/fdinfo/{fd}", "rb") as details:
            if b"\nlock:" in details.read():
                return f"the handler holds a lock on {path}"
        return None


def _identify_descriptors() -> dict[int, tuple[int, int]]:
    identities = {}
    for fd in map(int, os.listdir("/proc/self/fd")):
        # The list includes the descriptor that was used to read it, which is closed by now.
        with contextlib.suppress(OSError):
            status = os.fstat(fd)
            identities[fd] = (status.st_dev, status.st_ino)
    return identities


def _reopen(file: _OpenFile) -> int:
    # This path is a link, which works even if the file has been renamed or deleted.
    copy = os.open(f"/proc/self/fd/{file.fd}", file.flags & ~os.O_NOFOLLOW)
    if file.offset:
        os.lseek(copy, file.offset, os.SEEK_SET)
    return copy


def _replace(fd: int, replacement: int) -> None:
    os.dup2(replacement, fd, inheritable=os.get_inheritable(fd))
