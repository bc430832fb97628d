"""Tells the code that the function's author wrote from the code of libraries."""

from __future__ import annotations

import os
import sys
from types import FrameType
from typing import Any, Collection, Mapping

_STANDARD_LIBRARY = os.path.join(os.path.dirname(os.__file__), "")
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}


class AuthorsCode:
    """The handler's own package, and any other file outside the standard library and the installed packages."""

    def __init__(self, config: dict[str, Any]) -> None:
        # The handler itself may have been installed as a package.
        self._package = (config.get("module") or "").partition(".")[0]
        self._file = config.get("file")

    def includes(self, module_globals: Mapping[str, Any]) -> bool:
        file, name = module_globals.get("__file__"), str(module_globals.get("__name__"))
        if not isinstance(file, str) or name == "__main__":
            return False
        if file == self._file or name.partition(".")[0] == self._package:
            return True
        return not file.startswith(_STANDARD_LIBRARY) and _PACKAGE_FOLDERS.isdisjoint(file.split(os.sep))

    def find_caller(self, look_through: Collection[str]) -> str | None:
        """Returns the file and line that called the wrapper which is calling this method, if the author wrote them.

        Frames of the modules in `look_through` are skipped, because those modules only act for their callers.
        """
        frame: FrameType | None = sys._getframe(2)
        while frame and frame.f_globals.get("__name__") in look_through:
            frame = frame.f_back
        if frame is None or not self.includes(frame.f_globals):
            return None
        file = frame.f_globals["__file__"]
        return f"{os.path.basename(file)}, line {frame.f_lineno}"
