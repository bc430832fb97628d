"""Decides which paths a program may read."""

from __future__ import annotations

import functools
import glob
import os
import sys
from types import FrameType
from typing import Iterable, Iterator

from shimmy_eval._shared import ProgramError

_SYSTEM = (
    "/usr", "/bin", "/sbin", "/lib*", "/dev/zero", "/dev/random", "/dev/urandom",
    # Root can read most of /etc even without capabilities, so only these parts are listed.
    "/etc/ld.so.cache", "/etc/ld-musl-*", "/etc/localtime", "/etc/fonts", "/etc/ssl/openssl.cnf", "/etc/java*",
    "/etc/python3*", "/etc/matplotlibrc", "/etc/mime.types",
)
# These stay readable even if the caller was started from one of them, as a test runner is.
_SHARED_FOLDERS = ("/usr/bin", "/usr/sbin", "/usr/lib", "/usr/local", "/usr/local/bin", "/usr/local/lib")
# The whole of an installation is not granted, because it may be the function's folder, or hold pip's credentials.
_VIRTUAL_ENVIRONMENT_PARTS = ("bin", "pyvenv.cfg")
_INSTALLATION_PARTS = ("bin", "lib", "lib64", "include", "share/zoneinfo", "etc/fonts", "ssl/openssl.cnf")
_PACKAGE_FOLDER_NAMES = ("site-packages", "dist-packages")


def find_readable(extra: Iterable[str | os.PathLike[str]], folder: str, temporary_root: str) -> list[str]:
    """Returns the real paths that a program in `folder` may read. `extra` is the `readable` argument."""
    hidden, readable = _resolve(frozenset(_private_paths(temporary_root)), tuple(map(str, sys.path)))
    for private in hidden:
        if _contains(folder, private):
            raise ProgramError(f"`folder` must be a folder for the program alone, but it would expose {private}.")
    extra_paths = [os.path.realpath(path) for path in extra]
    for path in extra_paths:
        if not os.path.exists(path):
            raise ProgramError(f"{path} is in `readable`, but does not exist.")
    return [*readable, *(part for path in extra_paths for part in _leave_out(path, hidden))]


def _private_paths(temporary_root: str) -> Iterator[str]:
    """Yields the folders where runs are kept, the home folder, and whatever may show where the function is."""
    yield from (temporary_root, os.path.expanduser("~"), os.getcwd())
    for name, folder_of in (("TMPDIR", str), ("SHIMMY_SCRATCH_PREFIX", os.path.dirname)):
        if name in os.environ:
            yield folder_of(os.environ[name])
    files = {getattr(sys.modules.get("__main__"), "__file__", None)}
    frame: FrameType | None = sys._getframe()
    while frame:
        files.add(frame.f_globals.get("__file__"))
        frame = frame.f_back
    yield from filter(None, files)


@functools.lru_cache(maxsize=32)
def _resolve(private: frozenset[str], import_path: tuple[str, ...]) -> tuple[list[str], list[str]]:
    """Returns the folders to hide, and the paths to grant."""
    libraries = [_STANDARD_LIBRARY, *(_real(path) for path in import_path if path.endswith(_PACKAGE_FOLDER_NAMES))]
    hidden = []
    for path in (*private, *import_path):
        if os.path.isfile(path):
            # If the file is a link, the function's other files may be beside either end of it.
            folders = [_real(os.path.dirname(path)), os.path.dirname(_real(path))]
        else:
            folders = [_real(path)] if os.path.isdir(path) else []
        hidden += [
            folder
            for folder in folders
            if folder not in _SHARED_FOLDERS and not any(_contains(library, folder) for library in libraries)
        ]
    granted = {*_INSTALLED, *libraries}
    return hidden, sorted({part for path in granted for part in _leave_out(path, hidden)})


def _leave_out(path: str, hidden: list[str]) -> Iterator[str]:
    """Landlock has no rule that denies, so a hidden folder below `path` is left out by granting its siblings."""
    if not any(_contains(path, folder) and folder != path for folder in hidden):
        yield path
        return
    try:
        entries = list(os.scandir(path))
    except OSError:
        return
    for entry in entries:
        if entry.path not in hidden and not entry.is_symlink():
            yield from _leave_out(entry.path, hidden)


def _contains(folder: str, path: str) -> bool:
    return path == folder or path.startswith(folder.rstrip("/") + "/")


def _find_installed() -> set[str]:
    paths = [path for pattern in _SYSTEM for path in glob.glob(pattern)]
    paths += [os.path.join(sys.prefix, part) for part in _VIRTUAL_ENVIRONMENT_PARTS]
    for base in (sys.base_prefix, sys.base_exec_prefix):
        paths += [os.path.join(base, part) for part in _INSTALLATION_PARTS]
    return {_real(path) for path in (*paths, sys.executable) if os.path.exists(path)}


_real = os.path.realpath
_STANDARD_LIBRARY = _real(os.path.dirname(os.__file__))
_INSTALLED = _find_installed()
