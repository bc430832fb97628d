"""The default healthcheck, which runs the unittest tests next to the handler (the evaluation function's module)."""

from __future__ import annotations

import fnmatch
import os
import sys
from types import ModuleType
from typing import Any

from shimmy_runner.errors import describe, format_traceback
from shimmy_runner.loader import folder_of, import_handler, import_sibling

TEST_FILE_PATTERNS = ("*_test.py", "*_tests.py", "test_*.py")
NO_TESTS_ADVICE = (
    "Only unittest tests in files beside the handler run by default. "
    "To run others, such as pytest tests or those in tests/, call them from a healthcheck_function."
)


def describe_tests(handler: ModuleType) -> dict[str, Any]:
    """Tells shimmy whether to start a process for the tests, and what to advise if no test runs."""
    return {"hasTestFiles": bool(_find_test_modules(handler)), "advice": NO_TESTS_ADVICE}


def run(config: dict[str, Any]) -> dict[str, Any]:
    """Runs the tests and returns the report. shimmy calls this in a new process, which serves no student."""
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
    return _report(successes, failures, errors)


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
