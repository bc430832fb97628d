"""The default healthcheck, which runs the unittest tests next to the handler (the evaluation function's module)."""

from __future__ import annotations

import fnmatch
import json
import os
import subprocess
import sys
from types import ModuleType
from typing import Any

from shimmy_runner.channel import Channel
from shimmy_runner.errors import RunnerError, describe, format_traceback
from shimmy_runner.loader import folder_of, import_handler, import_sibling

TEST_FILE_PATTERNS = ("*_test.py", "*_tests.py", "test_*.py")
# If this variable is set, the runner (see main.py) runs the tests and exits instead of serving calls.
RUN_TESTS_VARIABLE = "SHIMMY_RUNNER_TESTS"


def run_in_subprocess(handler: ModuleType, config: dict[str, Any], serialized_config: str) -> object:
    """Runs the tests in a new process, so that they cannot change the state of a worker, and returns the report.

    The new process is another runner (see main.py), started the way that shimmy starts one:
    `config["bootstrap"]` is its start-up script, and `serialized_config` is the encoded form of `config`.
    """
    if not _find_test_modules(handler):
        return _report([], [], [])
    finished = subprocess.run(
        [sys.executable, "-c", config["bootstrap"], *config["args"]],
        env={**os.environ, "SHIMMY_RUNNER": serialized_config, RUN_TESTS_VARIABLE: "1"},
        cwd=config["cwd"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        check=False,
    )
    # The report is the last message on stdout. It comes after a Content-Length header and a blank line.
    _, separator, report = finished.stdout.rpartition(b"\r\n\r\n")
    if not separator:
        raise RunnerError(f"the unit tests exited with status {finished.returncode} before they had finished")
    return json.loads(report)


def run_in_this_process(config: dict[str, Any], channel: Channel) -> None:
    """Runs the tests and writes the report to the channel. `run_in_subprocess` starts the process that calls this."""
    # Only this process needs unittest, which is slow to import.
    import unittest

    successes: list[str] = []

    # TestResult lists failures and errors, but not successes.
    class RecordingResult(unittest.TestResult):
        def addSuccess(self, test: unittest.TestCase) -> None:
            successes.append(test.id())

    handler = import_handler(config.get("file"), config.get("module"))
    result = RecordingResult()
    import_errors = []
    for stem in _find_test_modules(handler):
        try:
            module = import_sibling(handler, stem)
        except (Exception, SystemExit) as error:
            if isinstance(error, unittest.SkipTest) or _needs_missing_package(error, handler):
                print(f"The healthcheck skips {stem}.py: {describe(error)}", file=sys.stderr)
            else:
                import_errors.append(stem)
                print(format_traceback(error), file=sys.stderr)
            continue
        unittest.defaultTestLoader.loadTestsFromModule(module).run(result)

    for test, details in result.failures + result.errors:
        print(f"{test.id()} failed:\n{details}", file=sys.stderr)
    failures = [test.id() for test, _ in result.failures] + [test.id() for test in result.unexpectedSuccesses]
    errors = import_errors + [test.id() for test, _ in result.errors]
    channel.write(json.dumps(_report(successes, failures, errors)).encode())


def _find_test_modules(handler: ModuleType) -> list[str]:
    """Returns the names of the test files in the handler's folder, without the `.py`."""
    names = sorted(os.listdir(folder_of(handler)))
    return [name[:-3] for name in names if any(fnmatch.fnmatch(name, pattern) for pattern in TEST_FILE_PATTERNS)]


def _needs_missing_package(error: BaseException, handler: ModuleType) -> bool:
    """Whether a test file needs a missing module, such as pytest, from outside the handler's package."""
    own_package = handler.__name__.partition(".")[0]
    return isinstance(error, ModuleNotFoundError) and str(error.name).partition(".")[0] != own_package


def _report(successes: list[str], failures: list[str], errors: list[str]) -> dict[str, Any]:
    lists = {"successes": successes, "failures": failures, "errors": errors}
    named = {key: [{"name": name} for name in names] for key, names in lists.items()}
    return {"tests_passed": not failures and not errors, **named}
