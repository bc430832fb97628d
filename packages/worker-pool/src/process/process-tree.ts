// Finds a worker's descendants on Linux, including those that have left the worker's process group. A
// descendant is recognised by its parent, by its POSIX session, or by an inherited environment variable.
import { randomUUID } from "node:crypto";
import { listPids, type ProcessInfo, readEnvironment, readProcess } from "./proc.ts";

/** This inherited variable identifies a descendant even if it is an orphan and has started a new session. */
export const WORKER_ID_VARIABLE = "SHIMMY_WORKER_ID";

/**
 * Returns a value for `WORKER_ID_VARIABLE`. Every id has the same length, because a forked worker must
 * overwrite its inherited id in place for /proc to show the new id.
 */
export const newWorkerId = (): string => randomUUID();

/**
 * How long after a scan `startTimes` is trusted. An entry becomes wrong if its pid is reused. However, the
 * kernel assigns tens of thousands of other pids before it reuses one, and that takes longer than this limit.
 */
const START_TIMES_VALID_MS = 2000;
/**
 * The start time of every process that the latest scan saw in /proc, by pid. All trees share this cache. A
 * scan uses the cache to avoid reading processes older than the worker, which cannot be its descendants.
 */
let startTimes = new Map<number, number>();
let startTimesReadAt = 0;

type Processes = ReadonlyMap<number, ProcessInfo>;

/**
 * Tracks a worker's process (the root) and its descendants. Together, these are the tree's members. A process
 * counts as a member only if /proc proves the relationship.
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

  /**
   * Returns the members that exist now, zombies included. A parent is read from /proc before its children, as
   * `CpuMeter` requires.
   */
  scan(): ProcessInfo[] {
    const members = new Map<number, ProcessInfo>();
    // A session's id is the pid of its leader, and the root starts a session of its own.
    const sessions = new Set([this.#rootPid]);
    const add = (process: ProcessInfo) => {
      members.set(process.pid, process);
      sessions.add(process.sessionId);
    };
    // A process cannot join an existing session, so every process in a member's session is a descendant too.
    // The exception is a session whose leader exists and is not a member. That happens while a newly forked
    // worker is still in the session of the process that forked it, or if the root's pid has been reused.
    // `processesStartedSince`, below, refreshes `startTimes`, which then shows whether a leader exists.
    const isMemberSession = (leaderPid: number) =>
      sessions.has(leaderPid) && (members.has(leaderPid) || !startTimes.has(leaderPid));

    for (const { pid, startTime } of this.#members) {
      const process = readProcess(pid);
      if (process?.startTime === startTime) add(process);
    }
    const candidates = processesStartedSince(this.#rootStartTime ?? 0, members);
    for (const orphan of this.#findOrphans(candidates, members)) add(orphan);
    // Each new member may reveal children or a session, so this repeats until a pass adds nothing.
    for (let previousSize = -1; previousSize !== members.size; ) {
      previousSize = members.size;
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
   * Returns the orphaned descendants. When its parent exits, a descendant is adopted by a process older than
   * the worker, such as init. An orphan is therefore a candidate whose parent is neither a candidate nor a
   * member, and whose environment has the worker's id.
   */
  #findOrphans(candidates: Processes, members: Processes): ProcessInfo[] {
    const orphans: ProcessInfo[] = [];
    const unrelated = new Map<number, number>();
    for (const process of candidates.values()) {
      const { pid, parentPid, startTime } = process;
      if (candidates.has(parentPid) || members.has(parentPid)) continue;
      // The environment is not read again if an earlier scan found that the process is unrelated.
      const environment = this.#unrelated.get(pid) === startTime ? [] : readEnvironment(pid);
      if (environment?.includes(this.#workerIdEnvEntry)) orphans.push(process);
      else if (environment) unrelated.set(pid, startTime);
    }
    this.#unrelated = unrelated;
    return orphans;
  }
}

/**
 * Returns the processes that started at or after `time` and are not in `known`. Also refreshes `startTimes`.
 * `time` is in clock ticks since the machine started, like `ProcessInfo.startTime`.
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
