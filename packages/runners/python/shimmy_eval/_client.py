"""Passes runs to helper processes. Each run borrows a helper, which is then kept for later runs."""

from __future__ import annotations

import atexit
import contextlib
import importlib.util
import os
import signal
import sys
import time
from typing import TYPE_CHECKING, Any

from shimmy_eval import _folder
from shimmy_eval._shared import ProgramError, receive, send

if TYPE_CHECKING:
    from shimmy_eval._shared import Reply, Request

# Each module must come after the modules that it imports.
_HELPER_MODULES = (
    "_shared", "_libc", "_syscalls", "_landlock", "_seccomp", "_notifications", "_folder", "_usage", "_spawn", "_helper"
)
# The helper's code arrives on its stdin, because this package has no files when it is embedded in shimmy.
_BOOTSTRAP = """
import marshal, sys
stdin = sys.stdin.buffer
package = sys.modules["shimmy_eval"] = type(sys)("shimmy_eval")
for name, code in marshal.loads(stdin.read(int.from_bytes(stdin.read(8), "little"))):
    module = sys.modules["shimmy_eval." + name] = vars(package)[name] = type(sys)("shimmy_eval." + name)
    exec(code, vars(module))
sys.stdout.buffer.write(b"!")
sys.stdout.flush()
module.main()
"""
# shimmy finds a worker's descendants by the first of these. Some builds of Python need the second to start.
_HELPER_VARIABLES = ("SHIMMY_WORKER_ID", "LD_LIBRARY_PATH")
_SETTLE_SECONDS = 1


def _get_code(name: str) -> Any:
    spec: Any = importlib.util.find_spec(f"shimmy_eval.{name}")
    return spec.loader.get_code(spec.name)


# This is compiled during the import, so that forked workers need not each do it.
_HELPER_CODE = [(name, _get_code(name)) for name in _HELPER_MODULES]
_SIGNALS = signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}

# Threads share these without a lock, because each operation on them is atomic.
_helpers: set[_Helper] = set()
_idle_helpers: list[_Helper] = []


def run(request: Request) -> Reply:
    helper = _borrow()
    try:
        reply = helper.call(request)
    except BaseException:
        # The cause may be an interruption, such as KeyboardInterrupt. Closing makes the helper end the run.
        helper.close()
        if request["is_temporary"]:
            with contextlib.suppress(OSError):
                _folder.remove(request["folder"])
        raise
    _idle_helpers.append(helper)
    return reply


def _borrow() -> _Helper:
    while helper := _take_idle():
        if helper.read_state() not in (None, b"Z"):
            return helper
        helper.close()
    return _Helper()


def _take_idle() -> _Helper | None:
    try:
        return _idle_helpers.pop()
    except IndexError:
        return None


class _Helper:
    def __init__(self) -> None:
        self._pid = 0
        self._is_ready = False
        self._fds: list[int] = []
        _helpers.add(self)
        try:
            self._fds += os.pipe()
            self._fds += os.pipe()
            stdin, self._requests, self._replies, stdout = self._fds
            # Unlike fork, posix_spawn runs none of the handlers that libraries such as OpenBLAS register.
            self._pid = os.posix_spawn(
                sys.executable,
                [sys.executable, "-I", "-S", "-X", "utf8", "-c", _BOOTSTRAP],
                {name: os.environ[name] for name in _HELPER_VARIABLES if name in os.environ},
                file_actions=[(os.POSIX_SPAWN_DUP2, stdin, 0), (os.POSIX_SPAWN_DUP2, stdout, 1)],
                setsigmask=(),
                setsigdef=_SIGNALS,
            )
        except OSError as error:
            self.close()
            raise ProgramError(f"The process that supervises programs could not be started: {error}") from error
        self._fds = [self._requests, self._replies]
        os.close(stdin)
        os.close(stdout)

    def call(self, request: Request) -> Reply:
        try:
            if not self._is_ready:
                send(self._requests, _HELPER_CODE)
                # The helper reads its code through a buffer, which must not swallow the request.
                self._is_ready = bool(os.read(self._replies, 1))
            send(self._requests, request)
            reply: Reply | str = receive(self._replies)
        except (EOFError, BrokenPipeError):
            raise ProgramError("The process that supervises the program ended unexpectedly.") from None
        if isinstance(reply, str):
            raise ProgramError(reply)
        # When a call ends, shimmy takes any process that is still runnable for a program that was left running.
        deadline = time.monotonic() + _SETTLE_SECONDS
        while self.read_state() == b"R" and time.monotonic() < deadline:
            time.sleep(0.00005)
        return reply

    def read_state(self) -> bytes | None:
        path = f"/proc/{self._pid}/stat"
        with contextlib.suppress(FileNotFoundError, ProcessLookupError), open(path, "rb", buffering=0) as file:
            return file.readall().rpartition(b") ")[2][:1]
        return None

    def close(self) -> None:
        """Waits until the helper has ended its run, if it has one, and has exited."""
        if self._pid:
            # Another process may have a copy of the pipe, so closing it might not be noticed. An empty message is.
            os.set_blocking(self._requests, False)
            with contextlib.suppress(OSError):
                os.write(self._requests, bytes(8))
        self.disown()
        if self._pid:
            with contextlib.suppress(ChildProcessError):
                os.waitpid(self._pid, 0)

    def disown(self) -> None:
        _helpers.discard(self)
        while self._fds:
            os.close(self._fds.pop())


def _close_idle_helpers() -> None:
    while helper := _take_idle():
        helper.close()


def _disown_helpers() -> None:
    _idle_helpers.clear()
    for helper in list(_helpers):
        helper.disown()


# A fork must not share its parent's helpers. Closing the idle ones first also lets shimmy's fork server see, after its
# trial fork, that a handler which has run programs holds no process or pipe.
os.register_at_fork(before=_close_idle_helpers, after_in_child=_disown_helpers)
atexit.register(_close_idle_helpers)
