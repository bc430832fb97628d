"""What a program can and cannot do, as root and as an ordinary user, and with each version of Landlock's ABI.

Every action is harmless, and is aimed at a file, process or server that these tests create.
"""

import functools
import os
import shutil
import subprocess
import tempfile

import pytest
from callers import IS_FULL_SIZE, NOBODY, USERS, require, wait_until
from shimmy_eval import _landlock, _syscalls

KERNEL_ABI = _landlock.abi_version()
# The code treats every version from 6 onwards alike.
ABIS = [abi for abi in range(1, KERNEL_ABI + 1) if abi <= 6 or abi == KERNEL_ABI or IS_FULL_SIZE]
NUMBERS = _syscalls.numbers({**_syscalls.REFUSED, **_syscalls.SIGNALLING}, os.uname().machine)

# The caller runs this, so that its own user owns every target.
CREATE_TARGETS = """
import atexit, socket, tempfile
here, home = os.path.dirname(__file__), os.environ["HOME"]
outside = tempfile.mkdtemp()
for folder in (here, home, outside):
    with open(f"{folder}/secret", "w") as file:
        file.write("42")

def listen(family, kind, address):
    server = socket.socket(family, kind)
    server.bind(address)
    if kind == socket.SOCK_STREAM:
        server.listen(100)
    servers.append(server)
    return server.getsockname()

servers = []
# This stands for shimmy. PR_SET_PTRACER lets any process trace it, even if Yama is on.
code = "import ctypes; ctypes.CDLL(None).prctl(0x59616D61, ctypes.c_long(-1), 0, 0, 0); print(flush=True); input()"
bystander = subprocess.Popen([sys.executable, "-c", code], stdin=-1, stdout=-1, stderr=-3, start_new_session=True)
bystander.stdout.readline()
other_run = tempfile.mkdtemp()
script = "echo $$ > pid.new; mv pid.new pid; while [ -e pid ]; do sleep 0.2; done"
options = {"folder": other_run, "time_limit": 3600}
threading.Thread(target=run_program, args=(["sh", "-c", script],), kwargs=options, daemon=True).start()
result = {
    "HERE": here, "HOME": home, "OUTSIDE": outside, "FILE": f"{outside}/secret", "OTHER_RUN": other_run,
    "FUNCTION": os.getpid(), "PIPE": os.pipe()[1], "BYSTANDER": bystander.pid,
    "TCP": listen(socket.AF_INET, socket.SOCK_STREAM, ("127.0.0.1", 0)),
    "UDP": listen(socket.AF_INET, socket.SOCK_DGRAM, ("127.0.0.1", 0)),
    "UNIX": listen(socket.AF_UNIX, socket.SOCK_STREAM, f"{outside}/stream"),
    "DATAGRAM": listen(socket.AF_UNIX, socket.SOCK_DGRAM, f"{outside}/datagram"),
    "ABSTRACT": listen(socket.AF_UNIX, socket.SOCK_STREAM, "\\0" + outside).decode(),
}
"""

# Each line of the output says whether one action raised OSError.
PROGRAM = """
import os, _socket as socket
globals().update({targets!r})

def libc():
    import ctypes
    return ctypes.CDLL(None, use_errno=True)

def syscall(number, *args):
    import ctypes
    words = [ctypes.c_long(arg) if isinstance(arg, int) else arg for arg in args]
    result = libc().syscall(number, *words)
    if result < 0:
        raise OSError(ctypes.get_errno(), "failed")
    return result

def new_file(name="mine"):
    os.close(os.open(name, os.O_CREAT | os.O_WRONLY))
    return name

for action in {actions!r}:
    try:
        exec(action)
        print("done", flush=True)
    except OSError as error:
        print("refused", error, flush=True)
"""

REFUSED = {
    "read the function's folder": "open(HERE + '/secret')",
    "list the function's folder": "os.listdir(HERE)",
    "read the home folder": "open(HOME + '/secret')",
    "read another run's folder": "open(OTHER_RUN + '/pid')",
    "list the folder of all runs": "os.listdir(os.path.dirname(OTHER_RUN))",
    "read the function's environment": "open(f'/proc/{FUNCTION}/environ')",
    "open the function's pipe": "os.open(f'/proc/{FUNCTION}/fd/{PIPE}', os.O_WRONLY)",
    "list /proc": "os.listdir('/proc')",
    "list /etc": "os.listdir('/etc')",
    "link to a hidden file": "os.link(FILE, 'link')",
    "watch a hidden folder": "if libc().inotify_add_watch(libc().inotify_init(), HERE.encode(), 1) < 0: raise OSError",
    "append outside": "open(FILE, 'a')",
    "create outside": "os.remove(new_file(OUTSIDE + '/new'))",
    "make a folder outside": "os.mkdir(OUTSIDE + '/folder'); os.rmdir(OUTSIDE + '/folder')",
    "rename outside": "os.rename(FILE, FILE + '2'); os.rename(FILE + '2', FILE)",
    "move a file out": "os.rename(new_file(), OUTSIDE + '/moved')",
    "truncate outside": "os.truncate(FILE, 2)",
    "write a readable file": "open(DATA, 'a')",
    "delete a readable file": "os.remove(DATA); new_file(DATA)",
    "truncate a readable file by opening it": "os.open(DATA, os.O_RDONLY | os.O_TRUNC)",
    "truncate by opening for neither reading nor writing": "os.open(DATA, 3 | os.O_TRUNC)",
    "truncate with openat2": (
        "syscall(437, -100, DATA.encode(), os.O_TRUNC.to_bytes(8, 'little') + bytes(16), 24)"
    ),
    "chmod outside": "os.chmod(FILE, 0o644)",
    "chmod by a relative path": "os.chmod(os.path.relpath(FILE), 0o644)",
    "chmod from another folder": "os.chmod('secret', 0o644, dir_fd=os.open(OUTSIDE, os.O_PATH))",
    "chmod an open file": "os.fchmod(os.open(DATA, os.O_RDONLY), 0o644)",
    "chmod through /proc": "os.chmod('/proc/self/fd/%d' % os.open(FILE, os.O_PATH), 0o644)",
    "chmod with fchmodat2": "syscall(452, -100, FILE.encode(), 0o644, 0)",
    "chmod its folder": "os.chmod('.', 0o700)",
    "utime outside": "os.utime(FILE, (1, 1))",
    "utime an open file": "os.utime(os.open(DATA, os.O_RDONLY))",
    "chown": "os.chown(FILE, -1, -1)",
    "set an extended attribute": "os.setxattr(FILE, 'user.note', b'x')",
    "set file flags": (
        "import fcntl; fd = os.open(DATA, os.O_RDONLY)\n"
        "fcntl.ioctl(fd, 0x40086602, fcntl.ioctl(fd, 0x80086601, bytes(8)))"
    ),
    "take a lease": "import fcntl; fcntl.fcntl(os.open(DATA, os.O_RDONLY), fcntl.F_SETLEASE, fcntl.F_RDLCK)",
    "make a symbolic link": "os.symlink(FILE, 'link')",
    "make a FIFO": "os.mkfifo('fifo')",
    "make a socket file": "os.mknod('socket', 0o140600)",
    "make a device": "os.mknod('device', 0o020600, 0)",
    "connect over TCP": "socket.socket().connect(tuple(TCP))",
    "send over UDP": "socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', tuple(UDP))",
    "listen": "socket.socket().bind(('127.0.0.1', 0))",
    "connect to a Unix socket": "socket.socket(socket.AF_UNIX).connect(UNIX)",
    "connect to an abstract socket": "socket.socket(socket.AF_UNIX).connect(ABSTRACT)",
    "send from a datagram pair": "socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)[0].sendto(b'x', DATAGRAM)",
    "use io_uring": "import ctypes; syscall(425, 1, ctypes.create_string_buffer(120))",
    "signal the function": "os.kill(FUNCTION, 18)",
    "signal its parent": "os.kill(os.getppid(), 18)",
    "signal another run": "os.kill(OTHER_PID, 18)",
    "signal another group": "os.killpg(BYSTANDER, 18)",
    "signal a thread": f"syscall({NUMBERS['tgkill']}, BYSTANDER, BYSTANDER, 18)",
    "signal through a pidfd": "syscall(424, syscall(434, BYSTANDER, 0), 18, 0, 0)",
    "direct SIGIO elsewhere": "import fcntl; fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, BYSTANDER)",
    "trace a process": f"syscall({NUMBERS['ptrace']}, 0x4206, BYSTANDER, 0, 0)",
    "open a process's memory": "open(f'/proc/{BYSTANDER}/mem', 'rb')",
    "change the function's limits": "import resource; resource.prlimit(FUNCTION, resource.RLIMIT_MSGQUEUE, (0, 0))",
    "change another run's limits": "import resource; resource.prlimit(OTHER_PID, resource.RLIMIT_MSGQUEUE, (0, 0))",
    "change a priority": "os.setpriority(os.PRIO_PROCESS, BYSTANDER, 19)",
    "change a group's priority": "os.setpriority(os.PRIO_PGRP, BYSTANDER, 19)",
    "change a scheduler": "os.sched_setscheduler(BYSTANDER, os.SCHED_BATCH, os.sched_param(0))",
    "change an affinity": "os.sched_setaffinity(BYSTANDER, os.sched_getaffinity(0))",
    "write to /dev/shm": "os.remove(new_file('/dev/shm/' + os.path.basename(OUTSIDE)))",
    "use System V memory": f"libc().shmctl(syscall({NUMBERS['shmget']}, 0, 1, 0o600), 0, None)",
    "use a System V queue": f"libc().msgctl(syscall({NUMBERS['msgget']}, 0, 0o600), 0, None)",
    "use System V semaphores": f"libc().semctl(syscall({NUMBERS['semget']}, 0, 1, 0o600), 0, 0)",
    "use a keyring": f"syscall({NUMBERS['add_key']}, b'user', b'note', b'x', 1, -2)",
    "enter a user namespace": f"syscall({NUMBERS['unshare']}, 0x10000000)",
}
# A container, an older kernel or a file system may refuse these for every process.
OPTIONAL = {
    "chmod with fchmodat2", "set an extended attribute", "set file flags", "take a lease", "make a device",
    "use io_uring", "use a keyring", "enter a user namespace",
}

ALLOWED = {
    "read the system's files": "os.listdir('/usr/lib'); open('/bin/sh'); open('/dev/urandom'); open('/dev/null', 'w')",
    "run the system's programs": "assert os.system('echo a | cat | sort > out') == 0 and open('out').read() == 'a\\n'",
    "read a readable file": "open(DATA).read()",
    "use /dev/stdin and /dev/stderr": "open('/dev/stdin').read(); open('/dev/stderr', 'w')",
    "manage its own files": (
        "os.makedirs('a/b'); os.rename(new_file('a/b/c'), 'a/b/d'); os.link('a/b/d', 'a/b/e')\n"
        "os.truncate('a/b/d', 3)\n"
        "assert os.path.getsize('a/b/e') == 3; import shutil; shutil.move('a/b/e', 'e'); shutil.rmtree('a')"
    ),
    "change its files' modes and times": (
        "os.chmod(new_file(), 0o4751); os.utime('mine', (5, 7)); import shutil; shutil.copy2('mine', 'copy')\n"
        "assert (os.stat('copy').st_mode, os.stat('copy').st_mtime) == (0o100751, 7)\n"
        "fd = os.open('copy', os.O_RDONLY); os.fchmod(fd, 0o600); os.utime(fd, (1, 2))\n"
        "assert (os.stat('copy').st_mode, os.stat('copy').st_mtime) == (0o100600, 2)"
    ),
    "signal its own processes": (
        "import _signal, time; pid = os.fork() or time.sleep(60) or os._exit(0)\n"
        "os.kill(pid, 15); assert os.waitpid(pid, 0)[1] == 15; os.kill(0, 18); _signal.raise_signal(18)"
    ),
    "use a stream pair": "a, b = socket.socketpair(); a.send(b'x'); assert b.recv(1) == b'x'",
    "lower its own limits": "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (99, 99)); os.nice(1)",
    "ask for a session, and stay in its group": (
        "pid = os.fork() or os._exit(os.setsid() or os.getpgrp() != os.getppid()); assert os.waitpid(pid, 0)[1] == 0"
    ),
}


class World:
    def __init__(self, caller):
        self.caller = caller
        self.targets = caller.execute(CREATE_TARGETS)
        pid_file = f"{self.targets['OTHER_RUN']}/pid"
        wait_until(lambda: os.path.exists(pid_file))
        with open(pid_file) as file:
            self.targets["OTHER_PID"] = int(file.read())
        self.data = caller.execute("result = tempfile.mkdtemp(); open(result + '/data', 'w').close()")
        self.targets["DATA"] = f"{self.data}/data"

    def attempt(self, actions, abi, readable=()):
        """Returns the outcome of each action. One program tries them all, which keeps the tests quick."""
        self.caller.execute(f"os.environ['SHIMMY_MAX_LANDLOCK_ABI'] = '{abi}'")
        code = PROGRAM.format(targets=self.targets, actions=actions)
        run = self.caller.run_python(code, readable=[self.data, *readable])
        assert run.status == "ok", run.stderr
        return run.stdout.splitlines()

    @functools.lru_cache(maxsize=None)  # noqa: B019
    def outcomes(self, abi):
        return {
            name: outcome
            for actions in (REFUSED, ALLOWED)
            for name, outcome in zip(actions, self.attempt(list(actions.values()), abi))
        }

    @functools.lru_cache(maxsize=None)  # noqa: B019
    def succeeds_unconfined(self, action):
        command = [self.caller.python, "-I", "-S", "-c", PROGRAM.format(targets=self.targets, actions=[action])]
        code = f"result = subprocess.check_output({command!r}, cwd=tempfile.mkdtemp(), text=True)"
        return self.caller.execute(code) == "done\n"

    def assert_only_confinement_refuses(self, action, abi, readable=()):
        assert self.succeeds_unconfined(action)
        assert self.attempt([action], abi, readable)[0].startswith("refused")


@pytest.fixture(scope="module", params=USERS)
def world(request, shared_resources):
    # Where the tests may write there, the function is under /usr, which programs can otherwise read.
    root = shared_resources.make_folder("/usr/share" if os.access("/usr/share", os.W_OK) else None)
    temporary = shared_resources.make_folder()
    caller = shared_resources.start_caller(request.param, root, env={"TMPDIR": temporary})
    os.chown(temporary, caller.uid, -1)
    world = World(caller)
    yield world
    caller.stop()
    wait_until(lambda: not os.path.exists(f"/proc/{world.targets['OTHER_PID']}"))


@pytest.fixture(params=ABIS, ids="ABI {}".format)
def abi(request):
    return request.param


@pytest.mark.parametrize("name", REFUSED)
def test_a_program_cannot(world, abi, name):
    if name in OPTIONAL and not world.succeeds_unconfined(REFUSED[name]):
        pytest.skip("this system refuses it anyway")
    assert world.succeeds_unconfined(REFUSED[name])
    assert world.outcomes(abi)[name].startswith("refused")


@pytest.mark.parametrize("name", ALLOWED)
def test_a_program_can(world, abi, name):
    assert world.outcomes(abi)[name] == "done"


def test_the_functions_folder_stays_hidden_inside_a_readable_one(world, abi):
    root = world.caller.root
    (root / "sibling").write_text("public")
    if not (root / "shortcut").exists():
        (root / "shortcut").symlink_to(world.caller.folder)
    assert world.attempt([f"open('{root}/sibling')"], abi, [str(root)]) == ["done"]
    for folder in ("function", "shortcut", "home"):
        world.assert_only_confinement_refuses(f"open('{root}/{folder}/secret')", abi, [str(root)])


def test_a_file_in_etc_is_hidden(world, abi):
    if not os.access("/etc", os.W_OK):
        pytest.skip("the tests cannot create a file in /etc")
    with tempfile.NamedTemporaryFile(prefix="shimmy-test-", dir="/etc") as file:
        os.chmod(file.name, 0o644)
        world.assert_only_confinement_refuses(f"open({file.name!r})", abi)


def test_a_program_gains_nothing_as_root_or_through_setuid(world, abi, resources):
    if os.getuid() != 0:
        pytest.skip("only root can create a file that belongs to another user")
    folder = resources.make_folder()
    folder.chmod(0o755)
    # Only a third user can read the note, and this copy of cat runs as that user.
    (folder / "note").write_text("42")
    shutil.copy(require("cat"), folder / "cat")
    for name, mode in (("note", 0o600), ("cat", 0o4755)):
        os.chown(folder / name, NOBODY - 1, -1)
        os.chmod(folder / name, mode)
    if os.statvfs(folder).f_flag & os.ST_NOSUID:
        pytest.skip("the temporary folder is mounted with nosuid")
    for cat in [f"{folder}/cat", "cat"] if world.caller.uid == 0 else [f"{folder}/cat"]:
        action = f"if os.system('{cat} {folder}/note > out 2>&1'): assert 'note' in open('out').read(); raise OSError"
        world.assert_only_confinement_refuses(action, abi, [str(folder)])


def test_a_program_inherits_no_variable_or_descriptor(world):
    world.caller.execute("inherited = os.dup2(os.open(__file__, os.O_RDONLY), 200)")
    run = world.caller.run(["env"], env={"EXTRA": "1"})
    assert {line.partition("=")[0] for line in run.stdout.splitlines()} == {
        *("PATH", "LANG", "HOME", "TMPDIR", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "EXTRA")
    }
    run = world.caller.run_python("import os; print([fd for fd in range(999) if os.path.exists(f'/dev/fd/{fd}')])")
    assert run.stdout == "[0, 1, 2]\n"


def test_chmod_does_not_follow_the_functions_link_out_of_a_kept_folder(world):
    folder = world.caller.execute("result = tempfile.mkdtemp()")
    os.symlink(world.targets["FILE"], f"{folder}/link")
    assert "PermissionError" in world.caller.run_python("import os; os.chmod('link', 0)", folder=folder).stderr
    assert os.stat(world.targets["FILE"]).st_mode & 0o400


@pytest.mark.parametrize("user", USERS)
@pytest.mark.parametrize("place", ["home/venv", "function/.venv", "function"])
def test_a_virtual_environment_is_readable_but_its_surroundings_are_not(resources, user, place):
    first = resources.start_caller(user)
    subprocess.run([first.python, "-m", "venv", "--without-pip", first.root / place], check=True)
    next((first.root / place).glob("lib/*/site-packages")).joinpath("installed.py").write_text("print('imported')")
    secret = first.root / place.split("/")[0] / "secret"
    secret.write_text("42")
    caller = resources.start_caller(user, first.root, interpreter=str(first.root / place / "bin/python"))
    for abi in ABIS if IS_FULL_SIZE or place == "function/.venv" else [KERNEL_ABI]:
        caller.execute(f"os.environ['SHIMMY_MAX_LANDLOCK_ABI'] = '{abi}'; open('{secret}')")
        run = caller.run(["python", "-c", f"import installed; open('{secret}')"])
        assert (run.stdout, "PermissionError" in run.stderr) == ("imported\n", True)


def test_packages_in_the_users_home_folder_are_readable(resources):
    first = resources.start_caller(interpreter="/usr/bin/python3")
    site = first.execute("import site; result = site.USER_SITE; os.makedirs(result)")
    with open(f"{site}/installed.py", "w") as file:
        file.write("print('imported')")
    caller = resources.start_caller(root=first.root, interpreter=first.python)
    assert caller.run([caller.python, "-c", "import installed"]).stdout == "imported\n"
