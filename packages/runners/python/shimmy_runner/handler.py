"""Maps shimmy's JSON-RPC methods to functions in the handler, the module that defines the evaluation function."""

from __future__ import annotations

import inspect
import os
import sys
from typing import Any, Callable

from shimmy_runner import unit_tests
from shimmy_runner.errors import METHOD_NOT_FOUND, NO_HEALTHCHECK, RunnerError, format_traceback
from shimmy_runner.event_loop import EventLoop
from shimmy_runner.loader import folder_of, import_handler, import_sibling
from shimmy_runner.results import evaluation_result

Function = Callable[..., object]


class Handler:
    """An imported handler. The constructor raises if the module cannot be imported or has no function to call."""

    def __init__(self, config: dict[str, Any], event_loop: EventLoop) -> None:
        """`config` names the handler's `file` or `module`, and optionally the evaluation function's `name`."""
        self._event_loop = event_loop
        self._module = import_handler(config.get("file"), config.get("module"))
        self._evaluation_name: str = config.get("name") or "evaluation_function"
        # A handler may define only a chat function, unless the configuration names an evaluation function.
        is_evaluation_optional = self._find("chat_function") and not config.get("name")
        if not self._find(self._evaluation_name) and not is_evaluation_optional:
            raise RunnerError(self._describe_missing_function())
        self._preview = self._find("preview_function") or self._import_preview()

    def call(self, method: str, request: dict[str, Any]) -> object:
        if method == "eval" and (evaluate := self._find(self._evaluation_name)):
            returned = self._run(evaluate, request["response"], request["answer"], request["params"])
            return evaluation_result(returned, self._evaluation_name)
        if method == "preview":
            return self._run(self._preview, request["response"], request["params"])
        if method == "healthcheck":
            if healthcheck := self._find("healthcheck_function"):
                return self._run(healthcheck)
            raise RunnerError("no healthcheck function", NO_HEALTHCHECK, unit_tests.describe_tests(self._module))
        if method == "chat" and (chat := self._find("chat_function")):
            return self._run(chat, request)
        if method == "chat/health":
            if chat_health := self._find("chat_health_function"):
                return self._run(chat_health)
            return {"capabilities": {"supportsChat": self._find("chat_function") is not None}}
        raise RunnerError("Method not found", METHOD_NOT_FOUND)

    def _find(self, name: str) -> Function | None:
        function = getattr(self._module, name, None)
        return function if callable(function) else None

    def _run(self, function: Function, *args: object) -> object:
        returned = function(*args)
        return self._event_loop.run(returned) if inspect.isawaitable(returned) else returned

    def _import_preview(self) -> Function:
        """Returns the preview function from a preview.py next to the handler.

        If there is no such file or function, the returned function echoes the student's response. If the file
        cannot be imported, the returned function raises, so that only previews fail.
        """
        if not os.path.isfile(os.path.join(folder_of(self._module), "preview.py")):
            return _echo_preview
        try:
            preview: Function = getattr(import_sibling(self._module, "preview"), "preview_function", _echo_preview)
        except (Exception, SystemExit) as error:
            print(f"preview.py cannot be imported, so previews will fail:\n{format_traceback(error)}", file=sys.stderr)
            return _failing_preview(f"preview.py cannot be imported ({type(error).__name__}); see the log")
        return preview

    def _describe_missing_function(self) -> str:
        defined = [
            name
            for name, value in vars(self._module).items()
            if inspect.isfunction(value) and value.__module__ == self._module.__name__
        ]
        file_name = os.path.basename(self._module.__file__ or self._module.__name__)
        return f"{file_name} has no function named {self._evaluation_name}; it defines {', '.join(defined) or 'none'}"


def _echo_preview(response: object, _params: object) -> object:
    return {"preview": response}


def _failing_preview(message: str) -> Function:
    def preview(_response: object, _params: object) -> object:
        raise RunnerError(message)

    return preview
