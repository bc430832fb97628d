"""Helpers for the tests that need a process of their own. They call the runner in the same way as shimmy does."""

import contextlib
import json
import os
import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import pytest

RUNNER_FOLDER = Path(__file__).resolve().parent.parent
# This only catches hangs.
TIMEOUT_SECONDS = 60

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the fork server runs only on Linux")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork or signals")

# Unlike bootstrap.py, this imports the runner from its files, so that coverage.py can measure it.
_START_RUNNER = """
import json, sys
sys.path[0] = sys.argv[1]
from shimmy_runner.main import main
del sys.path[0]
for name in [name for name in sys.modules if name.startswith("shimmy_runner")]:
    del sys.modules[name].__file__  # A module with a file would count as the author's code.
main(json.loads(sys.argv[2]))
"""


def run_script(name, then="", env=()):
    """Runs one of the runner's scripts under `python -c`, followed by the code in `then`. Returns its stdout."""
    path = str(RUNNER_FOLDER / name)
    code = f"exec(compile(open({path!r}).read(), {path!r}, 'exec'), {{}})\n{textwrap.dedent(then)}"
    command, env = [sys.executable, "-c", code], {**os.environ, **dict(env)}
    return subprocess.run(
        command, env=env, stdout=subprocess.PIPE, text=True, check=True, timeout=TIMEOUT_SECONDS
    ).stdout


class Connection:
    def __init__(self, calls, replies):
        self.calls, self.replies = calls, replies
        self._last_id = 0

    def send(self, message):
        self.calls.write(b"Content-Length: %d\r\n\r\n%s" % (len(message), message))
        self.calls.flush()

    def receive(self):
        """Returns the next reply, or None if the other end has closed."""
        header = self.replies.readline()
        if not header:
            return None
        assert header.startswith(b"Content-Length: ")
        assert self.replies.readline() == b"\r\n"
        return json.loads(self.replies.read(int(header.split()[1])))

    def call(self, method, **request):
        """Returns the whole reply, or None if the other end has closed."""
        self._last_id += 1
        call = {"jsonrpc": "2.0", "id": self._last_id, "method": method, "params": [request]}
        self.send(json.dumps(call, separators=(",", ":")).encode())
        reply = self.receive()
        assert reply is None or reply["id"] == self._last_id
        return reply

    def result(self, method, **request):
        reply = self.call(method, **request)
        assert reply and "result" in reply, reply
        return reply["result"]

    def mark(self, expression):
        return self.call("eval", response=expression, answer="", params={})

    def value_of(self, expression):
        return self.result("eval", response=expression, answer="", params={})["value"]


class RunnerProcess(Connection):
    def __init__(self, config):
        self._resources = contextlib.ExitStack()
        self._log = Path("runner.log").resolve()
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START_RUNNER, str(RUNNER_FOLDER), json.dumps(config)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env={**os.environ, "SHIMMY_WORKER_ID": "parent"},
                start_new_session=True,
            )
        super().__init__(self.process.stdin, self.process.stdout)
        self._deadline = threading.Timer(TIMEOUT_SECONDS, self.process.kill)
        self._deadline.start()

    def load(self):
        self.result("shimmy/load")
        return self

    def prepare_to_fork(self, warm_up=None):
        """Loads the handler, and returns the reason why forking is unsafe, or None."""
        self.result("shimmy/load", willFork=True)
        if warm_up:
            self.value_of(warm_up)
        return self.result("shimmy/prepare-to-fork")["unsafeReason"]

    def fork(self, **env):
        return Fork(self.result("shimmy/fork", env={"SHIMMY_WORKER_ID": "worker", **env}), self._resources)

    def read_log(self):
        return self._log.read_text(encoding="utf-8")

    def stop(self):
        self._resources.close()
        self.calls.close()
        self.process.wait()
        self.replies.close()
        self._deadline.cancel()


class Fork(Connection):
    def __init__(self, description, resources):
        self.pid = description["pid"]

        def open_pipe(name, mode):
            path = Path(f"/proc/{self.pid}/fd/{description['pipes'][name]['fd']}")
            assert path.stat().st_ino == description["pipes"][name]["inode"]
            return resources.enter_context(path.open(mode))

        super().__init__(open_pipe("calls", "wb"), open_pipe("replies", "rb"))
        self.output = open_pipe("output", "rb")
        self._status = open_pipe("status", "rb")

    def wait_for_exit(self):
        """Returns the exit code, and whether the fork was "alone" or may have left "orphans"."""
        code, company = self._status.read().decode().split()
        return int(code), company
