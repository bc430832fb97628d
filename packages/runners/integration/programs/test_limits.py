"""Each status of a run. Every program that forks or allocates stops by itself, at a small size."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from callers import IS_FULL_SIZE, USERS, CallerError, python
from shimmy_eval import run_program

MIB = 1 << 20
BURN = "import os, time\ndef burn(seconds):\n    while time.process_time() < seconds: pass\n"


def run(code, **options):
    return run_program(python(code), **options)


def test_ok():
    result = run("import sys; print(input()); print('note', file=sys.stderr)", stdin="héllo\n")
    assert (result.status, result.exit_code, result.stdout, result.stderr) == ("ok", 0, "héllo\n", "note\n")
    assert result.cpu_time > 0 and result.wall_time > 0


@pytest.mark.parametrize(
    ("code", "exit_code"),
    [("raise SystemExit(3)", 3), ("import ctypes; ctypes.string_at(0)", -11), ("import os; os.kill(0, 9)", -9)],
)
def test_error(code, exit_code):
    result = run(code)
    assert (result.status, result.exit_code) == ("error", exit_code)


def test_a_loop_exceeds_the_time_limit_and_keeps_its_output():
    result = run(BURN + "print(42, flush=True); burn(20)", time_limit=0.2, wall_time_limit=60)
    assert (result.status, result.stdout) == ("time_limit", "42\n")
    assert 0.2 < result.cpu_time < 20


@pytest.mark.parametrize(
    "each_child",
    [
        "os.waitpid(os.fork() or burn(0.1) or os._exit(0), 0)",
        # The grandchild is an orphan. Reading the pipe waits for it.
        "r, w = os.pipe(); os.fork() or (os.fork() or burn(0.1), os._exit(0)); os.close(w); os.read(r, 1)",
        "import signal; signal.signal(signal.SIGCHLD, signal.SIG_IGN); "
        "r, w = os.pipe(); os.fork() or burn(0.1) or os._exit(0); os.close(w); os.read(r, 1)",
    ],
    ids=["waited for", "orphaned", "ignored"],
)
def test_childrens_time_counts(each_child):
    assert run(f"{BURN}for _ in range(30): {each_child}", time_limit=0.3, wall_time_limit=60).status == "time_limit"


def test_an_excess_between_samples_counts():
    assert run_program(["true"], time_limit=1e-6, wall_time_limit=60).status == "time_limit"


@pytest.mark.parametrize(
    "code",
    [
        "import time; time.sleep(50)",
        "import os; os.kill(0, 19)",
        "import os, time; os.close(1); os.close(2); time.sleep(50)",
        "import time\nfor _ in range(20000): print(flush=True); time.sleep(0.002)",
        "import os\nopen('f', 'w')\nfor _ in range(500000): os.chmod('f', 0o600)",
    ],
    ids=["asleep", "stopped", "output closed", "printing", "keeping the helper busy"],
)
def test_waiting_exceeds_the_wall_time_limit(code):
    assert run(code, time_limit=60, wall_time_limit=0.2).status == "time_limit"


def test_sleeping_does_not_count_as_cpu_time():
    assert run_program(["sleep", "0.5"], time_limit=0.2).status == "ok"


def test_waiting_for_a_cpu_never_exceeds_a_limit(resources):
    """The programs, their helpers and the busy loops share each core, so real time is far beyond the limits."""
    for _ in range(4 * len(os.sched_getaffinity(0)) if IS_FULL_SIZE else 4):
        loop = subprocess.Popen(python(BURN + "burn(120)"))
        resources.callback(loop.wait)
        resources.callback(loop.kill)
    code = BURN + "import sys; burn(0.08); sys.stdout.write(sys.stdin.read())"
    text = "x" * 500_000

    def run_one(_):
        return run(code, stdin=text, time_limit=0.3, wall_time_limit=0.3)

    with ThreadPoolExecutor(16) as pool:
        results = list(pool.map(run_one, range(200 if IS_FULL_SIZE else 16)))
    assert {(result.status, result.stdout == text) for result in results} == {("ok", True)}
    print(f"{len(results)} programs; the slowest took {max(result.wall_time for result in results):.2f} s")


@pytest.mark.parametrize(
    "code",
    [
        "import time; data = b'x' * (100 << 20); time.sleep(50)",
        "import os; data = b'x' * (70 << 20); os._exit(0)",
        "import os, time; os.fork(); os.fork(); data = os.urandom(1) * (25 << 20); time.sleep(50)",
        "import ctypes, threading, time\n"
        "threading.Thread(target=lambda: (time.sleep(0.1), b'x' * (100 << 20), time.sleep(50))).start()\n"
        "ctypes.CDLL(None).pthread_exit(0)",
    ],
    ids=["held", "brief", "spread over processes", "after the main thread has ended"],
)
def test_memory_limit(code):
    result = run(code, memory_limit=64 * MIB, wall_time_limit=60)
    assert result.status == "memory_limit"
    assert result.wall_time < 50


@pytest.mark.parametrize(
    "code",
    [
        "import mmap, time; space = mmap.mmap(-1, 1 << 30, mmap.MAP_PRIVATE); time.sleep(0.05)",
        "import os, time; data = b'x' * (35 << 20); os.fork(); os.fork(); time.sleep(0.1)",
        "import os; data = b'x' * (40 << 20)\n"
        "for _ in range(100): os.waitpid(os.posix_spawn('/bin/true', ['t'], {}), 0)",
    ],
    ids=["reserved", "shared by forks", "shared during vfork"],
)
def test_memory_that_does_not_count(code):
    assert run(code, memory_limit=64 * MIB).status == "ok"


def test_a_kill_for_lack_of_memory_on_the_system_gets_no_status(resources):
    caller = resources.start_caller()
    # In this helper, the kernel's count of such kills seems to rise during every run.
    patch = "from shimmy_eval import _helper; _helper.count_oom_kills = iter(range(9)).__next__; main = _helper.main"
    caller.execute(f"sys.modules['shimmy_eval._client']._HELPER_CODE.append(('patch', {patch!r}))")
    assert caller.run(["false"]).status == "error"
    with pytest.raises(CallerError, match="ran out of memory"):
        caller.run(["sh", "-c", "kill -9 $$"])


def test_the_callers_memory_does_not_count(resources):
    caller = resources.start_caller()
    caller.execute("data = b'x' * (100 << 20)")
    assert caller.run(["true"], memory_limit=4 * MIB).status == "ok"


@pytest.mark.parametrize(("stream", "fd"), [("stdout", 1), ("stderr", 2)])
def test_output_limit(stream, fd):
    for size, status in [(1000, "ok"), (1001, "output_limit"), (10 * MIB, "output_limit")]:
        result = run(f"import os; os.write({fd}, b'x' * {size})", output_limit=1000)
        assert (result.status, getattr(result, stream)) == (status, "x" * 1000)


@pytest.mark.parametrize("user", USERS)
@pytest.mark.parametrize(
    "code",
    [
        "f = open('big', 'w'); f.seek(256 << 20); f.write('xx'); f.close()",
        "for name in 'ab': open(name, 'w').truncate(130 << 20)",
        "import os; open('f', 'w')\nfor n in range(10001): os.link('f', str(n))",
        "import os; os.mkdir('d', 0o300)\nfor name in 'ab': open('d/' + name, 'w').truncate(130 << 20)\n"
        "os.chmod('d', 0)",
        "import os, time\nfor f in (a := open('a', 'w'), b := open('b', 'w')):\n"
        "    os.remove(f.name); f.truncate(130 << 20)\ntime.sleep(50)",
        "import os\nfor _ in range(1200): os.mkdir('deep'); os.chdir('deep')",
    ],
    ids=["one file", "two files", "many entries", "unreadable", "deleted but open", "deep"],
)
def test_a_large_folder_exceeds_the_output_limit_and_is_removed(resources, user, code):
    caller = resources.start_caller(user)
    assert caller.run_python(code, time_limit=30).status == "output_limit"
    assert list(caller.temporary.iterdir()) == []


def test_process_limit():
    code = "import os, time\nfor _ in range({}): os.fork() or time.sleep(50) or os._exit(0)\ntime.sleep({})"
    assert run(code.format(3, 0.1), process_limit=4).status == "ok"
    assert run(code.format(4, 50), process_limit=4, wall_time_limit=60).status == "process_limit"
    assert run("import os, time\nfor _ in range(6): os.fork()\ntime.sleep(50)", time_limit=60).status == "process_limit"


def test_threads_and_exited_children_are_not_processes():
    code = """
        import os, threading, time
        for _ in range(8): os.waitid(os.P_PID, os.fork() or os._exit(0), os.WEXITED | os.WNOWAIT)
        for _ in range(8): threading.Thread(target=time.sleep, args=[0.1]).start()
    """
    assert run(code, process_limit=2).status == "ok"


def test_thousands_of_threads_exceed_the_process_limit():
    code = """
        import _thread, time
        _thread.stack_size(1 << 16)
        for _ in range(2100): _thread.start_new_thread(time.sleep, (50,))
        time.sleep(50)
    """
    assert run(code, time_limit=60).status == "process_limit"


def test_an_ordinary_python_starts_within_small_limits():
    assert run_program([sys.executable, "-c", "pass"], memory_limit=32 * MIB, process_limit=1).status == "ok"
