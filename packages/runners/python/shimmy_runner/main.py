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
from typing import Any, Callable

from shimmy_runner import unit_tests
from shimmy_runner.channel import Channel
from shimmy_runner.errors import METHOD_NOT_FOUND, RunnerError, describe, to_rpc_error
from shimmy_runner.fork_server import ForkServer
from shimmy_runner.handler import Handler
from shimmy_runner.libc import signal_on_parent_death
from shimmy_runner.results import encode_result

# shimmy writes the id before the params, so the first match is never part of a student's response.
CALL_ID = re.compile(rb'"id":(\d+)')


def main(config: dict[str, Any], serialized_config: str) -> None:
    """Serves shimmy's calls, or runs the handler's unit tests if a healthcheck started this process.

    `config` comes from `pythonRunner` in src/launch.ts. `serialized_config` is the encoded form of `config`,
    which a healthcheck passes on to the process that runs the unit tests.
    """
    channel = Channel.take_over_stdio()
    # The unit tests run in this directory, even if the handler later changes to another.
    config["cwd"] = os.getcwd()
    # The handler sees its own name and arguments, as if it had been run as a script.
    sys.argv = [config.get("file") or config["module"], *config["args"]]
    # shimmy logs these streams as UTF-8. A print must never fail because of a character in a student's text.
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    if os.environ.pop(unit_tests.RUN_TESTS_VARIABLE, None):
        unit_tests.run_in_this_process(config, channel)
        _flush_output()
        # A normal exit would wait for any threads that the tests left running, and delay the healthcheck.
        os._exit(0)
    # The runner should end when shimmy does, so it asks for a signal when its parent dies. This is skipped if
    # the parent is a wrapper program, because a wrapper may exit while shimmy still needs the runner.
    if os.getppid() == config["shimmyPid"]:
        signal_on_parent_death(signal.SIGTERM)
    Runner(config, serialized_config).run(channel)


class Runner:
    """Replies to calls. At shimmy's request, this process also forks the workers; see fork_server.py."""

    def __init__(self, config: dict[str, Any], serialized_config: str) -> None:
        self._config = config
        self._serialized_config = serialized_config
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
            # The fork server is created before the handler is imported, so that it can detect whether the import seeds
            # a random number generator.
            if request.get("willFork"):
                self._fork_server = ForkServer(self._serve)
            self._handler = Handler(self._config, self._serialized_config)
            return {"cacheableMethods": self._handler.cacheable_methods}
        if method == "shimmy/prepare-to-fork" and self._fork_server:
            return self._fork_server.prepare()
        if method == "shimmy/fork" and self._fork_server:
            return self._fork_server.fork(request["env"])
        if self._handler is None:
            raise RunnerError("Method not found", METHOD_NOT_FOUND)
        return self._handler.call(method, request)


def _flush_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        # The function may have closed or replaced the stream.
        with contextlib.suppress(Exception):
            stream.flush()
