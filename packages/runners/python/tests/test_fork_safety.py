import pytest
from processes import linux_only

pytestmark = linux_only

FAKE_CUDA = "import sys, types; sys.modules['torch.cuda'] = types.SimpleNamespace(is_initialized=%s)"
# `cat` ends when the runner does, because its input closes.
START_CHILD = "import subprocess; child = subprocess.Popen('cat', stdin=subprocess.PIPE)"


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()", "2 threads running"),
        (START_CHILD, "a child process (cat)"),
        ("import os; os.waitid(os.P_PID, os.fork() or os._exit(3), os.WEXITED | os.WNOWAIT)", "a child process"),
        ("import mmap; shared = mmap.mmap(-1, 8)", "shared memory"),
        ("import sqlite3; db = sqlite3.connect('db'); db.execute('create table t (x)')", "db open for writing"),
        ("import os; name = f'work-{os.getpid()}'", "its process id (evaluation.py, line 1)"),
        (FAKE_CUDA % "lambda: True", "has initialised CUDA"),
        (FAKE_CUDA % "lambda: 1 / 0", "could not be inspected (ZeroDivisionError"),
    ],
)
def test_state_that_forks_would_share_or_lose_is_unsafe(start_runner, source, reason):
    assert reason in start_runner(source).prepare_to_fork()


def test_an_unseeded_numpy_generator_is_unsafe(start_runner):
    pytest.importorskip("numpy")
    assert "random bytes" in start_runner("import numpy; rng = numpy.random.default_rng()").prepare_to_fork()


def test_state_from_the_warm_up_counts_too(start_runner):
    runner = start_runner("kept = []")
    assert "open for writing" in runner.prepare_to_fork(warm_up="kept.append(open('scratch', 'w'))")


ASYNC_HEALTHCHECK = """
import asyncio
async def healthcheck_function():
    asyncio.ensure_future(asyncio.sleep(%d))
    await asyncio.sleep(0.001)
"""


@pytest.mark.parametrize(("seconds", "is_safe"), [(0, True), (3600, False)])
def test_an_event_loop_is_safe_only_if_its_tasks_have_finished(start_runner, seconds, is_safe):
    runner = start_runner(ASYNC_HEALTHCHECK % seconds)
    runner.result("shimmy/load", willFork=True)
    for _ in range(2):
        runner.result("healthcheck")
    reason = runner.result("shimmy/prepare-to-fork")["unsafeReason"]
    assert reason is None if is_safe else "keeps an event loop" in reason


def test_what_the_import_has_finished_with_is_safe(start_runner):
    source = """
        import mmap, subprocess, threading
        subprocess.run("true")
        thread = threading.Thread(target=int)
        thread.start()
        thread.join()
        private = mmap.mmap(-1, 8, flags=mmap.MAP_PRIVATE)
        cycle = [open("scratch", "w")]
        cycle.append(cycle)
        del cycle
    """
    assert start_runner(source).prepare_to_fork() is None
