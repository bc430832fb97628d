"""The seccomp filter for each architecture. It runs in an interpreter here, so that arm64 is tested on any machine."""

import errno
import os
import re
import struct
import subprocess

import pytest
from callers import require
from shimmy_eval import _seccomp, _syscalls

TABLES = [_syscalls.ALLOWED, _syscalls.REFUSED, _syscalls.UNSUPPORTED, _syscalls.SIGNALLING, _syscalls.OTHERS]
CALLS = {name: pair for table in TABLES for name, pair in table.items()}
ALLOW, NOTIFY = 0x7FFF0000, 0x7FC00000
EPERM, ENOSYS, ENOTTY, NOTHING = (0x50000 | code for code in (errno.EPERM, errno.ENOSYS, errno.ENOTTY, 0))


@pytest.fixture(params=_syscalls.ARCHITECTURES)
def machine(request):
    return request.param


def preprocess(machine, text, *flags):
    """Expands C macros with the kernel's headers for the machine."""
    headers = f"/usr/{machine}-linux-gnu/include"
    if machine != os.uname().machine:
        if not os.path.isdir(headers) and not os.environ.get("CI"):
            pytest.skip(f"the kernel's headers for {machine} are not installed")
        flags += ("-nostdinc", "-I", headers)
    return subprocess.check_output([require("gcc"), "-E", "-P", *flags, "-"], input=text, text=True)


def decide(program, architecture, number, *args):
    data = struct.pack("IIQ6Q", number, architecture, 0, *args, *[0] * (6 - len(args)))
    position = value = 0
    while True:
        code, if_true, if_false, operand = struct.unpack_from("HBBI", program, 8 * position)
        position += 1
        if code == 0x06:
            return operand
        if code == 0x20:
            (value,) = struct.unpack_from("I", data, operand)
        elif code == 0x54:
            value &= operand
        else:
            position += if_true if {0x15: value == operand, 0x25: value > operand}[code] else if_false


def test_the_numbers_are_the_kernels(machine):
    text = "#include <asm/unistd.h>\n" + "".join(f'"{name}" __NR_{name}\n' for name in CALLS)
    expected = {name: int(number) for name, number in re.findall(r'"(\w+)" (\d+)', preprocess(machine, text))}
    assert _syscalls.numbers(CALLS, machine) == expected
    assert len(CALLS) == sum(map(len, TABLES))


def test_the_constants_are_the_kernels(machine):
    constants = {
        f"AUDIT_ARCH_{machine.upper()}": _syscalls.ARCHITECTURES[machine][1],
        "__NR_landlock_create_ruleset": 444, "__NR_landlock_add_rule": 445, "__NR_landlock_restrict_self": 446,
        "O_TRUNC": _seccomp._O_TRUNC, "O_ACCMODE": _seccomp._O_ACCMODE, "RENAME_WHITEOUT": _seccomp._RENAME_WHITEOUT,
        "CLONE_NEWNS|CLONE_NEWCGROUP|CLONE_NEWUTS|CLONE_NEWIPC|CLONE_NEWUSER|CLONE_NEWPID|CLONE_NEWNET":
            _seccomp._CLONE_NAMESPACES,
        "CLONE_PARENT": _seccomp._CLONE_PARENT, **_seccomp._IOCTLS, **_seccomp._FCNTLS, **_seccomp._PRCTLS,
    }
    headers = "asm/unistd asm/termbits asm/ioctls linux/audit linux/fcntl linux/fs linux/prctl linux/sched"
    text = "".join(f"#include <{header}.h>\n" for header in headers.split())
    text += "".join(f'_Static_assert(({name}) == {value}u, "{name}");\n' for name, value in constants.items())
    command = [require("gcc"), "-fsyntax-only", "-x", "c", "-"]
    assert subprocess.run(command, input=preprocess(machine, text), text=True, capture_output=True).stderr == ""


@pytest.mark.parametrize("abi", range(8))
def test_each_number_gets_its_tables_verdict(machine, abi):
    program, architecture = _seccomp.build_filter(machine, abi, True), _syscalls.ARCHITECTURES[machine][1]
    verdicts = [ALLOW, EPERM, 0x50000 | errno.EOPNOTSUPP, ALLOW if abi >= 6 else NOTIFY, None]
    expected = {}
    for table, verdict in zip(TABLES, verdicts):
        expected.update(dict.fromkeys(_syscalls.numbers(table, machine).values(), verdict))
    # The high numbers are those of the x32 ABI.
    for number in [*range(600), *range(0x40000000, 0x40000040), 0xFFFFFFFF]:
        assert expected.get(number, ENOSYS) in (None, decide(program, architecture, number)), number
    # These are i386 and 32-bit ARM.
    assert {decide(program, other, number) for other in (0x40000003, 0x40000028) for number in range(600)} == {ENOSYS}


@pytest.mark.parametrize(
    ("name", "args", "verdict"),
    [
        ("openat", [0, 0, os.O_RDONLY | os.O_CLOEXEC], ALLOW),
        ("openat", [0, 0, os.O_WRONLY | os.O_CREAT | os.O_TRUNC], ALLOW),
        ("openat", [0, 0, os.O_RDONLY | os.O_TRUNC], EPERM),
        ("openat", [0, 0, 3], EPERM),
        ("renameat2", [0, 0, 0, 0, 1], ALLOW),
        ("renameat2", [0, 0, 0, 0, 4], EPERM),
        ("clone", [0x3D0F00], ALLOW),
        ("clone", [0x10000011], EPERM),
        ("socketpair", [1, 1 | os.O_CLOEXEC], ALLOW),
        ("socketpair", [1, 2], EPERM),
        ("socketpair", [30, 1], EPERM),
        ("ioctl", [0, 0x5401], ALLOW),
        ("ioctl", [0, 0x5412], ENOTTY),
        ("ioctl", [0, 0x5401 << 32 | 0x5412], ENOTTY),
        ("fcntl", [0, 1030], ALLOW),
        ("fcntl", [0, 8], EPERM),
        ("prctl", [4], EPERM),
        ("prlimit64", [0], ALLOW),
        ("prlimit64", [1234], EPERM),
        ("sched_setaffinity", [1234], EPERM),
        ("setpriority", [0, 0], ALLOW),
        ("setpriority", [2, 0], EPERM),
        ("setpriority", [0, 1234], EPERM),
        ("setsid", [], NOTHING),
        ("setpgid", [], NOTHING),
        ("fchmod", [], NOTIFY),
        ("fchmodat", [], NOTIFY),
        ("utimensat", [], NOTIFY),
        ("truncate", [], NOTIFY),
        ("seccomp", [], ENOSYS),
    ],
)
def test_arguments_are_checked(machine, name, args, verdict):
    program, number = _seccomp.build_filter(machine, 2, True), _syscalls.numbers(CALLS, machine)[name]
    assert decide(program, _syscalls.ARCHITECTURES[machine][1], number, *args) == verdict
