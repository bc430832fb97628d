// Finds a worker's descendants on Linux, including those that have left its process group. A descendant is
// recognised by its parent, by its POSIX session, or by a variable that it has inherited.
import { randomUUID } from "node:crypto";
import { listPids, type ProcessInfo, readEnvironment, readProcess } from "./proc.ts";

/** Descendants inherit this variable, which identifies them after they have lost their parent and their session. */
export const WORKER_ID_VARIABLE = "SHIMMY_WORKER_ID";

/** Every id has the same length, so that a forked process can overwrite the id that it inherited, in place. */
export const newWorkerId = (): string => randomUUID();

/**
 * How long `startTimes` is trusted. An entry becomes wrong if its pid is reused, but the kernel assigns tens of
 * thousands of other pids first, which takes longer than this.
 */
const START_TIMES_VALID_MS = 2000;
/**
 * The start time of every process in the latest scan, by pid. It lets a scan skip processes older than the
 * worker.
 */
let startTimes = new Map<number, number>();
let startTimesReadAt = 0;

type Processes = ReadonlyMap<number, ProcessInfo>;

/**
 * A worker's process (the root) and its descendants, which together are the members. A process is included only
 * if /proc proves that it is one of them.
 */
export class ProcessTree {
  readonly #rootPid: number;
  readonly #rootStartTime: number | undefined;
  readonly #workerIdEnvEntry: string;
  #members: ProcessInfo[];
  /** The start times, by pid, of processes whose environment has been read and lacks the worker's id. */
  #unrelated = new Map<number, number>();

  constructor(rootPid: number, workerId: string) {
    const root = readProcess(rootPid);
    this.#rootPid = rootPid;
    this.#rootStartTime = root?.startTime;
    this.#workerIdEnvEntry = `${WORKER_ID_VARIABLE}=${workerId}`;
    this.#members = root ? [root] : [];
  }

  /** Returns the processes that exist now, zombies included. A parent is read before its children. */
  scan(): ProcessInfo[] {
    const members = new Map<number, ProcessInfo>();
    const sessions = new Set([this.#rootPid]);
    const add = (process: ProcessInfo) => {
      members.set(process.pid, process);
      sessions.add(process.sessionId);
    };
    // A process cannot join an existing session, so every process in a member's session is a descendant too.
    // The exception is a session whose leader exists and is not a member. That happens while a newly forked
    // worker is still in the session of the process that forked it, or if the root's pid has been reused.
    const isMemberSession = (leaderPid: number) =>
      sessions.has(leaderPid) && (members.has(leaderPid) || !startTimes.has(leaderPid));

    for (const { pid, startTime } of this.#members) {
      const process = readProcess(pid);
      if (process?.startTime === startTime) add(process);
    }
    const candidates = processesStartedSince(this.#rootStartTime ?? 0, members);
    for (const orphan of this.#findOrphans(candidates, members)) add(orphan);
    // Each new member may reveal children or a session, so this repeats until a pass adds nothing.
    for (let count = -1; count !== members.size; ) {
      count = members.size;
      for (const process of candidates.values())
        if (members.has(process.parentPid) || isMemberSession(process.sessionId)) add(process);
    }
    const found = [...members.values()];
    // A scan finds nothing while shimmy is out of file descriptors, so the known members are kept for the
    // next scan.
    if (found.length > 0) this.#members = found;
    return found;
  }

  /** Whether the root process has exited, and an unrelated process now has its pid. */
  isRootPidReused(): boolean {
    const startTime = readProcess(this.#rootPid)?.startTime;
    return startTime !== undefined && this.#rootStartTime !== undefined && startTime !== this.#rootStartTime;
  }

  /**
   * A process whose parent exits is adopted by an older process, such as init. This returns the candidates that
   * have such an older parent, and have the worker's id in their environment.
   */
  #findOrphans(candidates: Processes, members: Processes): ProcessInfo[] {
    const orphans: ProcessInfo[] = [];
    const unrelated = new Map<number, number>();
    for (const process of candidates.values()) {
      const { pid, parentPid, startTime } = process;
      if (candidates.has(parentPid) || members.has(parentPid)) continue;
      const environment = this.#unrelated.get(pid) === startTime ? [] : readEnvironment(pid);
      if (environment?.includes(this.#workerIdEnvEntry)) orphans.push(process);
      else if (environment) unrelated.set(pid, startTime);
    }
    this.#unrelated = unrelated;
    return orphans;
  }
}

/**
 * Returns the processes, other than the known ones, that started at or after `time`. It also updates
 * `startTimes`.
 */
function processesStartedSince(time: number, known: Processes): Processes {
  const now = performance.now();
  const remembered = now - startTimesReadAt < START_TIMES_VALID_MS ? startTimes : undefined;
  const found = new Map<number, ProcessInfo>();
  startTimes = new Map();
  startTimesReadAt = now;
  for (const pid of listPids()) {
    let startTime = known.get(pid)?.startTime ?? remembered?.get(pid);
    if (!known.has(pid) && (startTime === undefined || startTime >= time)) {
      const process = readProcess(pid);
      startTime = process?.startTime;
      if (process && process.startTime >= time) found.set(pid, process);
    }
    if (startTime !== undefined) startTimes.set(pid, startTime);
  }
  return found;
}
