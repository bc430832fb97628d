import { describeExit, type Exit, type Reply, ShimmyError } from "@shimmy/protocol";
import { Alarm } from "../alarm.ts";
import type { PoolOptions } from "../options.ts";
import { type Call, cannotStart, type Worker, type WorkerFactory } from "../workers/worker.ts";
import type { PoolState, WorkerState } from "./observer.ts";
import { remove } from "./remove.ts";
import { StartBackoff } from "./start-backoff.ts";
import { type Priority, WaitQueue } from "./wait-queue.ts";

/** The sole use of one worker, until it is released. */
export interface Lease {
  /** Resolves to undefined if the call never left shimmy. */
  call(call: Call): Promise<Reply | undefined>;
  isUsable(): boolean;
  /** The worker's number. */
  readonly number: number;
  release(): void;
}

interface Member {
  readonly worker: Worker;
  readonly number: number;
  readonly idleAlarm: Alarm;
  state: WorkerState;
  /** Until a call has reached the worker, its end is a failed start. */
  called: boolean;
  requests: number;
  exit?: Exit;
  stopped?: Promise<void>;
}

/** Decides how many workers there are, and who gets the next free one. */
export class Pool {
  readonly #options: PoolOptions;
  readonly #factory: WorkerFactory;
  readonly #members: Record<WorkerState, Member[]> = {
    starting: [],
    idle: [],
    busy: [],
    stopping: [],
  };
  readonly #queue: WaitQueue<Lease>;
  readonly #backoff = new StartBackoff(() => this.#adjust());
  #phase: "starting" | "serving" | "closed" = "starting";
  /** How many workers there should be. Waiting requests raise it, and idleness lowers it. */
  #wanted: number;
  #created = 0;
  readonly #awaitingStart: (() => void)[] = [];

  constructor(options: PoolOptions, factory: WorkerFactory) {
    this.#options = options;
    this.#factory = factory;
    this.#queue = new WaitQueue(options.queueTimeout);
    this.#wanted = Math.max(1, options.minWorkers);
    this.#adjust();
  }

  get ready(): boolean {
    return this.#phase === "serving" && !this.#refusal;
  }

  get state(): PoolState {
    const { starting, idle, busy, stopping } = this.#members;
    const workers = {
      starting: starting.length,
      idle: idle.length,
      busy: busy.length,
      stopping: stopping.length,
    };
    return { waiting: this.#queue.requests, workers };
  }

  started(): Promise<void> {
    return new Promise((resolve) => {
      this.#awaitingStart.push(resolve);
      this.#announceStart();
    });
  }

  /** A lease at once if a worker is idle, since then nobody waits. It throws, or else rejects, with a refusal. */
  acquire(priority: Priority, signal?: AbortSignal): Lease | Promise<Lease> {
    signal?.throwIfAborted();
    if (this.#refusal) throw this.#refusal;
    const { maxQueue } = this.#options;
    if (priority === "new" && this.#queue.requests + this.#members.busy.length >= maxQueue + this.#capacity) {
      throw new ShimmyError("OVERLOADED", `the queue is full: ${maxQueue} requests are waiting for a worker`);
    }
    const lease = this.#members.idle.length > 0 ? this.#leaseIdle() : this.#queue.wait(priority, signal);
    this.#adjust();
    return lease;
  }

  /** For one who can do without. */
  async acquireOrNot(priority: Priority, signal?: AbortSignal): Promise<Lease | undefined> {
    try {
      return await this.acquire(priority, signal);
    } catch {
      return undefined;
    }
  }

  async close(): Promise<void> {
    this.#phase = "closed";
    this.#backoff.reset();
    this.#queue.refuseAll(this.#refusal);
    await Promise.all(this.#everyone.map((member) => this.#stop(member)));
    this.#announceStart();
    await this.#factory.close();
  }

  kill(): void {
    void this.close();
    for (const { worker } of this.#everyone) worker.kill();
  }

  get #everyone(): Member[] {
    return Object.values(this.#members).flat();
  }

  get #alive(): number {
    return this.#members.idle.length + this.#members.busy.length;
  }

  get #capacity(): number {
    return Math.min(this.#options.maxWorkers, this.#factory.limit);
  }

  get #refusal(): ShimmyError | undefined {
    if (this.#phase === "closed") return new ShimmyError("UNAVAILABLE", "shimmy is stopping");
    return this.#alive === 0 ? this.#backoff.error : undefined;
  }

  #leaseIdle(): Lease {
    // The one used last, so that a surplus worker stays idle long enough to go.
    const member = this.#members.idle.at(-1) as Member;
    this.#move(member, "busy");
    return {
      number: member.number,
      call: (call) => this.#call(member, call),
      isUsable: () => member.worker.usable,
      release: () => {
        if (member.state !== "busy") return;
        if (member.called) member.requests++;
        if (member.worker.usable && member.requests < this.#options.maxRequests) this.#rest(member);
        else this.#replace(member);
      },
    };
  }

  async #call(member: Member, call: Call): Promise<Reply | undefined> {
    const calledBefore = member.called;
    member.called = true;
    // A call that the stop has cut short must not pass for a faulty case, which would be skipped.
    let reply: Reply | undefined;
    try {
      reply = await member.worker.call(call);
    } catch (error) {
      if (this.#phase !== "closed") throw error;
    }
    if (this.#phase === "closed") throw this.#refusal;
    if (!reply) member.called = calledBefore;
    else if (!calledBefore) this.#backoff.reset();
    return reply;
  }

  /** Hands out idle workers, then starts those that are missing. Every change ends here. */
  #adjust(): void {
    if (this.#phase === "closed") return;
    const { idle, busy, starting, stopping } = this.#members;
    while (this.#queue.length > 0 && idle.length > 0) this.#queue.serveNext(this.#leaseIdle());
    if (this.#refusal) this.#queue.refuseAll(this.#refusal);

    this.#wanted = Math.min(
      this.#options.maxWorkers,
      Math.max(this.#wanted, busy.length + this.#queue.length),
    );
    const inDoubt = this.#alive === 0 && (this.#phase === "starting" || this.#backoff.failing);
    const size = inDoubt ? 1 : this.#capacity;
    // A successor does not wait for a worker that is slow to stop, unless those pile up.
    const room = Math.min(this.#wanted, size, 2 * this.#options.maxWorkers - stopping.length);
    while (!this.#backoff.paused && starting.length + this.#alive < room) void this.#start();
    this.#announceStart();
  }

  #announceStart(): void {
    if (this.#awaitingStart.length === 0 || (this.#alive === 0 && this.#members.starting.length > 0)) return;
    for (const resolve of this.#awaitingStart.splice(0)) resolve();
  }

  async #start(): Promise<void> {
    const number = ++this.#created;
    const startedAt = performance.now();
    const worker = this.#factory.create(number, (exit) => {
      member.exit = exit;
      // A busy one is replaced when its lease ends, which knows whether the call reached it.
      if (member.state === "idle") this.#replace(member);
    });
    const idleAlarm = new Alarm(() => this.#retire(member));
    const member: Member = { worker, number, idleAlarm, state: "starting", called: false, requests: 0 };
    this.#members.starting.push(member);
    try {
      await worker.start();
    } catch (error) {
      if (member.state === "starting") this.#failedStart(member, error as ShimmyError);
      return;
    }
    if (member.state !== "starting") return;
    this.#phase = "serving";
    if (this.#options.interface === "rpc")
      this.#options.observer?.workerStarted(performance.now() - startedAt);
    this.#rest(member);
  }

  #rest(member: Member): void {
    const { minWorkers, idleTimeout } = this.#options;
    this.#move(member, "idle");
    this.#adjust();
    if (member.state === "idle" && this.#wanted > minWorkers)
      member.idleAlarm.setFor(performance.now() + idleTimeout);
  }

  #retire(member: Member): void {
    if (this.#alive <= this.#options.minWorkers) return;
    void this.#stop(member);
    this.#wanted = this.#alive;
  }

  #replace(member: Member): void {
    const { called, exit } = member;
    if (!called) {
      this.#failedStart(
        member,
        cannotStart(exit ? describeExit(exit) : "hung up before its first call", exit),
      );
      return;
    }
    const { usable, spentBy = "connection" } = member.worker;
    this.#options.observer?.workerReplaced(usable ? "max_requests" : spentBy);
    // The function has worked, so failures of further workers must not delay this one's successor.
    this.#backoff.reset();
    void this.#stop(member);
    this.#adjust();
  }

  #failedStart(member: Member, error: ShimmyError): void {
    this.#options.observer?.workerReplaced("failed_start");
    this.#backoff.failed(error);
    if (this.#backoff.error) this.#wanted = Math.max(1, this.#options.minWorkers, this.#alive);
    // Such a worker is ended between calls, or it would take another's call with it.
    const lull = member.worker.mayServeOthers && this.#alive > 0 ? this.acquireOrNot("admitted") : undefined;
    void this.#stop(member, lull);
    this.#adjust();
  }

  #stop(member: Member, lull?: Promise<Lease | undefined>): Promise<void> {
    member.stopped ??= (async () => {
      this.#move(member, "stopping");
      const lease = lull && (await lull);
      if (lease) member.worker.kill();
      await member.worker.stop();
      lease?.release();
      remove(this.#members.stopping, member);
      this.#adjust();
    })();
    return member.stopped;
  }

  #move(member: Member, state: WorkerState): void {
    if (state === "stopping") member.idleAlarm.dispose();
    else member.idleAlarm.clear();
    remove(this.#members[member.state], member);
    this.#members[state].push(member);
    member.state = state;
  }
}
