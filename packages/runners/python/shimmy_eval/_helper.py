"""The helper process, which runs one program at a time for its caller, and exits when the caller has gone.

It exists because forking the caller is slow if the caller is large, and can hang if it has other threads.
"""

from __future__ import annotations

import _signal
import os
import select
import time

from shimmy_eval import _folder, _notifications
from shimmy_eval._shared import ProgramError, receive, send, suppress
from shimmy_eval._spawn import Child
from shimmy_eval._usage import Usage, count_oom_kills

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shimmy_eval._shared import Limit, Reply, Request

_REQUESTS, _REPLIES = 0, 1
_CHUNK_BYTES = 1 << 16
# Only a process that is stuck in the kernel takes longer than this to die.
_KILL_SECONDS = 30


def main() -> None:
    """Each reply is a `Reply`, or the message of an error. The helper exits after an error."""
    child_exits = _set_up()
    with suppress(EOFError, BrokenPipeError):
        while True:
            request = receive(_REQUESTS)
            try:
                reply = _run_in_folder(request, child_exits)
            except (ProgramError, OSError) as error:
                send(_REPLIES, str(error) if isinstance(error, ProgramError) else f"The run failed: {error}")
                break
            send(_REPLIES, reply)
    os._exit(0)


def _set_up() -> int:
    """Drops what was inherited from the caller. Returns a pipe that becomes readable when a child exits."""
    # A signal to the caller's process group, such as Ctrl-C, must leave the helper alive to clean up.
    os.setsid()
    os.chdir("/")
    os.umask(0o022)
    for fd in map(int, os.listdir("/proc/self/fd")):
        if fd > 2:
            with suppress(OSError):
                os.close(fd)
    # If the caller had no stderr, this takes its number, which one of a program's pipes would otherwise get.
    os.open(os.devnull, os.O_WRONLY)
    reader, writer = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
    _signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    _signal.signal(_signal.SIGCHLD, lambda *_: None)
    return reader


def _run_in_folder(request: Request, child_exits: int) -> Reply:
    if request["is_temporary"]:
        os.mkdir(request["folder"], 0o700)
    try:
        _folder.write_files(request["folder"], request["files"])
        return _Run(request, child_exits).run()
    finally:
        if request["is_temporary"]:
            _folder.remove(request["folder"])


class _Run:
    def __init__(self, request: Request, child_exits: int) -> None:
        self._request = request
        self._child_exits = child_exits
        self._child = Child(request)
        self._exit_code: int | None = None
        self._unsent = memoryview(request["stdin"])
        stdin, stdout, stderr = os.pipe(), os.pipe(), os.pipe()
        self._childs_stdio = [stdin[0], stdout[1], stderr[1]]
        self._stdin = stdin[1]
        self._outputs = {stdout[0]: bytearray(), stderr[0]: bytearray()}
        self._open_pipes = {self._stdin, *self._outputs}
        self._poll = select.poll()
        for fd in self._open_pipes:
            os.set_blocking(fd, False)
            self._poll.register(fd, select.POLLOUT if fd == self._stdin else select.POLLIN)
        for fd in (_REQUESTS, child_exits):
            self._poll.register(fd, select.POLLIN)

    def run(self) -> Reply:
        oom_kills, started = count_oom_kills(), time.monotonic()
        try:
            self._start()
            exceeded = self._supervise()
            wall_time = time.monotonic() - started
        finally:
            self._kill()
        for fd in self._open_pipes & {*self._outputs}:
            while not self._has_too_much_output() and self._read_output(fd):
                pass
        for fd in self._open_pipes:
            os.close(fd)

        if self._has_too_much_output() or self._exit_code == -_signal.SIGXFSZ:
            exceeded = exceeded or "output_limit"
        exceeded = exceeded or self._usage.find_final_limit()
        if not exceeded and self._exit_code == -_signal.SIGKILL and count_oom_kills() > oom_kills:
            raise ProgramError("The program was killed within its memory limit, because the system ran out of memory.")
        assert self._exit_code is not None
        stdout, stderr = (bytes(output[: self._request["output_limit"]]) for output in self._outputs.values())
        return {
            "exceeded": exceeded,
            "exit_code": self._exit_code,
            "stdout": stdout,
            "stderr": stderr,
            "cpu_time": self._usage.cpu_seconds,
            "wall_time": wall_time,
            "missing": self._child.missing,
        }

    def _start(self) -> None:
        try:
            self._child.start(self._childs_stdio)
        finally:
            self._usage = Usage(self._request, self._child.pid, self._child.is_one_group)
        for fd in self._childs_stdio:
            os.close(fd)
        if self._child.listener is not None:
            self._poll.register(self._child.listener, select.POLLIN)

    def _supervise(self) -> Limit | None:
        """Returns when the first process has exited, or a limit has been exceeded."""
        while True:
            for fd, events in self._poll.poll(self._usage.seconds_to_next_sample * 1000):
                self._handle(fd, events)
            if self._exit_code is not None:
                return None
            if self._has_too_much_output():
                return "output_limit"
            if self._usage.seconds_to_next_sample == 0:
                exceeded, waiting_seconds = self._usage.sample()
                if exceeded:
                    return exceeded
                # A program that waits for the helper, as it does when a pipe is full, is waiting for a CPU.
                if not self._poll.poll(0):
                    self._usage.add_waiting(waiting_seconds)

    def _handle(self, fd: int, events: int) -> None:
        if fd == _REQUESTS:
            raise EOFError  # The caller sends nothing during a run, so it has died or given up.
        if fd == self._child_exits:
            self._reap()
        elif fd == self._stdin:
            self._write_input()
        elif fd in self._outputs:
            self._read_output(fd)
        elif events & select.POLLIN:
            cost_before = time.process_time()
            _notifications.answer(fd, self._request["folder"], self._child.pid)
            self._usage.add_waiting(time.process_time() - cost_before)
        elif events & select.POLLHUP:
            self._poll.unregister(fd)

    def _write_input(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._stdin, self._unsent[:_CHUNK_BYTES]) :]
        except BlockingIOError:
            return
        except BrokenPipeError:
            self._unsent = self._unsent[:0]
        if not self._unsent:
            self._close_pipe(self._stdin)

    def _read_output(self, fd: int) -> bool:
        """Returns whether there was anything to read."""
        try:
            chunk = os.read(fd, _CHUNK_BYTES)
        except BlockingIOError:
            return False
        self._outputs[fd] += chunk
        if not chunk:
            self._close_pipe(fd)
        return bool(chunk)

    def _close_pipe(self, fd: int) -> None:
        self._poll.unregister(fd)
        self._open_pipes.remove(fd)
        os.close(fd)

    def _has_too_much_output(self) -> bool:
        return any(len(output) > self._request["output_limit"] for output in self._outputs.values())

    def _reap(self) -> bool:
        """Waits for the children that have exited, including orphans. Returns whether any child is left."""
        with suppress(BlockingIOError):
            os.read(self._child_exits, _CHUNK_BYTES)
        with suppress(ChildProcessError):
            while True:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
                if pid == 0:
                    return True
                self._usage.add_reaped(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)
                if pid == self._child.pid and self._exit_code is None:
                    self._exit_code = -os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)
        return False

    def _kill(self) -> None:
        self._send_sigkill()
        self._child.close()
        deadline = time.monotonic() + _KILL_SECONDS
        while self._reap():
            if time.monotonic() > deadline:
                raise ProgramError("The program's processes could not be killed.")
            select.select([self._child_exits], [], [], 0.01)
            if not self._child.is_one_group:
                self._send_sigkill()

    def _send_sigkill(self) -> None:
        if self._child.pid:
            # Without seccomp, a process can leave the group.
            for target in [-self._child.pid, *([] if self._child.is_one_group else self._usage.list_pids())]:
                with suppress(OSError):
                    os.kill(target, _signal.SIGKILL)
