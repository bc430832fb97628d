"""Decides whether a fork would give the same marks as a process that imported the handler itself.

The process is compared with how it was before the import. Forking is safe only if everything new is known to be safe.
"""

from __future__ import annotations

import contextlib
import gc
import os
import sys
import time
import warnings

from shimmy_runner.authors_code import AuthorsCode
from shimmy_runner.descriptors import Descriptors
from shimmy_runner.errors import describe
from shimmy_runner.event_loop import EventLoop
from shimmy_runner.patches import Patches
from shimmy_runner.random_state import RandomState
from shimmy_runner.unique_values import UniqueValues

# How long a thread that has been told to stop, such as one of a closed event loop, may take to end.
_THREAD_EXIT_SECONDS = 0.25


class ForkSafety:
    """Create the instance before the function is imported."""

    def __init__(self, authors_code: AuthorsCode, event_loop: EventLoop) -> None:
        self._event_loop = event_loop
        self._descriptors = Descriptors()
        self._initial_mappings = _shared_writable_mappings()
        self._initial_processes = _related_processes()
        self._patches = Patches()
        self._random_state = RandomState(self._patches)
        self._unique_values = UniqueValues(authors_code, self._patches, self._random_state)

    def end_import(self) -> None:
        self._unique_values.end_import()

    def inspect(self) -> str | None:
        """Call this once, after the warm-up and before the first fork. Returns why forking is unsafe, or None."""
        self._patches.undo()
        self._random_state.save()
        try:
            return self._find_unsafe_reason()
        except Exception as error:
            return f"the handler could not be inspected ({describe(error)})"

    def separate(self, output_fd: int) -> None:
        """Call this in a new fork, to give it its own copy of everything that forks must not share."""
        self._descriptors.separate(output_fd)
        self._random_state.restore()
        self._event_loop.replace_released()

    def _find_unsafe_reason(self) -> str | None:
        keeps_event_loop = not self._event_loop.release()
        # This closes the files, and removes the temporary folders, that the handler can no longer reach.
        gc.collect()
        # Every step runs, because forking may be forced, and the forks then still need their own files.
        # This one is first, because its trial fork also makes shimmy_eval stop its idle helper processes.
        thread_reason = _find_thread_reason()
        reasons = [
            self._unique_values.find_unsafe_reason(),
            "the handler keeps an event loop, or an asyncio object that is tied to one" if keeps_event_loop else None,
            self._find_process_reason(),
            self._find_mapping_reason(),
            self._descriptors.inspect(),
            _find_cuda_reason(),
            thread_reason,
        ]
        return next(filter(None, reasons), None)

    def _find_process_reason(self) -> str | None:
        names = [name for pid, name in _related_processes().items() if pid not in self._initial_processes]
        return f"the handler keeps a child process ({names[0]})" if names else None

    def _find_mapping_reason(self) -> str | None:
        if _shared_writable_mappings() <= self._initial_mappings:
            return None
        return "the handler keeps shared memory, such as a lock, a queue or a pool from multiprocessing"


def _find_cuda_reason() -> str | None:
    # Any other use of CUDA shows as an open device.
    cuda = sys.modules.get("torch.cuda")
    return "the handler has initialised CUDA" if cuda and cuda.is_initialized() else None


def _find_thread_reason() -> str | None:
    # Threads are counted after a trial fork. OpenBLAS stops its threads before a fork, so it is safe and is not
    # counted. GNU OpenMP keeps its threads running, and hangs in a fork.
    with warnings.catch_warnings():
        # Python's own warning about forking while threads run would be redundant here.
        warnings.simplefilter("ignore", DeprecationWarning)
        pid = os.fork()
    if pid == 0:
        os._exit(0)
    with contextlib.suppress(ChildProcessError):
        os.waitpid(pid, 0)
    deadline = time.monotonic() + _THREAD_EXIT_SECONDS
    while (threads := len(os.listdir("/proc/self/task"))) > 1 and time.monotonic() < deadline:
        time.sleep(0.005)
    return f"the handler keeps {threads} threads running" if threads > 1 else None


def _shared_writable_mappings() -> set[bytes]:
    with open("/proc/self/maps", "rb") as mappings:
        # The second field holds the permissions, such as rw-s.
        return {line for line in mappings if line.split()[1][1::2] == b"ws"}


def _related_processes() -> dict[int, str]:
    """Returns the names, by pid, of this process's children and of any orphans that they have left in its session."""
    own_pid, own_session = os.getpid(), os.getsid(0)
    names = {}
    for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
        with contextlib.suppress(OSError, ValueError), open(f"/proc/{pid}/stat", "rb") as file:
            # The name is in parentheses, and may itself contain spaces and parentheses.
            name, _, fields = file.read().partition(b"(")[2].rpartition(b")")
            state, parent, _, session = fields.split()[:4]
            # A child counts even after it has exited, because only its parent can read its exit status.
            if int(parent) == own_pid or (int(session) == own_session and state != b"Z"):
                names[pid] = os.fsdecode(name)
    return names
