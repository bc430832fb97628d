import json
import os
import random
import signal

import pytest
from processes import linux_only

pytestmark = linux_only


@pytest.fixture
def start_server(start_runner):
    def start(source="", files=()):
        server = start_runner(source, files)
        assert server.prepare_to_fork() is None
        return server

    return start


def test_each_fork_starts_from_the_state_that_the_import_left(start_server):
    server = start_server("seen = ['import']")
    first, second = server.fork(), server.fork()
    assert first.value_of("seen.append('first') or seen") == ["import", "first"]
    assert second.value_of("seen.append('second') or seen") == ["import", "second"]
    assert server.fork().value_of("seen") == ["import"]


def test_each_fork_reads_an_open_file_from_where_the_import_stopped(start_server):
    server = start_server("answers = open('answers', 'rb', buffering=0); answers.read(1)", {"answers": "abc"})
    assert [server.fork().value_of("answers.read().decode()") for _ in range(2)] == ["bc", "bc"]


def test_a_forced_fork_still_has_its_own_file_offsets(start_runner):
    server = start_runner("log = open('log', 'w'); answers = open('answers')", {"answers": "abc"})
    assert server.prepare_to_fork() is not None
    assert [server.fork().value_of("answers.read()") for _ in range(2)] == ["abc", "abc"]


def test_forks_continue_a_seeded_sequence(start_server):
    server, expected = start_server("import random; random.seed(5); random.random()"), random.Random(5)
    expected.random()
    assert [server.fork().value_of("random.random()") for _ in range(2)] == [expected.random()] * 2


@pytest.mark.parametrize("module", ["random", "numpy.random"])
def test_forks_do_not_share_an_unseeded_sequence(start_server, module):
    pytest.importorskip(module)
    server = start_server(f"import {module}")
    assert len({server.fork().value_of(f"{module}.random()") for _ in range(2)}) == 2


def test_forks_continue_a_seeded_numpy_sequence(start_server):
    expected = pytest.importorskip("numpy.random").RandomState(5).random()
    server = start_server("import numpy.random; numpy.random.seed(5)")
    assert [server.fork().value_of("numpy.random.random()") for _ in range(2)] == [expected] * 2


def test_a_fork_has_its_own_variables_and_process_group(start_server):
    server = start_server()
    first, second = server.fork(ONLY_FIRST="1"), server.fork()
    expression = "[os.environ.get('ONLY_FIRST'), os.environ['SHIMMY_WORKER_ID'], os.getpgrp()]"
    assert first.value_of(expression) == ["1", "worker", first.pid]
    assert second.value_of(expression) == [None, "worker", second.pid]


def test_a_fork_holds_no_pipe_of_the_server_or_of_another_fork(start_server):
    server = start_server("import glob")
    links = "[os.readlink(path) for path in glob.glob('/proc/%s/fd/*') if os.path.lexists(path)]"
    first, second = server.fork(), server.fork()
    others = first.value_of(links % "self") + first.value_of(links % server.process.pid)
    pipes = {link for link in second.value_of(links % "self") if link.startswith("pipe:")}
    assert pipes
    assert pipes.isdisjoint(others)


def test_a_forks_output_goes_to_its_own_pipe(start_server):
    server = start_server("import os; copy = os.dup(2); print('import', end='')")
    fork = server.fork()
    fork.value_of("[os.write(copy, b'copy '), print('stdout')]")
    fork.calls.close()
    assert fork.output.read() == b"copy stdout\n"
    assert server.read_log() == "import"


def test_a_fork_has_the_handlers_signal_handlers_and_skips_its_exit_handlers(start_server, folder):
    source = """
        import atexit, os, signal
        signal.signal(signal.SIGTERM, print)
        atexit.register(os.remove, "answers")
    """
    fork = start_server(source, {"answers": ""}).fork()
    assert fork.value_of("signal.getsignal(signal.SIGTERM) is print")
    assert fork.value_of("signal.getsignal(signal.SIGCHLD) is signal.SIG_DFL")
    fork.calls.close()
    assert fork.wait_for_exit()[0] == 0
    assert (folder / "answers").exists()


@pytest.mark.parametrize(("expression", "code"), [("os._exit(3)", 3), ("os.kill(os.getpid(), 15)", -15)])
def test_a_fork_that_dies_gives_no_reply_and_reports_how(start_server, expression, code):
    server = start_server()
    fork, other = server.fork(), server.fork()
    assert fork.mark(expression) is None
    assert fork.wait_for_exit()[0] == code
    assert other.value_of("1") == server.fork().value_of("1") == 1


lists_children = pytest.mark.skipif(
    not os.path.exists("/proc/thread-self/children"), reason="this kernel does not list a process's children"
)


@lists_children
def test_a_fork_that_leaves_nothing_running_is_reported_as_alone(start_server):
    server = start_server("import subprocess")
    fork, other = server.fork(), server.fork()
    assert other.value_of("1") == 1
    assert fork.value_of("subprocess.call('true')") == 0
    fork.calls.close()
    assert fork.wait_for_exit() == (0, "alone")


@pytest.mark.parametrize("command", ["exec sleep 60", "sleep 60 &"], ids=["child", "grandchild"])
def test_a_process_that_outlives_a_fork_is_reported_even_in_another_session(start_server, command):
    fork = start_server("import subprocess; kept = []").fork()
    start = f"subprocess.Popen({command!r}, shell=True, start_new_session=True)"
    group = fork.value_of(f"kept.append({start}) or kept[0].pid")
    fork.calls.close()
    try:
        assert fork.wait_for_exit() == (0, "orphans")
    finally:
        os.killpg(group, signal.SIGKILL)


def test_kill_fork_kills_only_that_fork(start_server):
    server = start_server()
    fork, other = server.fork(), server.fork()
    server.result("shimmy/kill-fork", pid=server.process.pid)
    server.result("shimmy/kill-fork", pid=fork.pid)
    assert fork.wait_for_exit()[0] == -signal.SIGKILL
    assert other.value_of("1") == 1


@pytest.mark.parametrize("how", ["close", "terminate", "kill"])
def test_a_busy_fork_ends_with_the_server(start_server, how):
    server = start_server("import time")
    fork = server.fork()
    request = {"response": "[print('busy', flush=True), time.sleep(60)]", "answer": "", "params": {}}
    fork.send(json.dumps({"method": "eval", "params": [request]}).encode())
    assert fork.output.readline() == b"busy\n"
    getattr(server.calls if how == "close" else server.process, how)()
    assert fork.receive() is None
