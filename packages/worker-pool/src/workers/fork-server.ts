import { readdirSync } from "node:fs";
import { json } from "@shimmy/protocol/internal";
import type { PoolListener } from "../events.ts";
import type { Child } from "../process/child.ts";
import { connectToFork, type Fork } from "../process/forked-child.ts";
import { hasProc, readProcess } from "../process/proc.ts";
import { newWorkerId, WORKER_ID_VARIABLE } from "../process/process-tree.ts";
import { readRunnerReply } from "./preparation.ts";
import { RpcWorker, type RpcWorkerOptions } from "./rpc-worker.ts";

type ParentOptions = Pick<RpcWorkerOptions, "config" | "openChannel" | "preparation">;

/** The parent's worker number in events. The pool's workers are numbered from 1. */
const PARENT_ID = 0;
/** Every call needs a request context, but the calls to the parent belong to no request. */
const CONTROL_REQUEST = { requestId: "fork-server", signal: new AbortController().signal };

/** The parent is running but could not fork, for example because the machine's process limit was reached. */
class ForkRefusedError extends Error {}

/**
 * Starts workers by forking a parent process that has already imported the handler (the function's source
 * file). Forking is much faster than importing the handler again. The parent is an ordinary RPC worker that
 * never joins the pool, so it never sees a student's request. Other modules and error messages call the
 * parent "the fork server". The parent's code is in packages/runners/python/shimmy_runner/fork_server.py.
 */
export class ForkServer {
  readonly #options: ParentOptions;
  /** `disabled` means that the parent cannot be forked, so workers must be spawned instead. */
  #state: "enabled" | "disabled" | "closed" = "enabled";
  #parent: RpcWorker | undefined;
  /** The parent takes one call at a time, so each fork waits for the previous one to finish. */
  #lastFork: Promise<unknown> = Promise.resolve();

  constructor({ config, ...options }: ParentOptions) {
    const emit: PoolListener = (event) => {
      // Stopping the parent during a fork interrupts that call, which is not a failure of the function.
      if (event.type === "failure" && this.#state === "closed") return;
      // The parent is not one of the pool's workers, so its start and stop are not reported.
      if (event.type !== "worker-ready" && event.type !== "worker-stopped") config.emit(event);
    };
    // `sendTimeout` is chosen for calls to the function, and may be too short for a call that forks. The
    // parent serves no requests, so it needs no endpoint for progress messages.
    this.#options = {
      ...options,
      config: { ...config, emit, openProgressEndpoint: undefined, sendTimeout: config.startTimeout },
    };
  }

  /**
   * Forks a worker, and adds `env` to its environment. Resolves to undefined if forking is disabled, in which
   * case the caller must spawn a process instead. Error messages such as "was stopped" have no subject,
   * because the caller appends them to "the evaluation function cannot start: it".
   */
  fork(env: Record<string, string>): Promise<Child | undefined> {
    const child = this.#lastFork.then(() => this.#forkWithRetry(env));
    this.#lastFork = child.catch(() => {});
    return child;
  }

  async close(): Promise<void> {
    this.#state = "closed";
    await this.#parent?.stop();
  }

  kill(): void {
    this.#state = "closed";
    this.#parent?.kill();
  }

  async #forkWithRetry(env: Record<string, string>): Promise<Child | undefined> {
    const parentSeemedUsable = this.#parent?.usable === true;
    try {
      return await this.#fork(env);
    } catch (error) {
      // A parent that has just been killed can seem usable until it is called, so the fork is retried once
      // with a new parent. A parent that has replied with an error is alive, and its forks may be in use.
      if (!parentSeemedUsable || error instanceof ForkRefusedError) throw error;
      await this.#discardParent();
      return this.#fork(env);
    }
  }

  async #fork(env: Record<string, string>): Promise<Child | undefined> {
    if (this.#state === "enabled" && !this.#parent?.usable) await this.#startParent();
    if (this.#state === "closed") throw new Error("was stopped");
    if (this.#state === "disabled") return undefined;
    const parent = this.#parent;
    const workerId = newWorkerId();
    const fork = await this.#callParent<Fork>("shimmy/fork", {
      env: { ...env, [WORKER_ID_VARIABLE]: workerId },
    });
    const child = connectToFork(fork, workerId);
    return { ...child, deadForkServerPid: () => (parent?.usable ? undefined : parent?.pid) };
  }

  /**
   * Ends the parent and its forks at once, with SIGKILL. A fork may be running a student's program as a
   * subprocess. SIGTERM could end that program first, and the fork would then mark the program's truncated
   * output as if it were complete.
   */
  async #discardParent(): Promise<void> {
    this.#parent?.kill();
    await this.#parent?.stop();
  }

  async #startParent(): Promise<void> {
    await this.#discardParent();
    if (this.#state === "closed") return;
    const parent = new RpcWorker({
      ...this.#options,
      id: PARENT_ID,
      onExit() {},
      keepsStdinOpen: true,
      isForkServer: true,
    });
    this.#parent = parent;
    try {
      await parent.start();
      // Forking can be unsafe, for example if the handler has started a thread.
      const { pid, unsafeReason } = await this.#callParent<{ pid: number; unsafeReason: string | null }>(
        "shimmy/prepare-to-fork",
        {},
      );
      const isForced = this.#options.config.runner?.fork === "on";
      // `fork: "on"` overrides `unsafeReason`, but forking cannot work without access to the descriptors.
      const reasonNotToFork = canOpenDescriptors(pid, parent.pid)
        ? !isForced && unsafeReason
        : "the fork server's file descriptors are not visible in /proc";
      if (reasonNotToFork) this.#disable(reasonNotToFork);
    } catch (error) {
      void parent.stop();
      throw error;
    }
  }

  #disable(reason: string): void {
    if (this.#state === "enabled") this.#state = "disabled";
    this.#options.config.emit({
      type: "notice",
      message: `workers are not forked from the handler, because ${reason}`,
    });
    void this.#parent?.stop();
  }

  async #callParent<Result>(method: string, params: object): Promise<Result> {
    const reply = await this.#parent
      ?.call({ method, payload: [json.from(params)], request: CONTROL_REQUEST })
      .catch((cause) => {
        throw new Error("lost its fork server", { cause });
      });
    if (!reply) throw new Error("lost its fork server");
    const { result, error } = readRunnerReply(reply);
    if (error) throw new ForkRefusedError(`could not be forked (${error.message})`);
    return result as Result;
  }
}

/**
 * Whether shimmy can open the parent's file descriptors through /proc, which is how shimmy connects to a
 * fork. This is impossible if a wrapper command has started the parent as another user or in a container.
 *
 * `reportedPid` is the pid that the parent sees for itself. If the parent is in a container, that pid may
 * belong to an unrelated process in shimmy's /proc. The session check detects this, because the real parent
 * is in the session of the process that shimmy spawned, `spawnedPid`.
 */
function canOpenDescriptors(reportedPid: number, spawnedPid: number | undefined): boolean {
  try {
    return (
      hasProc &&
      readProcess(reportedPid)?.sessionId === spawnedPid &&
      readdirSync(`/proc/${reportedPid}/fd`).length > 0
    );
  } catch {
    return false;
  }
}
