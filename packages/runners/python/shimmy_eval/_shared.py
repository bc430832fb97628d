"""What the caller and the helper process both use, including the messages between them.

A worker's first run waits for the helper to start. The modules that the helper loads therefore avoid the slower
imports of the standard library, such as typing, contextlib, signal and socket.
"""

from __future__ import annotations

import marshal
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal, TypedDict

    Limit = Literal["time_limit", "memory_limit", "output_limit", "process_limit"]

    class Request(TypedDict):
        command: list[bytes]
        env: dict[bytes, bytes]
        stdin: bytes
        files: dict[bytes, bytes]
        folder: bytes
        is_temporary: bool
        readable: list[bytes]
        time_limit: float
        wall_time_limit: float
        memory_limit: float
        output_limit: int
        process_limit: float
        is_isolation_required: bool
        max_landlock_abi: int

    class Reply(TypedDict):
        exceeded: Limit | None
        exit_code: int
        stdout: bytes
        stderr: bytes
        cpu_time: float
        wall_time: float
        # A sentence for each protection that the system could not give.
        missing: list[str]


class ProgramError(RuntimeError):
    """A program could not be run, for a reason that is not the student's doing."""


def isolation_error(missing: list[str]) -> ProgramError:
    return ProgramError(
        f"This system cannot isolate programs. {' '.join(missing)} "
        "To run them anyway, set --program-isolation or FUNCTION_PROGRAM_ISOLATION to best-effort."
    )


class suppress:
    """The same as contextlib.suppress."""

    def __init__(self, *errors: type[BaseException]) -> None:
        self._errors = errors

    def __enter__(self) -> None:
        pass

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> bool:
        return isinstance(error, self._errors)


def send(fd: int, message: Any) -> None:
    body = marshal.dumps(message)
    unsent = memoryview(len(body).to_bytes(8, "little") + body)
    while unsent:
        unsent = unsent[os.write(fd, unsent) :]


def receive(fd: int) -> Any:
    """Raises EOFError if the other process has closed the pipe."""
    return marshal.loads(_read_exactly(fd, int.from_bytes(_read_exactly(fd, 8), "little")))


def _read_exactly(fd: int, size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        chunk = os.read(fd, min(size - len(data), 1 << 16))
        if not chunk:
            raise EOFError
        data += chunk
    return data
