"""Limits which files a program can use, with Landlock: https://docs.kernel.org/userspace-api/landlock.html"""

from __future__ import annotations

import os
import stat
import struct

from shimmy_eval._libc import syscall

# These numbers are the same on x86-64 and arm64. The rest of the constants are from <linux/landlock.h>.
_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_GET_VERSION = 1
_RULE_PATH_BENEATH = 1

_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR = 1 << 0, 1 << 1, 1 << 2, 1 << 3
_REMOVE_DIR, _REMOVE_FILE, _MAKE_DIR, _MAKE_FILE = 1 << 4, 1 << 5, 1 << 7, 1 << 8
_REFER, _TRUNCATE = 1 << 13, 1 << 14
_TCP_BIND_AND_CONNECT = 0b11
_SCOPE_SOCKETS_AND_SIGNALS = 0b11

_READ = _EXECUTE | _READ_FILE | _READ_DIR
# This leaves out the rights to make symbolic links, FIFOs, sockets and devices.
_READ_AND_WRITE = _READ | _WRITE_FILE | _REMOVE_DIR | _REMOVE_FILE | _MAKE_DIR | _MAKE_FILE | _REFER | _TRUNCATE

# The versions of the ABI from which Landlock checks truncation, TCP and signals.
TRUNCATE_ABI, _TCP_ABI, SIGNAL_ABI = 3, 4, 6
# How many file system rights each version has. Rights after version 5 are for actions that seccomp refuses.
_RIGHT_COUNTS = {1: 13, 2: 14, 3: 15, 4: 15, 5: 16}


def abi_version() -> int:
    """Raises OSError if Landlock is unavailable."""
    return syscall(_CREATE_RULESET, 0, 0, _GET_VERSION)


def create_ruleset(abi: int, folder: bytes, readable: list[bytes]) -> int:
    """Returns the descriptor of a ruleset that denies all but the given paths, which must not be symbolic links."""
    handled = (1 << _RIGHT_COUNTS[min(abi, 5)]) - 1
    network = _TCP_BIND_AND_CONNECT if abi >= _TCP_ABI else 0
    scopes = _SCOPE_SOCKETS_AND_SIGNALS if abi >= SIGNAL_ABI else 0
    # An older kernel accepts the longer structure, provided that the fields it does not know are zero.
    attributes = struct.pack("QQQ", handled, network, scopes)
    ruleset = syscall(_CREATE_RULESET, attributes, len(attributes), 0)
    _allow(ruleset, folder, _READ_AND_WRITE & handled)
    _allow(ruleset, b"/dev/null", _READ_FILE | _WRITE_FILE)
    for path in readable:
        _allow(ruleset, path, _READ)
    return ruleset


def enforce(ruleset: int) -> None:
    syscall(_RESTRICT_SELF, ruleset, 0)


def _allow(ruleset: int, path: bytes, rights: int) -> None:
    try:
        fd = os.open(path, os.O_PATH | os.O_NOFOLLOW)
    except (FileNotFoundError, PermissionError):
        return  # The program could not have opened it either.
    try:
        if not stat.S_ISDIR(os.fstat(fd).st_mode):
            rights &= _EXECUTE | _READ_FILE | _WRITE_FILE
        syscall(_ADD_RULE, ruleset, _RULE_PATH_BENEATH, struct.pack("=Qi", rights, fd), 0)
    finally:
        os.close(fd)
