"""The main loop of the runner, the program that loads an evaluation function and replies to shimmy's calls.

The module that defines the function is known as the handler. JSON-RPC methods whose names begin with
`shimmy/` control the runner. All other methods go to the handler.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
import signal
import sys
from importlib.machinery import ModuleSpec
from typing import Any, Callable

from shimmy_runner import eval_package, unit_tests
from shimmy_runner.authors_code import AuthorsCode
from shimmy_runner.channel import Channel
from shimmy_runner.errors import METHOD_NOT_FOUND, RunnerError, describe, to_rpc_error
from shimmy_runner.event_loop import EventLoop
from shimmy_runner.fork_safety import ForkSafety
from shimmy_runner.fork_server import ForkServer
from shimmy_runner.global_values import checksum_global_strings
from shimmy_runner.handler import Handler
from shimmy_runner.libc import signal_on_parent_death
from shimmy_runner.results import encode_result
from shimmy_runner.timers import cancel_signal_timers, cancelling_new_timers

# shimmy writes the id before the params, so the first match is never part of a student's response.
CALL_ID = re.compile(rb'"id":(\d+)')


def main(config: dict[str, Any]) -> None:
    """Serves shimmy's calls. `config` comes from `pythonRunner` in src/launch.ts."""
    channel = Channel.take_over_stdio()
    eval_package.provide()
    _pose_as_script(config.get("file") or config["module"], config["args"])
    # shimmy logs these streams as UTF-8. A print must never fail because of a character in a student's text.
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    # The runner should end when shimmy does, so it asks for a signal when its parent dies. This is skipped if
    # the parent is a wrapper program, because a wrapper may exit while shimmy still needs the runner.
    if os.getppid() == config["shimmyPid"]:
        signal_on_parent_death(signal.SIGTERM)
    Runner(config).run(channel)


class Runner:
    """Replies to calls. At shimmy's request, this process also forks the workers; see fork_server.py."""

    def __init__(self, config: dict[str, Any]) -> None:
        self._config = config
        self._authors_code = AuthorsCode(config)
        self._handler: Handler | None = None
        self._fork_server: ForkServer | None = None

    def run(self, channel: Channel) -> None:
        try:
            self._serve(channel, self._wait_as_fork_server)
        finally:
            if self._fork_server:
                self._fork_server.kill_workers()

    def _wait_as_fork_server(self, channel: Channel) -> None:
        """If this process is a fork server, waits for the next call, and meanwhile reports any worker that exits."""
        if self._fork_server:
            self._fork_server.wait_for_call(channel)

    def _serve(self, channel: Channel, wait_for_call: Callable[[Channel], None] = lambda _: None) -> None:
        """Replies to calls until the channel closes. A forked worker runs this without `wait_for_call`."""
        while True:
            wait_for_call(channel)
            message = channel.read()
            if message is None:
                return
            reply = self._reply_to(message)
            _flush_output()
            channel.write(reply.encode())

    def _reply_to(self, message: bytes) -> str:
        # The id is found without parsing the JSON, so that the reply has the right id even if parsing fails.
        id_match = CALL_ID.search(message)
        prefix = f'{{"jsonrpc":"2.0","id":{int(id_match[1]) if id_match else "null"}'
        try:
            call = json.loads(message)
            return f'{prefix},"result":{encode_result(self._dispatch(call["method"], call["params"][0]))}}}'
        except BaseException as error:
            # This includes SystemExit, so a function that calls sys.exit() fails only its own call.
            rpc_error = to_rpc_error(error)
            # With no handler loaded, the error comes from importing the handler. The message should then name
            # the exception's type, which `to_rpc_error` omits for a ValueError.
            if self._handler is None and not isinstance(error, RunnerError):
                rpc_error["message"] = describe(error)
            return f'{prefix},"error":{json.dumps(rpc_error)}}}'

    def _dispatch(self, method: str, request: dict[str, Any]) -> object:
        if method == "shimmy/ping":
            return {}
        if method == "shimmy/load":
            self._load(request.get("willFork", False))
            report = eval_package.check_programs()
            return {"warning": report["problem"]} if report and report["problem"] else {}
        if method == "shimmy/check-programs":
            return eval_package.check_programs() or {}
        if method == "shimmy/run-tests":
            return unit_tests.run(self._config)
        if method == "shimmy/global-strings":
            return checksum_global_strings(self._authors_code)
        if method == "shimmy/prepare-to-fork" and self._fork_server:
            return self._fork_server.prepare()
        if method == "shimmy/fork" and self._fork_server:
            return self._fork_server.fork(request["env"])
        if method == "shimmy/kill-fork" and self._fork_server:
            self._fork_server.kill_worker(request["pid"])
            return {}
        if self._handler is None:
            raise RunnerError("Method not found", METHOD_NOT_FOUND)
        with cancelling_new_timers(self._authors_code):
            return self._handler.call(method, request)

    def _load(self, will_fork: bool) -> None:
        event_loop = EventLoop()
        safety = ForkSafety(self._authors_code, event_loop) if will_fork else None
        self._handler = Handler(self._config, event_loop)
        cancel_signal_timers()
        if safety:
            safety.end_import()
            self._fork_server = ForkServer(self._serve, safety)


def _pose_as_script(path: str, args: list[str]) -> None:
    """Makes this process look as if the handler had been run as a script, and not from `python -c`."""
    sys.argv = [path, *args]
    main_module = sys.modules["__main__"]
    # Libraries such as python-dotenv take a main module with no file for an interactive prompt.
    main_module.__file__ = path
    # With this name, multiprocessing does not run that file again as the main module of each process that it starts.
    main_module.__spec__ = ModuleSpec("__main__", None)


def _flush_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        # The function may have closed or replaced the stream.
        with contextlib.suppress(Exception):
            stream.flush()
