"""Helpers for the tests, including a process that stands for an evaluation function."""

import contextlib
import functools
import json
import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import shimmy_eval

# CI runs the tests that repeat something at a fraction of their size.
IS_FULL_SIZE = bool(os.environ.get("FULL_SIZE"))
NOBODY = 65534
USERS = ["root", "ordinary user"]

_SERVE = """
import dataclasses, json, os, subprocess, sys, threading
from shimmy_eval import run_program

def run(*args, **options):
    return dataclasses.asdict(run_program(*args, **options))

for line in sys.stdin:
    result = None
    try:
        exec(json.loads(line))
        print(json.dumps({"result": result}), flush=True)
    except Exception as error:
        print(json.dumps({"error": f"{type(error).__name__}: {error}"}), flush=True)
"""


def python(code):
    return [sys.executable, "-I", "-S", "-c", textwrap.dedent(code)]


def require(program):
    """Returns the program's path. If it is missing, skips the test, except in CI."""
    path = shutil.which(program)
    if path is None and not os.environ.get("CI"):
        pytest.skip(f"{program} is not installed")
    return os.path.realpath(path)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


def find_processes(text):
    """Returns the live processes whose command line or environment contains the text."""
    pids = []
    for folder in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if text.encode() in (folder / "cmdline").read_bytes() + (folder / "environ").read_bytes():
                pids.append(int(folder.name))
    return pids


def _switch_to(uid):
    if uid != os.getuid():
        os.setgroups([])
        os.setgid(uid)
        os.setuid(uid)


@functools.lru_cache(maxsize=None)
def _find_python(uid):
    """This Python may be in root's home folder, where another user cannot run it."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        subprocess.run(python("import json"), preexec_fn=lambda: _switch_to(uid), check=True)
        return sys.executable
    return "/usr/bin/python3"


class CallerError(Exception):
    pass


class Caller:
    """A process that calls run_program as the given user. Its files are all in `root`, which must exist."""

    def __init__(self, root, user=None, interpreter=None, env=()):
        if user == "root" and os.getuid() != 0:
            pytest.skip("the tests are not running as root")
        self.uid = NOBODY if user == "ordinary user" and os.getuid() == 0 else os.getuid()
        self.python = interpreter or _find_python(self.uid)
        self.root, self.folder, self.home, self.temporary = root, root / "function", root / "home", root / "tmp"
        for folder in (root, self.folder, self.home, self.temporary):
            folder.mkdir(exist_ok=True)
            os.chown(folder, self.uid, -1)
        shutil.copytree(shimmy_eval.__path__[0], self.folder / "shimmy_eval", dirs_exist_ok=True)
        (self.folder / "evaluation.py").write_text(_SERVE)
        self._log = root / "log"
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [self.python, self.folder / "evaluation.py"],
                cwd="/",
                env={"HOME": self.home, "TMPDIR": self.temporary, "SECRET": "hunter2", **dict(env)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                preexec_fn=lambda: _switch_to(self.uid),
            )

    def start(self, code):
        print(json.dumps(textwrap.dedent(code)), file=self.process.stdin, flush=True)

    def finish(self):
        reply = json.loads(self.process.stdout.readline() or pytest.fail(self.read_log()))
        if "error" in reply:
            raise CallerError(reply["error"])
        return reply["result"]

    def execute(self, code):
        """Returns what the code assigns to `result`."""
        self.start(code)
        return self.finish()

    def run(self, command, **options):
        return SimpleNamespace(**self.execute(f"result = run({command!r}, **{options!r})"))

    def run_python(self, code, **options):
        return self.run([self.python, *python(code)[1:]], **options)

    def read_log(self):
        return self._log.read_text()

    def stop(self):
        if self.process.returncode is None:
            self.process.communicate()
