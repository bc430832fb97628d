"""Limits which system calls a program can make: https://docs.kernel.org/userspace-api/seccomp_filter.html

The filter covers what Landlock does not. A call that it does not list fails with ENOSYS, so a newer kernel opens
nothing. That includes io_uring, which would bypass the filter, and clone3 and openat2, whose arguments it cannot read.
"""

from __future__ import annotations

import errno
import struct

from shimmy_eval import _syscalls
from shimmy_eval._landlock import SIGNAL_ABI, TRUNCATE_ABI
from shimmy_eval._libc import pointer_to, syscall

# From <linux/seccomp.h> and <linux/bpf_common.h>.
_SET_MODE_FILTER, _FLAG_NEW_LISTENER = 1, 8
_RETURN_ALLOW, _RETURN_NOTIFY, _RETURN_ERRNO = 0x7FFF0000, 0x7FC00000, 0x00050000
_LOAD, _AND, _JUMP_IF_EQUAL, _JUMP_IF_GREATER, _RETURN = 0x20, 0x54, 0x15, 0x25, 0x06
_NUMBER_OFFSET, _ARCHITECTURE_OFFSET, _ARGUMENTS_OFFSET = 0, 4, 16
_INSTRUCTION = struct.Struct("HBBI")

# The values of arguments, which are the same on x86-64 and arm64.
_O_ACCMODE, _O_RDONLY, _O_WRONLY, _O_RDWR, _O_TRUNC = 3, 0, 1, 2, 0o1000
_AF_UNIX, _SOCK_STREAM, _SOCK_TYPE_MASK = 1, 1, 0xF
_CLONE_NAMESPACES, _CLONE_PARENT = 0x7E020000, 0x8000
_RENAME_WHITEOUT = 4
_IOCTLS = {
    "TCGETS": 0x5401, "TCGETS2": 0x802C542A, "TIOCGWINSZ": 0x5413, "FIONREAD": 0x541B, "FIONBIO": 0x5421,
    "FIONCLEX": 0x5450, "FIOCLEX": 0x5451,
}
# F_SETOWN, F_SETLEASE and F_NOTIFY are left out, because they can signal or block other processes.
_FCNTLS = {
    "F_DUPFD": 0, "F_GETFD": 1, "F_SETFD": 2, "F_GETFL": 3, "F_SETFL": 4, "F_GETLK": 5, "F_SETLK": 6, "F_SETLKW": 7,
    "F_OFD_GETLK": 36, "F_OFD_SETLK": 37, "F_OFD_SETLKW": 38, "F_DUPFD_CLOEXEC": 1030, "F_GETPIPE_SZ": 1032,
}
_PRCTLS = {
    "PR_SET_PDEATHSIG": 1, "PR_SET_NAME": 15, "PR_GET_NAME": 16, "PR_CAPBSET_READ": 23, "PR_GET_NO_NEW_PRIVS": 39,
    "PR_SVE_GET_VL": 51,
}


def build_filter(machine: str, landlock_abi: int, can_notify: bool) -> bytes:
    """Returns a BPF program. Without `can_notify`, it allows the calls that the helper would have checked."""
    allow, refuse, unknown = _return(_RETURN_ALLOW), _fail(errno.EPERM), _fail(errno.ENOSYS)
    ask_helper = _return(_RETURN_NOTIFY) if can_notify else allow
    # Landlock does not check an open that neither reads nor writes, and at first it did not check O_TRUNC.
    open_modes = [_O_RDONLY, _O_WRONLY, _O_RDWR, _O_WRONLY | _O_TRUNC, _O_RDWR | _O_TRUNC]
    own_rules = {
        "open": _require(1, open_modes, mask=_O_ACCMODE | _O_TRUNC) + allow,
        "openat": _require(2, open_modes, mask=_O_ACCMODE | _O_TRUNC) + allow,
        # A whiteout is a device.
        "renameat2": _require(4, [0], mask=_RENAME_WHITEOUT) + allow,
        "truncate": allow if landlock_abi >= TRUNCATE_ABI else ask_helper,
        **dict.fromkeys(["chmod", "fchmod", "fchmodat", "utimensat"], ask_helper),
        "ioctl": _require(1, [*_IOCTLS.values()], error=errno.ENOTTY) + allow,
        "fcntl": _require(1, [*_FCNTLS.values()]) + allow,
        "prctl": _require(0, [*_PRCTLS.values()]) + allow,
        "clone": _require(0, [0], mask=_CLONE_NAMESPACES | _CLONE_PARENT) + allow,
        # In these three, 0 means the calling process.
        "prlimit64": _require(0, [0]) + allow,
        "sched_setaffinity": _require(0, [0]) + allow,
        "setpriority": _require(0, [0]) + _require(1, [0]) + allow,
        # These succeed and do nothing, so that a run stays in one process group.
        **dict.fromkeys(["setsid", "setpgid"], _fail(0)),
        # A datagram socket could send to an address outside the pair.
        "socketpair": _require(0, [_AF_UNIX]) + _require(1, [_SOCK_STREAM], mask=_SOCK_TYPE_MASK) + allow,
        "seccomp": unknown,
    }
    rules = {number: own_rules[name] for name, number in _syscalls.numbers(_syscalls.OTHERS, machine).items()}
    for calls, rule in (
        (_syscalls.ALLOWED, allow),
        (_syscalls.REFUSED, refuse),
        (_syscalls.UNSUPPORTED, _fail(errno.EOPNOTSUPP)),
        (_syscalls.SIGNALLING, allow if landlock_abi >= SIGNAL_ABI else ask_helper),
    ):
        rules.update(dict.fromkeys(_syscalls.numbers(calls, machine).values(), rule))

    # A 64-bit process can also make 32-bit calls, whose numbers mean something else.
    architecture = _syscalls.ARCHITECTURES[machine][1]
    program = [_load(_ARCHITECTURE_OFFSET), _INSTRUCTION.pack(_JUMP_IF_EQUAL, 1, 0, architecture), unknown]
    program.append(_load(_NUMBER_OFFSET))
    # Consecutive numbers with the same rule share one comparison, with the last of those numbers.
    for number in range(max(rules) + 1):
        rule = rules.get(number, unknown)
        if rule != rules.get(number + 1, unknown):
            program += [_INSTRUCTION.pack(_JUMP_IF_GREATER, len(rule) // _INSTRUCTION.size, 0, number), rule]
    return b"".join([*program, unknown])


def install(machine: str, program: bytes, can_notify: bool) -> int | None:
    """Applies the filter to this process. With `can_notify`, returns the descriptor that receives notifications."""
    header = struct.pack("H6x", len(program) // _INSTRUCTION.size) + pointer_to(program)
    number = _syscalls.numbers(_syscalls.OTHERS, machine)["seccomp"]
    listener = syscall(number, _SET_MODE_FILTER, _FLAG_NEW_LISTENER if can_notify else 0, header)
    return listener if can_notify else None


def _require(argument: int, values: list[int], mask: int = 0xFFFFFFFF, error: int = errno.EPERM) -> bytes:
    """Fails the call unless the masked argument is one of `values`.

    Only the low 32 bits are compared. The kernel ignores the others in each argument that is checked here.
    """
    code = _load(_ARGUMENTS_OFFSET + 8 * argument) + _INSTRUCTION.pack(_AND, 0, 0, mask)
    for index, value in enumerate(values):
        code += _INSTRUCTION.pack(_JUMP_IF_EQUAL, len(values) - index, 0, value)
    return code + _fail(error)


def _load(offset: int) -> bytes:
    return _INSTRUCTION.pack(_LOAD, 0, 0, offset)


def _return(action: int) -> bytes:
    return _INSTRUCTION.pack(_RETURN, 0, 0, action)


def _fail(error: int) -> bytes:
    return _return(_RETURN_ERRNO | error)
