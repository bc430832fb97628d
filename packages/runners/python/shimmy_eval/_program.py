"""`run_program`, which checks its arguments and passes the run on."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import os
import site
import sys
import tempfile
from dataclasses import dataclass
from typing import TYPE_CHECKING, Iterable, Literal, Mapping, Sequence

from shimmy_eval._shared import ProgramError

if TYPE_CHECKING:
    from shimmy_eval._shared import Request

_HAS_HELPER = sys.platform == "linux" and os.path.exists("/proc/self/stat") and importlib.util.find_spec("_ctypes")
if _HAS_HELPER:
    from shimmy_eval._client import run
    from shimmy_eval._paths import find_readable
else:
    from shimmy_eval._portable import run

_ISOLATION_VARIABLE = "FUNCTION_PROGRAM_ISOLATION"
_INCOMPLETE = "run_program does not fully isolate programs."
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")

# The missing protections that the log already knows of.
_reported: list[str] = []


@dataclass(frozen=True)
class ProgramResult:
    """What a program did. Trust `stdout` as its whole output only if `status` is "ok"."""

    status: Literal["ok", "error", "time_limit", "memory_limit", "output_limit", "process_limit"]
    exit_code: int
    """As in the subprocess module, -N means that signal N ended the program."""
    stdout: str
    stderr: str
    cpu_time: float
    """The CPU seconds of the program and its children."""
    wall_time: float
    """The real seconds that the program took, including any wait for a CPU."""


def run_program(
    command: Sequence[str | os.PathLike[str]],
    *,
    files: Mapping[str, str | bytes] | None = None,
    folder: str | os.PathLike[str] | None = None,
    stdin: str | bytes = "",
    env: Mapping[str, str] | None = None,
    time_limit: float = 5,
    wall_time_limit: float | None = None,
    memory_limit: int = 512 << 20,
    output_limit: int = 1 << 20,
    process_limit: int = 32,
    readable: Iterable[str | os.PathLike[str]] = (),
) -> ProgramResult:
    """Runs a student's program where it cannot reach the function's files, other processes or the network.

        run = run_program([sys.executable, "main.py"], files={"main.py": response}, stdin="2 3", time_limit=1)
        is_correct = run.status == "ok" and run.stdout.strip() == "5"

    Args:
        command: The program and its arguments. No shell is involved.
        files: The names and contents of files to put in the program's folder.
        folder: A folder to use and keep. By default the folder is new, and is removed afterwards.
        stdin: The program's input.
        env: Further environment variables. The program inherits none from the function.
        time_limit: The CPU seconds of the program and its children together.
        wall_time_limit: CPU time plus time spent sleeping or blocked. The default is twice `time_limit`, plus 1.
        memory_limit: The resident bytes of all the processes together.
        output_limit: The bytes of stdout, and of stderr.
        process_limit: How many processes may be alive at once.
        readable: Further files and folders that the program may read.

    Raises:
        ProgramError: The run failed for a reason that is not the student's doing. For example, the compiler is
            missing, an argument is wrong, or this system cannot isolate programs.
    """
    if isinstance(command, (str, bytes)) or not command:
        raise ProgramError('`command` must be a list of arguments, such as ["gcc", "main.c"].')
    if isinstance(readable, (str, bytes, os.PathLike)):
        raise ProgramError("`readable` must be a list of paths.")
    _check_limit("time_limit", time_limit)
    try:
        temporary_root = _temporary_root()
        if folder is None:
            path = os.path.join(temporary_root, f"shimmy-program-{os.urandom(8).hex()}")
        else:
            os.makedirs(folder, 0o700, exist_ok=True)
            path = os.path.realpath(folder)
        request: Request = {
            "command": [_encode_argument(argument) for argument in command],
            "env": _environment(path, env or {}),
            "stdin": _encode_content("`stdin`", stdin),
            "files": {_encode_name(name): _encode_content(name, content) for name, content in (files or {}).items()},
            "folder": os.fsencode(path),
            "is_temporary": folder is None,
            "readable": [*map(os.fsencode, find_readable(readable, path, temporary_root))] if _HAS_HELPER else [],
            "time_limit": float(time_limit),
            "wall_time_limit": _check_limit(
                "wall_time_limit", 2 * time_limit + 1 if wall_time_limit is None else wall_time_limit
            ),
            "memory_limit": _check_limit("memory_limit", memory_limit),
            "output_limit": int(min(_check_limit("output_limit", output_limit), 1 << 30)),
            "process_limit": _check_limit("process_limit", process_limit),
            "is_isolation_required": _is_isolation_required(),
            # The tests set this, to try what older kernels get. A lower version isolates just as well.
            "max_landlock_abi": max(1, int(os.environ.get("SHIMMY_MAX_LANDLOCK_ABI", 1000))),
        }
    except (OSError, ValueError) as error:
        # shimmy takes a ValueError to mean that the student's response is invalid.
        raise ProgramError(f"The run could not be prepared: {error}") from error
    reply = run(request)
    for sentence in reply["missing"]:
        if sentence not in _reported:
            _reported.append(sentence)
            print(f"{_INCOMPLETE} {sentence}", file=sys.stderr, flush=True)
    return ProgramResult(
        status=reply["exceeded"] or ("ok" if reply["exit_code"] == 0 else "error"),
        exit_code=reply["exit_code"],
        stdout=reply["stdout"].decode(errors="replace"),
        stderr=reply["stderr"].decode(errors="replace"),
        cpu_time=reply["cpu_time"],
        wall_time=reply["wall_time"],
    )


def check_system() -> dict[str, object]:
    """Tries a program that does nothing. shimmy reports the result in its log and in `shimmy check`."""
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            result = run_program([sys.executable, "-I", "-S", "-c", ""])
    except ProgramError as error:
        return {"canRun": False, "problem": f"run_program will fail. {error}"}
    if result.status != "ok":
        return {"canRun": False, "problem": f"run_program cannot start Python ({result.status}). {result.stderr}"}
    return {"canRun": True, "problem": f"{_INCOMPLETE} {' '.join(_reported)}" if _reported else None}


def _is_isolation_required() -> bool:
    value = os.environ.get(_ISOLATION_VARIABLE) or "required"
    if value not in ("required", "best-effort"):
        raise ProgramError(f"{_ISOLATION_VARIABLE} must be required or best-effort, not {value!r}.")
    return value == "required"


def _temporary_root() -> str:
    """shimmy kills the helper together with its worker, so it gives each worker a folder that it then removes."""
    prefix, worker = os.environ.get("SHIMMY_SCRATCH_PREFIX"), os.environ.get("SHIMMY_WORKER_ID")
    if prefix and worker and _HAS_HELPER:
        # In the sandbox, that path may be missing or read-only.
        with contextlib.suppress(OSError):
            with contextlib.suppress(FileExistsError):
                os.mkdir(prefix + worker, 0o700)
            if os.lstat(prefix + worker).st_uid == os.geteuid():
                return os.path.realpath(prefix + worker)
    return os.path.realpath(tempfile.gettempdir())


def _environment(folder: str, extra: Mapping[str, str]) -> dict[bytes, bytes]:
    env = {"HOME": folder, "TMPDIR": folder, "LANG": "C.UTF-8", **dict.fromkeys(_THREAD_VARIABLES, "1")}
    if _HAS_HELPER:
        env["PATH"] = f"{os.path.dirname(sys.executable)}:/usr/local/bin:/usr/bin:/bin"
    else:
        env.update({name: os.environ.get(name, "") for name in ("PATH", "SYSTEMROOT")}, PYTHONUTF8="1")
    # Python looks for the user's packages under HOME, which has changed.
    if site.USER_BASE and site.USER_SITE in sys.path:
        env["PYTHONUSERBASE"] = site.USER_BASE
    # Some builds of Python find their own library only through this variable.
    libraries = os.path.join(sys.base_prefix, "lib")
    if libraries in os.environ.get("LD_LIBRARY_PATH", "").split(":"):
        env["LD_LIBRARY_PATH"] = libraries
    return {_encode_argument(name): _encode_argument(value) for name, value in {**env, **extra}.items()}


def _check_limit(name: str, value: float) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not value > 0:
        raise ProgramError(f"`{name}` must be a positive number, not {value!r}.")
    return float(value)


def _encode_argument(argument: str | os.PathLike[str]) -> bytes:
    if not isinstance(argument, (str, os.PathLike)) or b"\0" in os.fsencode(argument):
        raise ProgramError(f"An argument, variable or file name must be text without NUL, not {argument!r:.80}.")
    return os.fsencode(argument)


def _encode_name(name: str) -> bytes:
    parts = _encode_argument(name).replace(os.sep.encode(), b"/").split(b"/")
    if os.path.splitdrive(name)[0] or not parts[0] or parts[-1] in (b"", b".") or b".." in parts:
        raise ProgramError(f"The file name {name!r} does not name a file inside the program's folder.")
    return b"/".join(part for part in parts if part not in (b"", b"."))


def _encode_content(name: str, content: str | bytes) -> bytes:
    if not isinstance(content, (str, bytes, bytearray)):
        raise ProgramError(f"The content of {name} must be text or bytes, not {type(content).__name__}.")
    # JSON can carry half of a surrogate pair. The program then gets bytes that are not valid UTF-8.
    return content.encode(errors="surrogatepass") if isinstance(content, str) else bytes(content)
