"""Imports the handler (the module that defines the evaluation function) so that its own imports work."""

from __future__ import annotations

import importlib
import importlib.machinery
import importlib.util
import os
import sys
from types import ModuleType

from shimmy_runner.errors import RunnerError


def import_handler(file: str | None, module_name: str | None) -> ModuleType:
    """Imports the handler from `file`, which is an absolute path, or by `module_name` if `file` is None."""
    if file is None:
        sys.path.insert(0, os.getcwd())
        return _import_by_name(str(module_name))

    stem = os.path.splitext(file)[0]
    if "." in os.path.basename(stem) or os.path.isfile(os.path.join(stem, "__init__.py")):
        # `import` would read grade.v2.py as the module `v2` in a package `grade`, and prefers a package to grade.py.
        sys.path.insert(0, os.path.dirname(file))
        return _import_by_location(file)

    root, name = _find_root_and_module_name(file)
    sys.path.insert(0, root)
    if "." in name:
        # A handler in a package may import a sibling file without the package's name, as in `import utils`.
        # The handler's folder goes last on sys.path, so that a sibling such as ast.py cannot hide a standard
        # module.
        sys.path.append(os.path.dirname(file))
    return importlib.import_module(name) if _resolves_under(root, name) else _import_by_location(file)


def import_sibling(handler: ModuleType, stem: str) -> ModuleType:
    """Imports the file `stem`.py from the handler's folder."""
    if handler.__package__:
        return importlib.import_module(f"{handler.__package__}.{stem}")
    folder = folder_of(handler)
    if _resolves_under(folder, stem):
        return importlib.import_module(stem)
    return _import_by_location(os.path.join(folder, f"{stem}.py"))


def folder_of(handler: ModuleType) -> str:
    return os.path.dirname(os.path.abspath(handler.__file__ or "."))


def _find_root_and_module_name(file: str) -> tuple[str, str]:
    """Returns the folder to put first on sys.path, and the file's module name relative to that folder."""
    folder, stem = os.path.dirname(file), os.path.splitext(os.path.basename(file))[0]
    cwd = os.getcwd()
    # A file below the working directory is named relative to that directory, as with `python -m app.evaluation`.
    if folder.startswith(os.path.join(cwd, "")):
        packages = os.path.relpath(folder, cwd).split(os.sep)
        name = ".".join([*packages, stem])
        if all(package.isidentifier() for package in packages) and _resolves_under(cwd, name):
            return cwd, name

    # Otherwise the root is the nearest enclosing folder that is not a package.
    name = stem
    while os.path.isfile(os.path.join(folder, "__init__.py")):
        parent, package = os.path.split(folder)
        # Stop at the root of the file system, or at a folder whose name cannot be part of a module name.
        if not package or "." in package:
            break
        folder, name = parent, f"{package}.{name}"
    return folder, name


def _resolves_under(root: str, name: str) -> bool:
    """Whether importing `name` would load a file under `root`.

    A built-in module, an already imported module or another package can have the same top-level name, and
    would then be imported instead.
    """
    top_level = name.partition(".")[0]
    loaded = sys.modules.get(top_level)
    if top_level in sys.builtin_module_names:
        return False
    spec = loaded.__spec__ if loaded else importlib.machinery.PathFinder.find_spec(top_level, [root, *sys.path])
    if spec is None:
        return False
    locations = [spec.origin, *(spec.submodule_search_locations or [])]
    expected = os.path.join(root, top_level)
    return (expected if "." in name else f"{expected}.py") in locations


def _import_by_name(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        # A one-line message is enough if the missing module is the handler or one of its parent packages. If
        # a dependency of the handler is missing, the original error is raised with its traceback.
        if f"{name}.".startswith(f"{error.name}."):
            raise RunnerError(f"there is no file or Python module named {name}") from error
        raise


def _import_by_location(file: str) -> ModuleType:
    """Imports a file that `import` cannot reach. A prefix keeps the module's name from clashing."""
    name = "handler_" + os.path.splitext(os.path.basename(file))[0].replace(".", "_")
    spec = importlib.util.spec_from_file_location(name, file)
    if spec is None or spec.loader is None:
        raise RunnerError(f"{file} is not a Python source file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
