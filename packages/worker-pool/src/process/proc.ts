// Reads information about processes from Linux's /proc.
import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  statSync,
  writeFileSync,
} from "node:fs";

/** /proc gives times in clock ticks. A tick has the same length on every architecture that Node runs on. */
export const MS_PER_TICK = 10;
/** The `oom_score_adj` value that makes a process the first to be killed if memory runs out. */
const MAX_OOM_SCORE = "1000";
const readBuffer = Buffer.alloc(2048);
let loadAverageFd: number | undefined;

/** Identifies a process. A pid can be reused, but not with the same start time. */
export interface ProcessId {
  readonly pid: number;
  /** In ticks since the machine started. */
  readonly startTime: number;
}

export const processKey = ({ pid, startTime }: ProcessId): string => `${pid}@${startTime}`;

/** What /proc/PID/stat says about a process. */
export interface ProcessInfo extends ProcessId {
  readonly parentPid: number;
  /** The POSIX session id, which is the pid of the process that started the session. */
  readonly sessionId: number;
  /** False for a zombie, which has exited but has not been waited for. */
  readonly isAlive: boolean;
  readonly cpuMs: number;
  /** The CPU time of the children that this process has waited for, including their own `childrenCpuMs`. */
  readonly childrenCpuMs: number;
  readonly virtualBytes: number;
  readonly residentPages: number;
}

/**
 * Whether /proc can be used. This is false outside Linux, and if /proc is missing. It is also false if /proc
 * belongs to another pid namespace, because its pids would not match the ones that shimmy knows.
 */
export const hasProc =
  process.platform === "linux" && attempt(() => readlinkSync("/proc/self")) === `${process.pid}`;

export function listPids(): number[] {
  return (attempt(() => readdirSync("/proc")) ?? []).map(Number).filter(Number.isInteger);
}

/** Returns the pid that the kernel assigned most recently (the last field of /proc/loadavg), or NaN. */
export function readLastPid(): number {
  const text = attempt(() => {
    // This runs after every call to the evaluation function, so the file is kept open for speed.
    loadAverageFd ??= openSync("/proc/loadavg", "r");
    return readBuffer.toString("latin1", 0, readSync(loadAverageFd, readBuffer, 0, readBuffer.length, 0));
  });
  return Number(text?.split(" ").at(-1));
}

/** Returns undefined if the process no longer exists, or if its `stat` file cannot be read. */
export function readProcess(pid: number): ProcessInfo | undefined {
  const fields = readStatFields(`/proc/${pid}/stat`);
  if (!fields) return undefined;
  // The proc(5) manual page numbers the fields from 1, and `fields` starts at number 3.
  const field = (number: number) => Number(fields[number - 3]);
  const [state] = fields;
  return {
    pid,
    parentPid: field(4),
    sessionId: field(6),
    startTime: field(22),
    // The state Z is a zombie, and X is dead. A process whose main thread has exited also looks like a zombie
    // while its other threads run, so field 20, the number of threads, is checked too.
    isAlive: (state !== "Z" && state !== "X") || field(20) > 1,
    // Each pair is the time in user mode and the time in the kernel.
    cpuMs: (field(14) + field(15)) * MS_PER_TICK,
    childrenCpuMs: (field(16) + field(17)) * MS_PER_TICK,
    virtualBytes: field(23),
    residentPages: field(24),
  };
}

/** Like `readProcess`, but returns undefined if another process now has the pid. */
export function rereadProcess({ pid, startTime }: ProcessId): ProcessInfo | undefined {
  const process = readProcess(pid);
  return process?.startTime === startTime ? process : undefined;
}

/**
 * Returns a value that changes when the pid is reused, because each process gets a new folder in /proc. This
 * is several times quicker than reading the process's start time.
 */
export function readFolderStamp(pid: number): string | undefined {
  const folder = attempt(() => statSync(`/proc/${pid}`));
  return folder && `${folder.ino}@${folder.ctimeMs}`;
}

/**
 * Whether any thread of the process is using a core or waiting for one. Each thread is checked, because
 * /proc/PID/stat shows only the main thread's state.
 */
export function hasRunningThread(pid: number): boolean {
  const threadIds = attempt(() => readdirSync(`/proc/${pid}/task`)) ?? [];
  return threadIds.some((id) => readStatFields(`/proc/${pid}/task/${id}/stat`)?.[0] === "R");
}

/** Returns true if the process has children, or if that cannot be read. Each thread has a list of its own. */
export function mayHaveChildren(pid: number): boolean {
  const hasChildren = (threadId: string) => readSmallFile(`/proc/${pid}/task/${threadId}/children`) !== "";
  return attempt(() => readdirSync(`/proc/${pid}/task`).some(hasChildren)) ?? true;
}

/** Returns the `NAME=value` entries that the process started with, or undefined if they cannot be read now. */
export function readEnvironment(pid: number): string[] | undefined {
  // The file can be empty for a moment during `exec`, so an empty file counts as unreadable.
  return (attempt(() => readFileSync(`/proc/${pid}/environ`, "latin1")) || undefined)?.split("\0");
}

/**
 * Returns the proportional set size (PSS), or undefined if it cannot be read. The PSS is the resident memory,
 * with each shared page divided among its users. Reading the PSS of a large process takes milliseconds.
 */
export function readProportionalBytes(pid: number): number | undefined {
  const maps = readMemoryMaps(pid);
  return maps === undefined ? undefined : sumField(maps, "Pss");
}

/** Whether the process's PSS equals its resident size, which means that none of its pages counts as shared. */
export function showsNoSharedMemory(pid: number): boolean {
  const maps = readMemoryMaps(pid) ?? "";
  const residentBytes = sumField(maps, "Rss");
  return residentBytes > 0 && sumField(maps, "Pss") === residentBytes;
}

function readMemoryMaps(pid: number): string | undefined {
  const read = (name: string) => attempt(() => readFileSync(`/proc/${pid}/${name}`, "latin1"));
  // gVisor, a container sandbox that Google Cloud Run may use, has only the longer file `smaps`.
  return read("smaps_rollup") ?? read("smaps");
}

function sumField(maps: string, name: "Pss" | "Rss"): number {
  const lines = maps.matchAll(new RegExp(`^${name}:\\s+(\\d+) kB$`, "gm"));
  return [...lines].reduce((sum, [, kib]) => sum + Number(kib) * 1024, 0);
}

/**
 * Makes the kernel kill the given process rather than shimmy if memory runs out. Children that the process
 * starts later inherit the setting.
 */
export function preferForOomKill(pid: number): void {
  attempt(() => writeFileSync(`/proc/${pid}/oom_score_adj`, MAX_OOM_SCORE, { flag: "r+" }));
}

/** Returns the fields of a `stat` file that follow the process's name. The first of them is the state. */
function readStatFields(path: string): string[] | undefined {
  const stat = attempt(() => readSmallFile(path));
  // The name is in parentheses, and may itself contain spaces and parentheses.
  return stat ? stat.slice(stat.lastIndexOf(")") + 2).split(" ") : undefined;
}

/** Reuses one buffer, because `readFileSync` would allocate 64 KiB for each of these frequent reads. */
function readSmallFile(path: string): string {
  const fd = openSync(path, "r");
  try {
    return readBuffer.toString("latin1", 0, readSync(fd, readBuffer));
  } finally {
    closeSync(fd);
  }
}

/** Returns undefined if the action throws, because any file in /proc can disappear or belong to another user. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
