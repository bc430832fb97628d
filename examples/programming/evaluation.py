"""Marks a Python or C program by running it on each test's input, and comparing what it prints."""

from __future__ import annotations

import json
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from shimmy_eval import ProgramResult, run_program

# For each language: the source file, the command that builds it, the file that the tests need, and how to run that.
LANGUAGES = {
    "python": ("main.py", [sys.executable, "-m", "py_compile", "main.py"], "main.py", [sys.executable, "main.py"]),
    "c": ("main.c", ["gcc", "-O2", "-o", "main", "main.c", "-lm"], "main", ["./main"]),
}
BUILD_TIME_LIMIT = 10
VERDICTS = {
    "ok": "wrong output",
    "error": "ended with an error",
    "time_limit": "took too long",
    "memory_limit": "used too much memory",
    "output_limit": "wrote too much",
    "process_limit": "started too many processes",
}
MAX_SHOWN_CHARACTERS = 1000


def evaluation_function(response: Any, answer: Any, params: dict[str, Any]) -> dict[str, Any]:
    """`response` is the program's source, and `answer` is the list of tests. params.schema.json describes `params`."""
    tests = read_tests(answer)
    if not isinstance(response, str):
        raise ValueError("The response must be the text of a program.")
    source_name, build_command, program_name, run_command = LANGUAGES[params.get("language", "python")]

    with tempfile.TemporaryDirectory() as folder:
        build = run_program(build_command, files={source_name: response}, folder=folder, time_limit=BUILD_TIME_LIMIT)
        if build.status != "ok":
            reason = code_block(build.stderr) if build.status == "error" else f"The compiler {VERDICTS[build.status]}."
            feedback = f"Your program does not compile.\n\n{reason}"
            return {"is_correct": False, "partial_credit": 0, "feedback": feedback, "verdicts": []}
        files = {program_name: Path(folder, program_name).read_bytes()}

    verdicts, reports = [], []
    for number, test in enumerate(tests, start=1):
        # Each test gets a new folder. In a shared one, a program could save a hidden input and print it later.
        run = run_program(run_command, files=files, stdin=test["input"], time_limit=params.get("time_limit", 1))
        is_passed = run.status == "ok" and lines_of(run.stdout) == lines_of(test["output"])
        verdicts.append("passed" if is_passed else VERDICTS[run.status])
        reports.append(f"Test {number}{' (hidden)' if test.get('hidden') else ''}: {verdicts[-1]}.")
        if not is_passed and not test.get("hidden"):
            reports.append(explain_failure(test, run))

    passed = verdicts.count("passed")
    return {
        "is_correct": passed == len(tests),
        "partial_credit": passed / len(tests),
        "feedback": "\n\n".join([f"Passed {passed} of {len(tests)} tests.", *reports]),
        "verdicts": verdicts,
    }


def read_tests(answer: Any) -> list[dict[str, Any]]:
    """The answer is a list or its JSON text. A mistake in it is not a ValueError, which would blame the student."""
    try:
        tests = json.loads(answer) if isinstance(answer, str) else answer
    except json.JSONDecodeError as error:
        raise RuntimeError(f"The answer must be a JSON list of tests: {error}") from None
    if not isinstance(tests, list) or not tests:
        raise RuntimeError("The answer must be a list of one or more tests.")
    for number, test in enumerate(tests, start=1):
        # A misspelt "hidden" must not reveal a test, so no other key is accepted.
        types = {key: type(value) for key, value in {"hidden": False, **test}.items()} if isinstance(test, dict) else {}
        if types != {"input": str, "output": str, "hidden": bool}:
            raise RuntimeError(f'Test {number} must have the texts "input" and "output", and may have "hidden": true.')
    return tests


def lines_of(text: str) -> list[str]:
    """Spaces at the ends of lines, and empty lines at the end, make no difference."""
    return [line.rstrip() for line in text.rstrip().split("\n")]


def explain_failure(test: dict[str, Any], run: ProgramResult) -> str:
    parts = {"Input": test["input"], "Expected output": test["output"], "Your output": run.stdout}
    if run.stderr:
        # The cause of an error is usually at the end.
        parts["Error messages"] = run.stderr[-MAX_SHOWN_CHARACTERS:]
    return "\n\n".join(f"{title}:\n\n{code_block(text)}" for title, text in parts.items())


def code_block(text: str) -> str:
    """Feedback is Markdown. The fence is longer than any in the text, so the text cannot end the block."""
    shown = text[:MAX_SHOWN_CHARACTERS].rstrip() + ("\n..." if len(text) > MAX_SHOWN_CHARACTERS else "")
    fence = "`" + max(re.findall("`+", shown) + ["``"], key=len)
    return f"{fence}\n{shown}\n{fence}"
