"""Starts a program in a child of the helper. The child confines itself, and then becomes the program."""

from __future__ import annotations

import _signal
import _socket
import errno
import fcntl
import marshal
import os
import resource
import struct

from shimmy_eval import _folder, _landlock, _libc, _seccomp, _syscalls
from shimmy_eval._shared import ProgramError, isolation_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

    from shimmy_eval._shared import Request

_RESOURCE_LIMITS = {
    # With 0, the kernel would still pass a crash to a program such as systemd-coredump.
    resource.RLIMIT_CORE: 1,
    # The extra byte lets a single file exceed the folder's limit, so that the run gets that status.
    resource.RLIMIT_FSIZE: _folder.MAX_BYTES + 1,
    resource.RLIMIT_NOFILE: 1024,
}
_F_SETSIG = 10

_NO_LANDLOCK = "Landlock is unavailable ({}), so a program can use the function's files, and read its secrets in /proc."
_NO_SECCOMP = (
    "seccomp is unavailable ({}), so a program can use the network, change the mode and times of any file, disturb "
    "other processes, keep data for a later run, and hide a process from the limits."
)
_NO_NOTIFICATIONS = "seccomp notifications are unavailable ({}), so a program can {}."
_KEEPS_PRIVILEGES = "Privileges cannot be given up ({}), so a program can act as root if the function can."
_NO_SUBREAPER = "Orphans cannot be adopted ({}), so some of their CPU time is not counted."

_filters: dict[tuple[int, bool], bytes] = {}


class Child:
    """Call `start` once, and `close` afterwards. Closing kills the program, and so does the helper's death."""

    def __init__(self, request: Request) -> None:
        self.pid = 0
        self.listener: int | None = None
        self.is_one_group = False
        self.missing: list[str] = []
        self._request = request
        self._machine = os.uname().machine if struct.calcsize("P") == 8 else "a 32-bit Python"
        self._lifeline = os.pipe()
        self._abi = 0
        self._ruleset: int | None = None

    def start(self, stdio: list[int]) -> None:
        """Returns when the program has started, or has exited because the student's file cannot be run."""
        path = _find_executable(self._request)
        self._prepare()
        reports, childs_end = _socket.socketpair(_socket.AF_UNIX, _socket.SOCK_SEQPACKET)
        try:
            self.pid = os.fork()
            if self.pid == 0:
                self._become_program(path, stdio, childs_end)
            childs_end.close()
            self._read_reports(reports)
        finally:
            reports.close()

    def close(self) -> None:
        for fd in (*self._lifeline, self._ruleset, self.listener):
            if fd is not None:
                os.close(fd)

    def _prepare(self) -> None:
        """Does what it can before the fork, because each page that the child writes to has to be copied."""
        try:
            _libc.adopt_orphans()
        except OSError as error:
            self.missing.append(_NO_SUBREAPER.format(error.strerror))
        try:
            self._abi = min(_landlock.abi_version(), self._request["max_landlock_abi"])
        except OSError as error:
            self.missing.append(_NO_LANDLOCK.format(error.strerror))
        else:
            self._ruleset = _landlock.create_ruleset(self._abi, self._request["folder"], self._request["readable"])
        if self._machine in _syscalls.ARCHITECTURES:
            self._get_filter(can_notify=True)

    def _get_filter(self, can_notify: bool) -> bytes:
        key = (self._abi, can_notify)
        if key not in _filters:
            _filters[key] = _seccomp.build_filter(self._machine, *key)
        return _filters[key]

    def _read_reports(self, reports: _socket.socket) -> None:
        """The child reports its confinement, and then any failure. A successful exec closes the socket."""
        is_confined = False
        while True:
            message, descriptors, _, _ = reports.recvmsg(1 << 16, _socket.CMSG_SPACE(4), _socket.MSG_CMSG_CLOEXEC)
            if not message:
                break
            for _, _, data in descriptors:
                (self.listener,) = struct.unpack("i", data)
            report = marshal.loads(message)
            if isinstance(report, str):
                raise ProgramError(report)
            self.missing, self.is_one_group = report
            is_confined = True
        if not is_confined:
            raise ProgramError("The program's process was killed before the program started.")

    def _become_program(self, path: bytes, stdio: list[int], reports: _socket.socket) -> NoReturn:
        try:
            self._set_up_process(stdio)
            self._confine()
            if self.missing and self._request["is_isolation_required"]:
                raise isolation_error(self.missing)
            if not os.access(b".", os.R_OK | os.W_OK | os.X_OK):
                raise ProgramError("The program's folder belongs to another user.")
            listeners = [] if self.listener is None else [struct.pack("i", self.listener)]
            reports.sendmsg(
                [marshal.dumps((self.missing, self.is_one_group))],
                [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, listener) for listener in listeners],
            )
            _execute(path, self._request)
        except BaseException as error:
            text = str(error) if isinstance(error, ProgramError) else f"The program could not be started: {error!r}"
            reports.send(marshal.dumps(text[:4096]))
        finally:
            os._exit(1)

    def _set_up_process(self, stdio: list[int]) -> None:
        os.setpgid(0, 0)
        # After exec, only the helper has this pipe. When either end closes, the other one kills the process group.
        for fd in self._lifeline:
            fcntl.fcntl(fd, fcntl.F_SETOWN, -os.getpid())
            fcntl.fcntl(fd, _F_SETSIG, _signal.SIGKILL)
            fcntl.fcntl(fd, fcntl.F_SETFL, os.O_ASYNC)
        for target, fd in enumerate(stdio):
            os.dup2(fd, target)
        os.chdir(self._request["folder"])
        # Python ignores these signals, and the program would inherit that.
        for number in (_signal.SIGPIPE, _signal.SIGXFSZ):
            _signal.signal(number, _signal.SIG_DFL)
        for kind, limit in _RESOURCE_LIMITS.items():
            inherited = resource.getrlimit(kind)[1]
            value = limit if inherited == resource.RLIM_INFINITY else min(limit, inherited)
            resource.setrlimit(kind, (value, value))

    def _confine(self) -> None:
        """Applies each protection that the system has, and adds the others to `missing`."""
        failure = None
        for give_up in (_libc.forbid_new_privileges, _libc.drop_capabilities):
            try:
                give_up()
            except OSError as error:
                failure = error
        if failure:
            self.missing.append(_KEEPS_PRIVILEGES.format(failure.strerror))
        try:
            if self._ruleset is not None:
                _landlock.enforce(self._ruleset)
        except OSError as error:
            self._abi = 0
            self.missing.append(_NO_LANDLOCK.format(error.strerror))
        if self._machine not in _syscalls.ARCHITECTURES:
            self.missing.append(_NO_SECCOMP.format(f"there is no filter for {self._machine}"))
            return
        try:
            self._install_filter()
            self.is_one_group = True
        except OSError as error:
            self.missing.append(_NO_SECCOMP.format(error.strerror))

    def _install_filter(self) -> None:
        try:
            self.listener = _seccomp.install(self._machine, self._get_filter(can_notify=True), can_notify=True)
        except OSError as error:
            _seccomp.install(self._machine, self._get_filter(can_notify=False), can_notify=False)
            actions = "change the mode and times of any file"
            actions += ", and truncate it" if self._abi < _landlock.TRUNCATE_ABI else ""
            actions += ", and signal other processes" if self._abi < _landlock.SIGNAL_ABI else ""
            self.missing.append(_NO_NOTIFICATIONS.format(error.strerror, actions))


def _find_executable(request: Request) -> bytes:
    name, search_path = request["command"][0], request["env"][b"PATH"]
    if b"/" in name:
        return os.path.join(request["folder"], name)
    for folder in search_path.split(b":"):
        path = os.path.join(request["folder"], folder, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    raise ProgramError(f"{os.fsdecode(name)} is not installed in any of {os.fsdecode(search_path)}.")


def _execute(path: bytes, request: Request) -> NoReturn:
    try:
        os.execve(path, request["command"], request["env"])
    except OSError as error:
        problem = f"{os.fsdecode(request['command'][0])} cannot be run: {error.strerror}."
        is_in_folder = os.path.join(os.path.realpath(os.path.dirname(path)), b"").startswith(request["folder"] + b"/")
        if not is_in_folder or error.errno not in (errno.ENOENT, errno.ENOTDIR, errno.EACCES, errno.ENOEXEC):
            hint = " If it is outside /usr, add its installation to `readable`." if error.errno == errno.EACCES else ""
            raise ProgramError(problem + hint) from error
        if error.errno == errno.EACCES and os.statvfs(b".").f_flag & os.ST_NOEXEC:
            raise ProgramError(f"{problem} Its folder is on a file system that is mounted with noexec.") from error
        # The student's build did not make a program. The exit codes are those of a shell.
        os.write(2, os.fsencode(problem) + b"\n")
        os._exit(127 if error.errno == errno.ENOENT else 126)
