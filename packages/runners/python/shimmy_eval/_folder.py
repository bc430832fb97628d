"""Fills, measures and removes a program's folder, in which the program may have left anything."""

from __future__ import annotations

import errno
import os
import stat

from shimmy_eval._shared import ProgramError, suppress

MAX_BYTES = 256 << 20
MAX_ENTRIES = 10_000


def write_files(folder: bytes, files: dict[bytes, bytes]) -> None:
    """Replaces whatever an earlier run has left under the same names."""
    for name, content in files.items():
        *parents, last = name.split(b"/")
        path = folder
        _unlock(path)
        for parent in parents:
            path = os.path.join(path, parent)
            if os.path.islink(path):
                raise ProgramError(f"The file name {os.fsdecode(name)!r} leads through a symbolic link.")
            if not os.path.isdir(path):
                remove(path)
                os.mkdir(path)
            _unlock(path)
        path = os.path.join(path, last)
        remove(path)
        # Every file is executable, so that a script or a compiled program can be passed as one.
        with open(path, "xb", opener=lambda file, flags: os.open(file, flags, 0o755)) as output:
            output.write(content)


def is_too_large(folder: bytes, deleted_bytes: int = 0) -> bool:
    """`deleted_bytes` is the size of files that the program has deleted but keeps open."""
    size, entries, pending = deleted_bytes, 0, [folder]
    while pending and size <= MAX_BYTES:
        path = pending.pop()
        try:
            _unlock(path)
            with os.scandir(path) as listing:
                for entry in listing:
                    entries += 1
                    if entries > MAX_ENTRIES:
                        return True
                    if entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
                    else:
                        with suppress(FileNotFoundError):
                            size += entry.stat(follow_symlinks=False).st_size
        except OSError as error:
            # Folders that are nested too deeply to measure could hide anything. Other errors mean that the program
            # is changing the folder at this moment.
            if error.errno == errno.ENAMETOOLONG:
                return True
    return size > MAX_BYTES


def remove(path: bytes) -> None:
    """Removes a file or a tree, if it exists. Unlike shutil.rmtree, this handles any depth and any mode."""
    try:
        if not stat.S_ISDIR(os.lstat(path).st_mode):
            return os.unlink(path)
    except FileNotFoundError:
        return
    _unlock(path)
    fd = os.open(path, os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        # For each level down to the open folder, the subfolders that are left. The last is the one being removed.
        levels = [_remove_files(fd)]
        while levels[0]:
            if levels[-1]:
                os.chmod(levels[-1][-1], 0o700, dir_fd=fd)
                fd = _move(fd, levels[-1][-1])
                levels.append(_remove_files(fd))
            else:
                levels.pop()
                fd = _move(fd, "..")
                os.rmdir(levels[-1].pop(), dir_fd=fd)
    finally:
        os.close(fd)
    os.rmdir(path)


def _remove_files(fd: int) -> list[str]:
    """Returns the names of the subfolders, which are left."""
    subfolders = []
    for entry in list(os.scandir(fd)):
        if entry.is_dir(follow_symlinks=False):
            subfolders.append(entry.name)
        else:
            os.unlink(entry.name, dir_fd=fd)
    return subfolders


def _move(fd: int, name: str) -> int:
    moved = os.open(name, os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=fd)
    os.close(fd)
    return moved


def _unlock(folder: bytes) -> None:
    if os.lstat(folder).st_mode & stat.S_IRWXU != stat.S_IRWXU:
        os.chmod(folder, 0o700)
