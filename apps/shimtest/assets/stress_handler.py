"""A Python version of shimtest's own evaluation function, with only the options that the stress test uses.

`CallOptions` in src/test-function/behaviour.ts describes those options, which arrive in `params`.

The program under test imports this file once in a parent process, and forks each worker from that parent.
`sys.argv[1]` is the path of the control socket, which src/test-function/control.ts describes.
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
    """Connects the parent process, and then each of its forks, to shimtest."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._parent_pid = os.getpid()
        # Messages are read in a SIGIO handler, because shimmy does not fork a process that has a second thread.
        signal.signal(signal.SIGIO, lambda *_: self._read_messages())
        self._connect(isForkParent=True)
        os.register_at_fork(after_in_child=self._reconnect)

    def close_other_descriptors(self) -> None:
        """Disconnects from the program under test, by closing all but the standard streams and the control socket."""
        os.closerange(3, self._socket.fileno())
        os.closerange(self._socket.fileno() + 1, 1024)

    def _connect(self, **role_fields: object) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(self._path)
        # These two calls make the kernel send SIGIO to this process when a message arrives.
        fcntl.fcntl(self._socket, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(self._socket, fcntl.F_SETFL, os.O_ASYNC)
        self._report(event="started", pid=os.getpid(), args=sys.argv[1:], cwd=os.getcwd(), env={}, **role_fields)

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
            # An empty read means that shimtest has closed the socket. Exit, in case nothing else stops this process.
            os._exit(os.EX_SOFTWARE)


control = ControlChannel(sys.argv[1])


def evaluation_function(response: object, answer: object, params: dict[str, Any]) -> dict[str, object]:
    sys.stdout.write(params.get("stdout", ""))
    sys.stderr.write(params.get("stderr", ""))
    if flood := params.get("flood"):
        line = "x" * (flood["lineBytes"] - 1) + "\n"
        getattr(sys, flood["stream"]).write(line * (flood["bytes"] // flood["lineBytes"]))
    inject_fault(params.get("fault"))
    return {"is_correct": response == answer, "feedback": params.get("feedback"), "echo": response}


def inject_fault(fault: str | None) -> None:
    if fault == "error":
        raise RuntimeError("error from the function")
    if fault == "exit":
        os._exit(1)
    if fault == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "disconnect":
        control.close_other_descriptors()
    while fault in ("hang", "disconnect"):
        signal.pause()
