// A worker that is called through a socket does not need its stdin, so it starts with stdin closed (at end of
// file). Python's `input()` in a student's code then fails at once instead of hanging. But some functions exit
// when their stdin closes. If a worker exits early, shimmy therefore keeps stdin open for later workers.
import type { ExitStatus, RawReply } from "@shimmy/protocol/internal";
import type { PoolListener, RestartCause } from "../events.ts";
import type { Call, Worker } from "../pool/worker.ts";
import { withTimeout } from "../timer.ts";
import type { RpcWorker, RpcWorkerOptions } from "./rpc-worker.ts";

/** An exit within this time of becoming ready is "early", and may have been caused by the closed stdin. */
const EARLY_EXIT_MS = 2000;
/** Added to the time for which `#restartAndWatchForExit` watches a process, to allow for a busy machine. */
const WATCH_MARGIN_MS = 250;

type CreateWorker = (options: Pick<RpcWorkerOptions, "keepsStdinOpen" | "onExit">) => RpcWorker;

/** Decides whether new workers get an open stdin, from how the function's earlier workers behaved. */
export class StdinPolicy {
  /**
   * - `unknown`: new workers get a closed stdin, but the function may not tolerate that.
   * - `closed`: new workers get a closed stdin, and the function is known to tolerate that.
   * - `open`: new workers get an open stdin. This is always so on Windows, which has no SIGTERM, so shimmy
   *   asks a worker to stop by closing its stdin.
   */
  stdin: "unknown" | "closed" | "open" = process.platform === "win32" ? "open" : "unknown";
  hasAnyWorkerStarted = false;
  readonly emit: PoolListener;

  constructor(emit: PoolListener) {
    this.emit = emit;
  }

  keepOpen(): void {
    if (this.stdin === "open") return;
    this.stdin = "open";
    const message =
      "the function exited early, perhaps because its stdin was closed; from now on stdin stays open";
    this.emit({ type: "warning", message });
  }
}

/**
 * Wraps a worker that is called through a socket. The wrapper starts the worker with stdin open or closed, as
 * the policy says, and updates the policy according to whether the worker exits early.
 */
export class StdinWatchingWorker implements Worker {
  readonly #policy: StdinPolicy;
  readonly #create: CreateWorker;
  readonly #onExit: (exit: ExitStatus) => void;
  readonly #hasClosedStdin: boolean;
  #worker: RpcWorker;
  /** A worker is `unused` until its first call, and `idle` between calls. */
  #state: "unused" | "calling" | "idle" | "stopping" = "unused";
  #readyAt = 0;

  constructor(policy: StdinPolicy, create: CreateWorker, onExit: (exit: ExitStatus) => void) {
    this.#policy = policy;
    this.#create = create;
    this.#onExit = onExit;
    this.#hasClosedStdin = policy.stdin !== "open";
    this.#worker = create({
      keepsStdinOpen: !this.#hasClosedStdin,
      onExit: (exit) => this.#handleExit(exit),
    });
  }

  get usable(): boolean {
    return this.#worker.usable;
  }

  get isUsed(): boolean {
    return this.#worker.isUsed;
  }

  get restartCause(): RestartCause | undefined {
    return this.#worker.restartCause;
  }

  async start(): Promise<void> {
    try {
      await this.#worker.start();
    } catch (error) {
      // A failed start is blamed on stdin only if no worker has started yet. After that, the new worker may
      // have failed because another worker holds its address.
      if (!this.#policy.hasAnyWorkerStarted && this.#hasExitedWithClosedStdin) this.#policy.keepOpen();
      throw error;
    }
    this.#policy.hasAnyWorkerStarted = true;
    this.#readyAt = performance.now();
  }

  async call(call: Call): Promise<RawReply | undefined> {
    if (this.#state === "stopping") return undefined;
    this.#state = "calling";
    try {
      const reply = await this.#worker.call(call);
      if (this.#hasExitedEarly) this.#policy.keepOpen();
      else if (reply && this.#policy.stdin === "unknown" && this.#msSinceReady > EARLY_EXIT_MS)
        this.#policy.stdin = "closed";
      return reply;
    } catch (error) {
      if (!this.#hasExitedEarly) throw error;
      // If the policy is already `open`, stdin has been blamed for another exit, so no new check is needed.
      if (this.#policy.stdin !== "open" && !(await this.#restartAndWatchForExit())) throw error;
      // The exit is blamed on stdin, not on the call. Returning undefined lets another worker take the call.
      this.#policy.keepOpen();
      return undefined;
    } finally {
      if (this.#state === "calling") this.#state = "idle";
    }
  }

  stop(): Promise<void> {
    this.#state = "stopping";
    return this.#worker.stop();
  }

  kill(): void {
    this.#state = "stopping";
    this.#worker.kill();
  }

  get #msSinceReady(): number {
    return performance.now() - this.#readyAt;
  }

  /** Whether the worker had a closed stdin and exited by itself. Being killed by a signal does not count. */
  get #hasExitedWithClosedStdin(): boolean {
    return this.#hasClosedStdin && this.#worker.exit !== undefined && "exit_code" in this.#worker.exit;
  }

  /** Whether the worker has exited, soon enough after becoming ready that its closed stdin is suspected. */
  get #hasExitedEarly(): boolean {
    return (
      this.#hasExitedWithClosedStdin && this.#policy.stdin !== "closed" && this.#msSinceReady < EARLY_EXIT_MS
    );
  }

  #handleExit(exit: ExitStatus): void {
    const isIdle = this.#state === "unused" || this.#state === "idle";
    // If the worker was never called, no call can have caused its exit. While the policy is `unknown`, even a
    // late exit is then blamed on stdin.
    const countsLateExit = this.#state === "unused" && this.#policy.stdin === "unknown";
    if (isIdle && (countsLateExit ? this.#hasExitedWithClosedStdin : this.#hasExitedEarly))
      this.#policy.keepOpen();
    this.#onExit(exit);
  }

  /**
   * An early exit during a call may be due to the call or to stdin. To find out which, this method starts a
   * new process with stdin closed, and sends no call. Resolves to true if the new process exits anyway. A
   * process that survives replaces the crashed one.
   */
  async #restartAndWatchForExit(): Promise<boolean> {
    // The new process is watched for twice as long as the old one lived after becoming ready.
    const watchMs = 2 * this.#msSinceReady + WATCH_MARGIN_MS;
    await this.#worker.stop();
    if (this.#state === "stopping") return false;
    const exited = new Promise<void>((resolve) => {
      this.#worker = this.#create({
        keepsStdinOpen: false,
        onExit: (exit) => {
          resolve();
          this.#handleExit(exit);
        },
      });
    });
    const hasStarted = await this.#worker.start().then(
      () => true,
      () => false,
    );
    if (hasStarted) await withTimeout(watchMs, exited);
    if (this.#hasExitedWithClosedStdin) return true;
    if (!this.#worker.usable) return false;
    // Another worker may have changed the policy in the meantime.
    if (this.#policy.stdin === "unknown") this.#policy.stdin = "closed";
    this.#policy.emit({ type: "worker-replaced", cause: "crash" });
    return false;
  }
}
