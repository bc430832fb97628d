import importlib
import os
import sys
import textwrap

import pytest
from processes import RunnerProcess


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory. The modules that a test imports from it are forgotten afterwards."""
    path = tmp_path.resolve()
    monkeypatch.chdir(path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    earlier_modules = set(sys.modules)
    yield path
    added = {name: sys.modules[name] for name in set(sys.modules) - earlier_modules}
    # A namespace package has a __path__, but no __file__.
    locations = {
        name: repr([vars(module).get(key) for key in ("__file__", "__path__")]) for name, module in added.items()
    }
    for name, location in locations.items():
        if path.name in location:
            del sys.modules[name]


@pytest.fixture
def write(folder):
    """Writes files, given as a dict of relative paths and contents. Returns the first file's absolute path."""

    def write_files(files):
        for name, source in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(textwrap.dedent(source), encoding="utf-8")
        importlib.invalidate_caches()
        return os.path.normpath(folder / next(iter(files)))

    return write_files


@pytest.fixture
def start_runner(write):
    """Starts a runner for a handler that runs `source` when it is imported. The handler is not loaded yet."""
    runners = []

    def start(source="", files=(), args=()):
        file = write({"evaluation.py": textwrap.dedent(source) + EVALUATION_FUNCTION, **dict(files)})
        runners.append(RunnerProcess({"file": file, "args": args, "shimmyPid": os.getpid()}))
        return runners[-1]

    yield start
    for runner in runners:
        runner.stop()


# The response is a Python expression, so that a test can make the function do anything.
EVALUATION_FUNCTION = """
def evaluation_function(response, answer, params):
    global os, sys
    import os, sys
    return {"is_correct": True, "value": eval(response)}
"""
