// Finds a worker's descendants on Linux, including those that have left the worker's process group. A
// descendant is recognised by its parent, by its POSIX session, or by an inherited environment variable.
import { randomUUID } from "node:crypto";
import {
  listPids,
  type ProcessId,
  type ProcessInfo,
  readEnvironment,
  readFolderStamp,
  readProcess,
  rereadProcess,
} from "./proc.ts";

/** This inherited variable identifies a descendant even if it is an orphan and has started a new session. */
export const WORKER_ID_VARIABLE = "SHIMMY_WORKER_ID";

/** Every worker id from this run of shimmy starts with this, so that one search can find all the workers. */
export const WORKER_ID_PREFIX = randomUUID().slice(0, 18);

/**
 * Returns a value for `WORKER_ID_VARIABLE`. Every id has the same length, because a forked worker must
 * overwrite its inherited id in place for /proc to show the new id.
 */
export const newWorkerId = (): string => WORKER_ID_PREFIX + randomUUID().slice(WORKER_ID_PREFIX.length);

/**
 * Every process that the latest search saw in /proc, by pid. All searches share this cache, to avoid reading
 * processes that are older than the worker, and so cannot be its descendants. An entry applies only while the
 * pid has the same `stamp`.
 */
let seenProcesses = new Map<number, { readonly stamp?: string; readonly startTime?: number }>();

type Processes = ReadonlyMap<number, ProcessInfo>;

/**
 * Tracks a worker's process (the root) and its descendants. Together, these are the tree's members. A process
 * counts as a member only if /proc proves the relationship.
 */
export class ProcessTree {
  readonly #rootPid: number;
  readonly #workerId: string;
  #rootStartTime: number | undefined;
  readonly #search: DescendantSearch;
  #members: ProcessInfo[];

  constructor(rootPid: number, workerId: string) {
    const root = readProcess(rootPid);
    this.#rootPid = rootPid;
    this.#workerId = workerId;
    this.#rootStartTime = root?.startTime;
    this.#search = new DescendantSearch(workerId, root?.startTime ?? 0);
    this.#members = root ? [root] : [];
  }

  /** Returns the members that exist now, zombies included. */
  scan(): ProcessInfo[] {
    if (this.#rootStartTime === undefined) this.#identifyRoot();
    // A session's id is the pid of its leader, and the root starts a session of its own.
    const found = this.#search.find(this.#members, [this.#rootPid]);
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

  /** The constructor could not read the root if shimmy was out of file descriptors at that moment. */
  #identifyRoot(): void {
    const root = readProcess(this.#rootPid);
    if (!root || !readEnvironment(root.pid)?.includes(`${WORKER_ID_VARIABLE}=${this.#workerId}`)) return;
    this.#rootStartTime = root.startTime;
    this.#members = [root, ...this.#members.filter(({ pid }) => pid !== root.pid)];
  }
}

/** Searches /proc for the descendants of one or more workers. */
export class DescendantSearch {
  readonly #environmentEntry: string;
  readonly #since: number;
  /** The start times, by pid, of processes whose environment has been read and lacks the worker's id. */
  #unrelated = new Map<number, number>();

  /** The workers' ids start with `workerIdPrefix`, and no worker has a `startTime` before `since`. */
  constructor(workerIdPrefix: string, since: number) {
    this.#environmentEntry = `${WORKER_ID_VARIABLE}=${workerIdPrefix}`;
    this.#since = since;
  }

  /**
   * Returns the `known` members that still exist, and the workers' other processes. `knownSessions` are the
   * sessions that members have led. A parent is read from /proc before its children, as `CpuMeter` requires.
   */
  find(known: readonly ProcessId[], knownSessions: readonly number[]): ProcessInfo[] {
    const members = new Map<number, ProcessInfo>();
    const sessions = new Set(knownSessions);
    const add = (process: ProcessInfo) => {
      members.set(process.pid, process);
      sessions.add(process.sessionId);
    };
    // A process cannot join an existing session, so every process in a member's session is a descendant too.
    // The exception is a session whose leader exists and is not a member. That happens while a newly forked
    // worker is still in the session of the process that forked it, or if the root's pid has been reused.
    // `processesStartedSince`, below, refreshes `seenProcesses`, which then shows whether a leader exists.
    const isMemberSession = (leaderPid: number) =>
      sessions.has(leaderPid) && (members.has(leaderPid) || !seenProcesses.has(leaderPid));

    for (const process of known.flatMap((id) => rereadProcess(id) ?? [])) add(process);
    const candidates = processesStartedSince(this.#since, members);
    for (const orphan of this.#findOrphans(candidates, members)) add(orphan);
    // Each new member may reveal children or a session, so this repeats until a pass adds nothing.
    for (let previousSize = -1; previousSize !== members.size; ) {
      previousSize = members.size;
      for (const process of candidates.values())
        if (members.has(process.parentPid) || isMemberSession(process.sessionId)) add(process);
    }
    return [...members.values()];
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
      if (environment?.some((entry) => entry.startsWith(this.#environmentEntry))) orphans.push(process);
      else if (environment) unrelated.set(pid, startTime);
    }
    this.#unrelated = unrelated;
    return orphans;
  }
}

/**
 * Returns the processes that started at or after `time` and are not in `known`. Also refreshes
 * `seenProcesses`. `time` is in clock ticks since the machine started, like `ProcessInfo.startTime`.
 */
function processesStartedSince(time: number, known: Processes): Processes {
  const remembered = seenProcesses;
  const found = new Map<number, ProcessInfo>();
  seenProcesses = new Map();
  for (const pid of listPids()) {
    const stamp = known.has(pid) ? undefined : readFolderStamp(pid);
    const previous = remembered.get(pid);
    let startTime = stamp && stamp === previous?.stamp ? previous.startTime : undefined;
    if (!known.has(pid) && (startTime === undefined || startTime >= time)) {
      const process = readProcess(pid);
      startTime = process?.startTime;
      if (process && process.startTime >= time) found.set(pid, process);
    }
    seenProcesses.set(pid, { stamp, startTime });
  }
  return found;
}
