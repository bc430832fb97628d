"""The suite's test function in Python, with only the options that the stress test uses.

The program under test imports this file once in a parent process, and forks each worker from that parent.
The first argument is the path of the control socket, which src/test-function/control.ts describes.
"""

from __future__ import annotations

import contextlib
import fcntl
import json
import os
import signal
import socket
import sys
from typing import Any


class ControlChannel:
    """Connects the parent process, and then each of its forks, to the suite."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._parent_pid = os.getpid()
        # shimmy does not fork a process that has extra threads, so messages are read on SIGIO instead.
        signal.signal(signal.SIGIO, lambda *_: self._read_messages())
        self._connect(isForkParent=True)
        os.register_at_fork(after_in_child=self._reconnect)

    def close_other_descriptors(self) -> None:
        """Disconnects from the program by closing all but the standard streams and the control socket."""
        os.closerange(3, self._socket.fileno())
        os.closerange(self._socket.fileno() + 1, 1024)

    def _connect(self, **role: object) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(self._path)
        # These two calls make the kernel send SIGIO to this process when a message arrives.
        fcntl.fcntl(self._socket, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(self._socket, fcntl.F_SETFL, os.O_ASYNC)
        self._report(event="started", pid=os.getpid(), args=sys.argv[1:], cwd=os.getcwd(), env={}, **role)

    def _reconnect(self) -> None:
        self._socket.close()
        self._connect(forkedFrom=self._parent_pid)
        self._report(event="listening")

    def _report(self, **event: object) -> None:
        self._socket.sendall(json.dumps(event).encode() + b"\n")

    def _read_messages(self) -> None:
        with contextlib.suppress(BlockingIOError):
            while messages := self._socket.recv(65536, socket.MSG_DONTWAIT):
                if b'"kill"' in messages.splitlines():
                    os.kill(os.getpid(), signal.SIGKILL)
            # The suite has gone, so exit even if the program under test has failed to stop this process.
            os._exit(os.EX_SOFTWARE)


control = ControlChannel(sys.argv[1])


def evaluation_function(response: object, answer: object, params: dict[str, Any]) -> dict[str, object]:
    sys.stdout.write(params.get("stdout", ""))
    sys.stderr.write(params.get("stderr", ""))
    if flood := params.get("flood"):
        line = "x" * (flood["line"] - 1) + "\n"
        getattr(sys, flood["stream"]).write(line * (flood["bytes"] // flood["line"]))
    inject_fault(params.get("fault"))
    return {"is_correct": response == answer, "feedback": params.get("feedback"), "echo": response}


def inject_fault(fault: str | None) -> None:
    if fault == "error":
        raise RuntimeError("error from the function")
    if fault == "exit":
        os._exit(1)
    if fault == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "hang-up":
        control.close_other_descriptors()
    while fault in ("hang", "hang-up"):
        signal.pause()
