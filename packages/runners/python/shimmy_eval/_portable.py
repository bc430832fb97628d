"""Runs a program with no isolation, on a system where the helper cannot work, such as macOS or Windows."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from typing import IO, TYPE_CHECKING

from shimmy_eval._shared import ProgramError, isolation_error

if TYPE_CHECKING:
    from shimmy_eval._shared import Limit, Reply, Request

_MISSING = [
    "Isolation needs Linux with /proc, and a Python with ctypes, so a program can do whatever the function can. "
    "Only output_limit and wall_time_limit apply, and the latter counts real time."
]
_POLL_SECONDS = 0.01


def run(request: Request) -> Reply:
    if request["is_isolation_required"]:
        raise isolation_error(_MISSING)
    folder = os.fsdecode(request["folder"])
    try:
        os.makedirs(folder, 0o700, exist_ok=not request["is_temporary"])
        for name, content in request["files"].items():
            _write_file(folder, os.fsdecode(name), content)
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            stdin.write(request["stdin"])
            stdin.seek(0)
            started = time.monotonic()
            exceeded, exit_code = _run_process(request, folder, stdin, stdout, stderr)
            seconds = time.monotonic() - started
            stdout.seek(0)
            stderr.seek(0)
            return {
                "exceeded": exceeded,
                "exit_code": exit_code,
                "stdout": stdout.read(request["output_limit"]),
                "stderr": stderr.read(request["output_limit"]),
                "cpu_time": seconds,
                "wall_time": seconds,
                "missing": _MISSING,
            }
    except OSError as error:
        raise ProgramError(f"The run failed: {error}") from error
    finally:
        if request["is_temporary"]:
            shutil.rmtree(folder, ignore_errors=True)


def _write_file(folder: str, name: str, content: bytes) -> None:
    path = os.path.realpath(os.path.join(folder, name))
    if not path.startswith(os.path.join(folder, "")):
        raise ProgramError(f"The file name {name!r} leads through a symbolic link.")
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "wb") as file:
        file.write(content)
    os.chmod(path, 0o755)


def _run_process(
    request: Request, folder: str, stdin: IO[bytes], stdout: IO[bytes], stderr: IO[bytes]
) -> tuple[Limit | None, int]:
    name, *args = map(os.fsdecode, request["command"])
    env = {os.fsdecode(key): os.fsdecode(value) for key, value in request["env"].items()}
    path = os.path.normpath(os.path.join(folder, name)) if os.path.dirname(name) else name
    executable = shutil.which(path, path=env["PATH"])
    if executable is None:
        if not path.startswith(os.path.join(folder, "")):
            raise ProgramError(f"{name} is not installed.")
        stderr.write(os.fsencode(f"{name} cannot be run.\n"))
        return None, 127
    process = subprocess.Popen(
        [executable, *args], cwd=folder, env=env, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
    )
    deadline = time.monotonic() + request["wall_time_limit"]
    exceeded: Limit | None = None
    try:
        while not exceeded and process.returncode is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
            if any(os.fstat(file.fileno()).st_size > request["output_limit"] for file in (stdout, stderr)):
                exceeded = "output_limit"
            elif process.returncode is None and time.monotonic() > deadline:
                exceeded = "time_limit"
    finally:
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
    return exceeded, process.wait()
