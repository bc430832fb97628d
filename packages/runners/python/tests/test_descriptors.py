import contextlib
import os
import select
import socket

import pytest
from processes import linux_only
from shimmy_runner.descriptors import Descriptors

pytestmark = linux_only


@pytest.fixture
def keep():
    """Closes a file when the test ends."""
    with contextlib.ExitStack() as stack:
        yield stack.enter_context


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").write_bytes(b"0123456789")
    return tmp_path / "data"


@pytest.mark.parametrize("mode", ["wb", "r+b", "a+b"])
def test_a_file_that_is_open_for_writing_is_unsafe(keep, data, mode):
    descriptors = Descriptors()
    keep(data.open(mode))
    assert descriptors.inspect() == f"the handler keeps {data} open for writing"


def test_a_locked_file_is_unsafe(keep, data):
    import fcntl

    descriptors = Descriptors()
    fcntl.flock(keep(data.open("rb")), fcntl.LOCK_SH)
    assert descriptors.inspect() == f"the handler holds a lock on {data}"


@pytest.mark.parametrize(
    ("create", "what"),
    [
        (lambda: socket.socketpair(), "a socket"),
        (lambda: map(os.fdopen, os.pipe(), "rw"), "a pipe"),
        (lambda: [select.epoll()], "an event loop or an epoll set"),
        (lambda: [open("/proc/self/status")], f"/proc/{os.getpid()}/status"),  # noqa: SIM115
    ],
    ids=["socket", "pipe", "epoll", "proc"],
)
def test_anything_but_an_ordinary_file_is_unsafe(keep, create, what):
    descriptors = Descriptors()
    for resource in create():
        keep(resource)
    assert descriptors.inspect() == f"the handler keeps {what} open"


def test_a_descriptor_is_new_even_if_its_number_is_not(keep, data):
    earlier = keep(os.fdopen(os.open(os.devnull, os.O_RDONLY)))
    descriptors = Descriptors()
    with data.open("wb") as file:
        os.dup2(file.fileno(), earlier.fileno())
    assert descriptors.inspect() == f"the handler keeps {data} open for writing"


def test_logs_stateless_devices_and_earlier_descriptors_are_safe(keep, data):
    keep(data.open("r+b"))
    descriptors = Descriptors()
    keep(data.open("ab"))
    keep(os.fdopen(os.open("/dev/urandom", os.O_RDONLY)))
    assert descriptors.inspect() is None


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_separated_file_keeps_its_offset_but_no_longer_shares_it(keep, data, is_deleted):
    descriptors = Descriptors()
    file = keep(data.open("rb", buffering=0))
    file.read(3)
    if is_deleted:
        data.unlink()
    assert descriptors.inspect() is None
    # A duplicate shares its offset with the original, as another fork's descriptor would.
    other_fork = keep(os.fdopen(os.dup(file.fileno()), "rb", buffering=0))
    descriptors.separate(2)
    assert (file.read(3), other_fork.read(3)) == (b"345", b"345")
    assert not os.get_inheritable(file.fileno())
