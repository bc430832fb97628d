"""Reports the files that a handler reads and writes, so that `shimmy dev` knows which edits need a restart.

Only `shimmy dev` runs this script. src/file-tracking.ts describes the report.
"""

from __future__ import annotations

import contextlib
import importlib.util
import json
import os
import stat
import sys
from typing import Any, Sequence

REPORT_FILE = os.environ.pop("SHIMMY_FILE_REPORT")
STANDARD_LIBRARY = os.path.join(os.path.dirname(os.__file__), "")
PACKAGE_FOLDERS = {"site-packages", "dist-packages"}

# The version of each file that this process last reported as read.
read_versions: dict[str, str] = {}


def append(*record: str) -> None:
    # The file is opened each time, because the handler may close descriptors that it does not know.
    fd = os.open(REPORT_FILE, os.O_WRONLY | os.O_APPEND)
    try:
        os.write(fd, json.dumps(record).encode() + b"\n")
    finally:
        os.close(fd)


def version_of(path: str) -> str:
    try:
        stats = os.stat(path)
    except OSError:
        return ""
    return f"{stats.st_mtime_ns}:{stats.st_size}" if stat.S_ISREG(stats.st_mode) else ""


def remove_if_outdated(cache: str, source: str) -> None:
    """Python compares only sizes and whole seconds, so it would run the old code after a quick edit."""
    with contextlib.suppress(OSError):
        if os.stat(source).st_mtime_ns > os.stat(cache).st_mtime_ns:
            os.remove(cache)


def report(action: str, file: Any) -> None:
    # `file` may be a descriptor or None. Tracking must never make the handler's own operation fail.
    with contextlib.suppress(Exception):
        path = os.path.abspath(os.fsdecode(file))
        if path == REPORT_FILE or path.startswith(STANDARD_LIBRARY) or PACKAGE_FOLDERS & set(path.split(os.sep)):
            return
        if path.endswith(".pyc") and action == "read":
            # Python does not open a module's source if its cached bytecode is up to date.
            cache, path = path, importlib.util.source_from_cache(path)
            remove_if_outdated(cache, path)
        version = version_of(path)
        if action == "read":
            if read_versions.get(path) == version:
                return
            read_versions[path] = version
        append(action, path, version)


def on_audit_event(event: str, args: tuple[Any, ...]) -> None:
    if event == "open":
        path, _, flags = args
        if flags & (os.O_WRONLY | os.O_RDWR):
            report("write", path)
        if not flags & (os.O_WRONLY | os.O_TRUNC):
            report("read", path)
    elif event in ("os.truncate", "os.utime"):
        report("write", args[0])
    elif event in ("os.rename", "os.link", "os.symlink"):
        report("write", args[1])
    elif event == "import":
        # Only an extension module's event has a file name.
        report("read", args[1])
    elif event == "sqlite3.connect":
        # SQLite opens the file itself, and may do either.
        report("read", args[0])
        report("write", args[0])
    elif event in ("subprocess.Popen", "os.system", "os.posix_spawn"):
        with contextlib.suppress(Exception):
            append("spawn")
            # A program probably reads the files that its command line names.
            for argument in args[1] if event == "subprocess.Popen" else ():
                if os.path.isfile(path := os.path.join(args[2] or "", argument)):
                    report("read", path)
    elif event in ("os.listdir", "os.scandir"):
        # Python lists every folder on sys.path for its own purposes.
        caller = sys._getframe().f_back
        if caller and "importlib" not in caller.f_code.co_filename:
            report("list", args[0] or ".")


class MissingModuleFinder:
    """Python asks this finder last. It finds nothing, but reports the files that would have provided the module."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None = None, target: object = None) -> None:
        stem = name.rpartition(".")[2]
        for folder in filter(os.path.isdir, path or sys.path):
            report("read", f"{folder}/{stem}.py")
            report("read", f"{folder}/{stem}/__init__.py")


# A sandbox hides the report file. shimmy then watches the handler as it would any other program.
with contextlib.suppress(OSError):
    append("start")
    sys.addaudithook(on_audit_event)
    sys.meta_path.append(MissingModuleFinder)
