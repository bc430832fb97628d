"""Measures what a program's processes use, by sampling /proc, and compares that with the limits."""

from __future__ import annotations

import os
import stat
import time

from shimmy_eval import _folder
from shimmy_eval._shared import suppress

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shimmy_eval._shared import Limit, Request

_SAMPLE_SECONDS = 0.02
_FOLDER_SAMPLE_SECONDS = 0.05
# Threads and zombies do not count as processes, but each takes one of the machine's process ids.
_MAX_TASKS = 2048
# A wait for the disk is usually the machine's fault, but it must count for something, or a run might never end.
_DISK_WAIT_WEIGHT = 0.1
_TICK_SECONDS = 1 / os.sysconf("SC_CLK_TCK")
_PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")


class _Task:
    """A process or a thread. proc_pid_stat(5) describes the fields."""

    def __init__(self, path: str) -> None:
        self.path = path
        # The name is in parentheses, and may contain anything. The padding makes the indexes match the manual.
        fields = [b""] * 3 + _read(f"{path}/stat").rpartition(b")")[2].split()
        self.state = fields[3]
        self.parent, self.group, self.thread_count = int(fields[4]), int(fields[5]), int(fields[20])
        self.own_seconds = (int(fields[14]) + int(fields[15])) * _TICK_SECONDS
        self.children_seconds = (int(fields[16]) + int(fields[17])) * _TICK_SECONDS
        self.start_time = int(fields[22])
        self.virtual_bytes, self.resident_bytes = int(fields[23]), int(fields[24]) * _PAGE_BYTES


class Usage:
    """The usage of one run. `group` is its process group, which it cannot leave if `is_one_group` is true."""

    def __init__(self, request: Request, group: int, is_one_group: bool) -> None:
        self._request = request
        self._group = group
        self._is_one_group = is_one_group
        self._reaped_seconds = self._sampled_seconds = self._waiting_seconds = 0.0
        self._seconds_by_process: dict[tuple[int, int], float] = {}
        self._peak_bytes = 0
        self._interval = _SAMPLE_SECONDS
        self._sampled_at = time.monotonic()
        self._next_folder_sample = self._sampled_at + _FOLDER_SAMPLE_SECONDS

    @property
    def cpu_seconds(self) -> float:
        return max(self._reaped_seconds, self._sampled_seconds)

    @property
    def seconds_to_next_sample(self) -> float:
        return max(0.0, self._sampled_at + self._interval - time.monotonic())

    def add_reaped(self, cpu_seconds: float, peak_bytes: int) -> None:
        """Records a process that the helper has waited for. The values include the children that it waited for."""
        self._reaped_seconds += cpu_seconds
        self._peak_bytes = max(self._peak_bytes, peak_bytes)

    def add_waiting(self, seconds: float) -> None:
        self._waiting_seconds += seconds

    def list_pids(self) -> list[int]:
        """Returns the run's processes, with parents before their children."""
        # Process ids wrap around, so they are ordered from that of the first process.
        pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]
        pids.sort(key=lambda pid: (pid < self._group, pid))
        found: list[int] = []
        for pid in pids:
            try:
                if os.getpgid(pid) == self._group or (not self._is_one_group and self._has_left_group(pid, found)):
                    found.append(pid)
            except OSError:
                continue  # The process has gone.
        return found

    def sample(self) -> tuple[Limit | None, float]:
        """Returns the limit that has been exceeded, if any, and how long the program seems to have been waiting."""
        now, cost_before = time.monotonic(), time.process_time()
        # The helper may itself have waited for a CPU, and knows nothing of what the program did meanwhile.
        elapsed = min(now - self._sampled_at, 2 * self._interval)
        pids, max_tasks = self.list_pids(), max(_MAX_TASKS, self._request["process_limit"])
        if len(pids) > max_tasks:
            return "process_limit", 0
        processes = self._read_processes(pids)
        if sum(process.thread_count for process in processes.values()) > max_tasks:
            return "process_limit", 0
        threads = {pid: live for pid, process in processes.items() if (live := _live_threads(process))}
        if len(threads) > self._request["process_limit"]:
            return "process_limit", 0
        if _exceeds_memory(threads, self._request["memory_limit"]):
            return "memory_limit", 0
        # Sampling takes at most a fifth of a CPU.
        self._sampled_at, self._interval = now, max(_SAMPLE_SECONDS, 5 * (time.process_time() - cost_before))
        if now >= self._next_folder_sample and self._sample_folder(threads):
            return "output_limit", 0
        states = {thread.state for live in threads.values() for thread in live}
        weight = 0 if b"R" in states else _DISK_WAIT_WEIGHT if b"D" in states else 1
        return self._find_time_limit(), elapsed * weight

    def find_final_limit(self) -> Limit | None:
        """Call this when every process has ended, to find an excess that no sample saw."""
        # A program's peak includes the moment when it was still a copy of the helper.
        peak = self._peak_bytes
        if peak > self._request["memory_limit"] and peak > 2 * _read_size("/proc/self/status", b"VmHWM"):
            return "memory_limit"
        return "output_limit" if _folder.is_too_large(self._request["folder"]) else self._find_time_limit()

    def _has_left_group(self, pid: int, members: list[int]) -> bool:
        process = _Task(f"/proc/{pid}")
        return process.parent in (os.getpid(), *members) or (pid, process.start_time) in self._seconds_by_process

    def _find_time_limit(self) -> Limit | None:
        is_over = self.cpu_seconds + self._waiting_seconds > self._request["wall_time_limit"]
        return "time_limit" if is_over or self.cpu_seconds > self._request["time_limit"] else None

    def _read_processes(self, pids: list[int]) -> dict[int, _Task]:
        processes = {}
        # A parent is read first. Otherwise a child that it waits for between the two reads would count twice.
        for pid in pids:
            with suppress(OSError):
                process = processes[pid] = _Task(f"/proc/{pid}")
                self._seconds_by_process[pid, process.start_time] = process.own_seconds
        live_seconds = sum(process.own_seconds + process.children_seconds for process in processes.values())
        # The kernel forgets the time of a child whose parent ignores SIGCHLD, but the samples remember most of it.
        seen_seconds = sum(self._seconds_by_process.values())
        self._sampled_seconds = max(self._sampled_seconds, self._reaped_seconds + live_seconds, seen_seconds)
        return processes

    def _sample_folder(self, threads: dict[int, list[_Task]]) -> bool:
        cost_before = time.process_time()
        deleted = {}
        for live in threads.values():
            with suppress(OSError):
                for fd in os.listdir(f"{live[0].path}/fd"):
                    file = os.stat(f"{live[0].path}/fd/{fd}")
                    if stat.S_ISREG(file.st_mode) and file.st_nlink == 0:
                        deleted[file.st_ino] = file.st_size
        is_too_large = _folder.is_too_large(self._request["folder"], sum(deleted.values()))
        cost = time.process_time() - cost_before
        self._next_folder_sample = time.monotonic() + max(_FOLDER_SAMPLE_SECONDS, 5 * cost)
        return is_too_large


def count_oom_kills() -> int:
    """Returns how many processes the kernel has killed for lack of memory, or 0 if it does not say."""
    with suppress(OSError, IndexError):
        return int(_read("/proc/vmstat").partition(b"\noom_kill ")[2].split(None, 1)[0])
    return 0


def _live_threads(process: _Task) -> list[_Task]:
    """A process whose main thread has ended looks like a zombie with no memory, while its other threads run."""
    threads = [process]
    if process.thread_count > 1:
        threads = []
        with suppress(OSError):
            for name in os.listdir(f"{process.path}/task"):
                with suppress(OSError):
                    threads.append(_Task(f"{process.path}/task/{name}"))
    return [thread for thread in threads if thread.state not in (b"Z", b"X")]


def _exceeds_memory(threads: dict[int, list[_Task]], limit: float) -> bool:
    if sum(live[0].resident_bytes for live in threads.values()) <= limit:
        return False
    # Between vfork and exec, a child reports its parent's memory, and a thread of the parent is in state D.
    blocked = {pid: sum(thread.state == b"D" for thread in live) for pid, live in threads.items()}
    owners = []
    for process, *_ in threads.values():
        if blocked.get(process.parent) and threads[process.parent][0].virtual_bytes == process.virtual_bytes:
            blocked[process.parent] -= 1
        else:
            owners.append(process)
    # A process that forks or exits during a measurement can make pages count twice, so a second one must agree.
    return all(sum(map(_proportional_bytes, owners)) > limit for _ in range(2))


def _proportional_bytes(process: _Task) -> int:
    """Returns the resident memory, with each shared page divided among the processes that share it."""
    with suppress(OSError, IndexError):
        return _read_size(f"{process.path}/smaps_rollup", b"Pss")
    with suppress(OSError):
        return _Task(process.path).resident_bytes
    return 0


def _read_size(path: str, field: bytes) -> int:
    """Returns, in bytes, the value of a line such as `Pss: 12 kB`."""
    return int(_read(path).partition(b"\n%b:" % field)[2].split(None, 1)[0]) * 1024


def _read(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:
        content = file.readall()
    if not content:
        raise ProcessLookupError
    return content
