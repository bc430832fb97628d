"""Systems that lack a protection. A seccomp filter on the caller makes the kernel deny that it has the feature."""

import os
import shutil

import pytest
from callers import CallerError, find_processes, wait_until
from shimmy_eval import _syscalls

NUMBERS = _syscalls.numbers(_syscalls.OTHERS, os.uname().machine)
BEST_EFFORT = "os.environ['FUNCTION_PROGRAM_ISOLATION'] = 'best-effort'"
DISABLE = """
from shimmy_eval import _libc, _seccomp as s
step = s._INSTRUCTION.pack
rules = b"".join(step(s._JUMP_IF_EQUAL, 0, 1, number) + s._fail(38) for number in {numbers})
_libc.forbid_new_privileges()
listener = s.install(os.uname().machine, s._load(0) + rules + s._return(s._RETURN_ALLOW), {holds_listener})
"""
CONNECT = "from socket import *; server = create_server(('127.0.0.1', 0)); create_connection(server.getsockname())"
# A process can have only one listener, so a caller that has one leaves none for its programs.
SYSTEMS = {
    "Landlock is unavailable": ([444], False),
    "seccomp is unavailable": ([NUMBERS["seccomp"]], False),
    "seccomp notifications are unavailable": ([], True),
    "Privileges cannot be given up": ([444, NUMBERS["seccomp"], NUMBERS["prctl"]], False),
}


def start_without(resources, missing):
    caller = resources.start_caller()
    numbers, holds_listener = SYSTEMS[missing]
    caller.execute(DISABLE.format(numbers=numbers, holds_listener=holds_listener))
    return caller


@pytest.mark.parametrize("missing", SYSTEMS)
def test_required_refuses_and_best_effort_says_what_is_missing(resources, missing):
    caller = start_without(resources, missing)
    folder = caller.temporary / "run"
    with pytest.raises(CallerError, match=f"ProgramError: This system cannot isolate.*{missing}.*best-effort"):
        caller.run(["touch", "ran"], folder=str(folder))
    assert list(folder.iterdir()) == []
    caller.execute(BEST_EFFORT)
    assert [caller.run(["echo", "ran"]).stdout for _ in range(2)] == ["ran\n"] * 2
    assert caller.read_log().count(missing) == 1


@pytest.mark.parametrize(
    ("missing", "reads", "connects"),
    [
        ("Landlock is unavailable", "ok", "error"),
        ("seccomp is unavailable", "error", None),
        ("seccomp notifications are unavailable", "error", "error"),
        ("Privileges cannot be given up", "ok", "ok"),
    ],
)
def test_best_effort_keeps_the_limits_and_the_other_protections(resources, missing, reads, connects):
    caller = start_without(resources, missing)
    caller.execute(BEST_EFFORT)
    assert caller.run(["cat", str(caller.folder / "evaluation.py")]).status == reads
    assert connects in (None, caller.run_python(CONNECT).status)
    assert caller.run_python("for _ in range(10**9): pass", time_limit=0.1).status == "time_limit"
    code = "import os, time\nif os.fork() == 0: os.setsid(); data = b'x' * (80 << 20)\ntime.sleep(20)"
    assert caller.run_python(code, memory_limit=64 << 20, time_limit=20).status == "memory_limit"
    wait_until(lambda: not find_processes(f"HOME={caller.temporary}/"))


def test_best_effort_gives_up_nothing_where_everything_is_available(resources):
    caller = resources.start_caller()
    caller.execute(BEST_EFFORT)
    assert caller.run(["cat", str(caller.folder / "evaluation.py")]).status == "error"
    assert caller.read_log() == ""


@pytest.fixture(params=["darwin", "win32"])
def other_system(request, resources):
    """A caller that has imported the package without the modules and functions that only Unix has."""
    caller = resources.start_caller()
    caller.execute(f"""
        import shutil
        for name in [name for name in sys.modules if name.startswith("shimmy_eval")]: del sys.modules[name]
        sys.modules.update(dict.fromkeys(["fcntl", "resource", "ctypes"]))
        del os.register_at_fork, os.posix_spawn, os.sysconf, os.O_PATH
        os.environ["PATH"] = {os.path.dirname(shutil.which("sh"))!r}
        sys.platform = {request.param!r}
        from shimmy_eval import run_program
        sys.platform = "linux"
    """)
    return caller


def test_another_system_can_import_the_package_and_refuses_to_run(other_system):
    with pytest.raises(CallerError, match="cannot isolate programs. Isolation needs Linux"):
        other_system.run(["true"])


def test_another_system_runs_with_best_effort(other_system):
    caller = other_system
    caller.execute(BEST_EFFORT)
    run = caller.run(["sh", "dir/main.sh"], files={"dir/main.sh": "cat; exit 3"}, stdin="in")
    assert (run.status, run.exit_code, run.stdout) == ("error", 3, "in")
    assert caller.run(["sleep", "50"], wall_time_limit=0.1).status == "time_limit"
    run = caller.run(["echo", "long"], output_limit=2)
    assert (run.status, run.stdout) == ("output_limit", "lo")
    assert caller.run(["./a.out"]).exit_code == 127
    with pytest.raises(CallerError, match="not installed"):
        caller.run(["no-such-compiler"])
    assert list(caller.temporary.iterdir()) == []
    assert "a program can do whatever the function can" in caller.read_log()
