"""The fork server, which imports the evaluation function once and then forks the workers that handle calls to it.

shimmy runs on Node, which cannot receive file descriptors from another program. Each fork therefore keeps both ends of
its pipes open at first, so that shimmy can open its own ends through /proc. The fork closes the ends that it does not
need when the first call arrives. Only a parent can read an exit status, so a further pipe carries each fork's status
from this process to shimmy.

This process adopts whatever a fork leaves running. It can therefore tell shimmy that a fork has left nothing, which
saves shimmy a search of /proc.

After each fork, every page that this process writes to causes a page fault, so its loop runs as little code as it can.
"""

from __future__ import annotations

import contextlib
import gc
import os
import select
import signal
import sys
import traceback
from types import FrameType
from typing import Any, Callable, NoReturn

from shimmy_runner.channel import Channel
from shimmy_runner.fork_safety import ForkSafety
from shimmy_runner.libc import adopt_orphans, overwrite_initial_variable, signal_on_parent_death

# A worker's descendants inherit this variable. shimmy looks for it in /proc, to find any that outlive the worker.
WORKER_ID_VARIABLE = "SHIMMY_WORKER_ID"


class ForkServer:
    """Forks workers. Each worker calls `serve` with its own channel, and exits when `serve` returns."""

    def __init__(self, serve: Callable[[Channel], None], safety: ForkSafety) -> None:
        self._serve = serve
        self._safety = safety
        self._pid = os.getpid()
        # Maps each worker's pid to the pipe on which its exit status is reported.
        self._status_fds: dict[int, int] = {}
        self._wakeup_fds: tuple[int, int] | None = None
        self._original_signal_handlers: dict[int, Any] = {}
        self._adopts_orphans = False

    def prepare(self) -> dict[str, Any]:
        """Prepares to fork, after the import and any warm-up calls.

        In the result, `unsafeReason` is the reason why forking is unsafe, or None. shimmy looks for `pipe` in /proc, to
        find out whether it will be able to open the forks' pipes.
        """
        unsafe_reason = self._safety.inspect()
        # Garbage collection in a fork would write to every object, which would copy the memory pages that forks share.
        gc.freeze()
        self._adopts_orphans = adopt_orphans()
        # Python writes to this pipe when a signal arrives, which wakes `wait_for_call` when a fork exits. That works
        # only for a signal that has a handler, so SIGCHLD gets an empty one.
        self._wakeup_fds = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        signal.set_wakeup_fd(self._wakeup_fds[1], warn_on_full_buffer=False)
        self._original_signal_handlers = {
            signal.SIGCHLD: signal.signal(signal.SIGCHLD, lambda *_: None),
            signal.SIGTERM: signal.signal(signal.SIGTERM, self._terminate),
        }
        return {"pid": self._pid, "pipe": _locate(self._wakeup_fds[0]), "unsafeReason": unsafe_reason}

    def wait_for_call(self, channel: Channel) -> None:
        """Blocks until shimmy sends this server a call, and meanwhile reports the forks that exit."""
        if self._wakeup_fds is None:
            return
        poll = select.poll()
        for fd in (channel.call_fd, self._wakeup_fds[0]):
            poll.register(fd, select.POLLIN)
        while True:
            readable = [fd for fd, _ in poll.poll()]
            if self._wakeup_fds[0] in readable:
                os.read(self._wakeup_fds[0], 4096)
                self._report_exits()
            if channel.call_fd in readable:
                return

    def fork(self, env: dict[str, str]) -> dict[str, Any]:
        """Starts a worker, and returns its pid and the descriptors that shimmy must open in /proc/PID/fd."""
        pipes: dict[str, tuple[int, int]] = {}
        status_fd = None
        try:
            for name in ("calls", "replies", "output", "status"):
                pipes[name] = os.pipe()
            locations = {name: _locate(ends[0]) for name, ends in pipes.items()}
            pid = os.fork()
            if pid == 0:
                self._run_worker(pipes, env)
            status_fd = self._status_fds[pid] = pipes["status"][1]
            return {"pid": pid, "pipes": locations}
        finally:
            for ends in pipes.values():
                for fd in ends:
                    if fd != status_fd:
                        os.close(fd)

    def kill_workers(self) -> None:
        for pid in self._status_fds:
            self.kill_worker(pid)

    def kill_worker(self, pid: int) -> None:
        # Once a fork has been waited for, its pid may belong to another process.
        if pid in self._status_fds:
            with contextlib.suppress(OSError):
                # A fork that has only just started does not have its own process group yet, so kill it by pid as well.
                os.kill(pid, signal.SIGKILL)
                os.killpg(pid, signal.SIGKILL)

    def _run_worker(self, pipes: dict[str, tuple[int, int]], env: dict[str, str]) -> NoReturn:
        status = 1
        try:
            self._detach_from_server()
            overwrite_initial_variable(WORKER_ID_VARIABLE, env[WORKER_ID_VARIABLE])
            os.environ.update(env)
            calls, replies, output = pipes["calls"], pipes["replies"], pipes["output"]
            os.dup2(output[1], 1)
            os.dup2(output[1], 2)
            self._safety.separate(output[1])
            # The first call shows that shimmy has opened its ends of the pipes, so this process can close its copies.
            first_call = select.poll()
            first_call.register(calls[0], select.POLLIN)
            first_call.poll()
            for fd in (calls[1], replies[0], *output, *pipes["status"]):
                os.close(fd)
            self._serve(Channel(calls[0], replies[1]))
            status = 0
        except Exception:
            # Python would normally print this traceback, but os._exit prevents that.
            traceback.print_exc()
            sys.stderr.flush()
        finally:
            # os._exit skips atexit handlers. They belong to the parent, and could remove files that other workers use.
            os._exit(status)

    def _detach_from_server(self) -> None:
        os.setsid()
        signal_on_parent_death(signal.SIGKILL)
        if os.getppid() != self._pid:
            # The parent died before the parent-death signal was set up, so nothing else would stop this fork.
            os._exit(1)
        for fd in (*self._status_fds.values(), *(self._wakeup_fds or ())):
            os.close(fd)
        self._status_fds.clear()
        signal.set_wakeup_fd(-1)
        for signal_number, handler in self._original_signal_handlers.items():
            signal.signal(signal_number, signal.SIG_DFL if handler is None else handler)

    def _report_exits(self) -> None:
        while (child := _wait_for_exited_child()) is not None:
            pid, status = child
            status_fd = self._status_fds.pop(pid, None)
            if status_fd is None:
                continue  # This child was an orphan.
            # As in the subprocess module, a code of -N means that signal N killed the worker.
            code = -os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)
            with contextlib.suppress(OSError):
                os.write(status_fd, b"%d %s" % (code, b"orphans" if self._may_have_orphans() else b"alone"))
            os.close(status_fd)

    def _may_have_orphans(self) -> bool:
        """The list is exact, because it can lose an entry only when this process waits for a child."""
        try:
            # Orphans are given to the main thread.
            with open(f"/proc/self/task/{self._pid}/children", "rb", buffering=0) as file:
                children = map(int, file.readall().split())
        except OSError:
            return True
        return not self._adopts_orphans or any(pid not in self._status_fds for pid in children)

    def _terminate(self, _signal_number: int, _frame: FrameType | None) -> None:
        # A new fork has this handler too, for a moment, and must not kill the other forks.
        if os.getpid() == self._pid:
            self.kill_workers()
        os._exit(0)


def _wait_for_exited_child() -> tuple[int, int] | None:
    """Returns the pid and the status of a child that has exited, if there is one."""
    try:
        child = os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return None
    return child if child[0] else None


def _locate(fd: int) -> dict[str, int]:
    return {"fd": fd, "inode": os.fstat(fd).st_ino}
