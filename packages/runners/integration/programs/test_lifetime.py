"""Nothing outlives its run, and helpers are neither shared nor lost."""

import os
import random
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from callers import IS_FULL_SIZE, CallerError, find_processes, python, wait_until
from shimmy_eval import run_program

# This leaves a daemon. Both processes ignore SIGTERM, and the caller's temporary folder is in their environment.
DAEMON = "trap '' TERM HUP; (setsid sleep 100 &); "
HELPER_PID = ["sh", "-c", "echo $PPID"]


def programs_of(caller):
    return find_processes(f"HOME={caller.temporary}/")


def start_long_run(caller):
    """Returns the pid of the helper, once the program is running."""
    helper = int(caller.run(HELPER_PID).stdout)
    caller.start(f"result = run(['sh', '-c', {DAEMON + 'touch started; sleep 100'!r}], time_limit=100)")
    wait_until(lambda: list(caller.temporary.glob("*/started")))
    assert len(programs_of(caller)) >= 1
    return helper


def test_a_daemon_ends_with_its_run(resources):
    caller = resources.start_caller()
    assert caller.run(["sh", "-c", DAEMON + "echo done"]).stdout == "done\n"
    assert (programs_of(caller), list(caller.temporary.iterdir())) == ([], [])


def test_a_run_ends_when_its_caller_is_killed(resources):
    caller = resources.start_caller()
    start_long_run(caller)
    caller.process.kill()
    wait_until(lambda: not programs_of(caller) and not list(caller.temporary.iterdir()))


def test_a_run_ends_and_gets_no_status_when_its_helper_is_killed(resources):
    caller = resources.start_caller()
    os.kill(start_long_run(caller), signal.SIGKILL)
    with pytest.raises(CallerError, match="ProgramError: .* ended unexpectedly"):
        caller.finish()
    wait_until(lambda: not programs_of(caller))
    assert list(caller.temporary.iterdir()) == []
    assert caller.run(["true"]).status == "ok"


def test_a_run_has_ended_when_an_interruption_reaches_the_caller(resources):
    caller = resources.start_caller()
    caller.execute("import signal; signal.signal(signal.SIGALRM, lambda *_: 1 / 0)")
    start_long_run(caller)
    caller.process.send_signal(signal.SIGALRM)
    with pytest.raises(CallerError, match="ZeroDivisionError"):
        caller.finish()
    assert (programs_of(caller), list(caller.temporary.iterdir())) == ([], [])
    assert caller.run(["echo", "next"]).stdout == "next\n"


def test_a_helper_is_reused_without_leaking_and_is_replaced_if_it_dies(resources):
    caller = resources.start_caller()
    helper = int(caller.run(HELPER_PID).stdout)
    descriptors = os.listdir(f"/proc/{helper}/fd")
    caller.run(["yes"], stdin="x" * 100_000)
    assert int(caller.run(HELPER_PID).stdout) == helper
    assert os.listdir(f"/proc/{helper}/fd") == descriptors
    caller.execute(f"os.kill({helper}, 9); os.waitid(os.P_PID, {helper}, os.WEXITED | os.WNOWAIT)")
    assert int(caller.run(HELPER_PID).stdout) != helper


def test_a_fork_has_its_own_helper_even_during_another_threads_run(resources):
    caller = resources.start_caller()
    command = ["sh", "-c", "touch on; while [ -e on ]; do sleep 0.05; done"]
    caller.execute(f"thread = threading.Thread(target=lambda: run({command}, time_limit=60)); thread.start()")
    (flag,) = wait_until(lambda: list(caller.temporary.glob("*/on")))
    status = caller.execute("""
        run(["true"])
        pid = os.fork()
        if pid == 0:
            holds_nothing = os.listdir("/proc/self/fd") == ["0", "1", "2", "3"]
            os._exit(not (holds_nothing and run(["echo", "fork"])["stdout"] == "fork\\n"))
        result = os.waitpid(pid, 0)[1]
    """)
    flag.unlink()
    caller.execute("thread.join()")
    assert (status, caller.run(["echo", "parent"]).stdout) == (0, "parent\n")


def test_threads_get_their_own_results_while_another_uses_numpy():
    numpy = pytest.importorskip("numpy")

    def work(number):
        numpy.ones((200, 200)) @ numpy.ones((200, 200))
        return run_program(["cat"], stdin=str(number)).stdout

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(40))) == [str(number) for number in range(40)]


def test_killing_callers_at_random_leaves_nothing(resources):
    generator, root = random.Random(25), resources.make_folder()
    command = python("import os; open('file', 'w'); os.fork() or os.execv('/bin/sleep', ['sleep', '100'])")
    runs, kills = 0, 0
    while runs < (1000 if IS_FULL_SIZE else 30):
        caller = resources.start_caller(root=root, env={"SHIMMY_WORKER_ID": str(root)})
        for _ in range(generator.randrange(8)):
            runs += caller.run(command).status == "ok"
        caller.start(f"while True: run({command!r})")
        with pytest.raises(subprocess.TimeoutExpired):
            caller.process.wait(generator.uniform(0, 0.08))
        caller.process.kill()
        caller.stop()
        kills += 1
    wait_until(lambda: not find_processes(str(root)))
    assert list(caller.temporary.iterdir()) == []
    print(f"{runs} runs and {kills} kills")
