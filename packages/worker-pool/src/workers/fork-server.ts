import { statSync } from "node:fs";
import { json } from "@shimmy/protocol/internal";
import type { ForkedChild } from "../process/child.ts";
import { connectToFork, type Fork, type PipeLocation } from "../process/forked-child.ts";
import { newWorkerId, WORKER_ID_VARIABLE } from "../process/process-tree.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { readRunnerReply } from "./preparation.ts";
import { RpcProcess, type RpcProcessOptions } from "./rpc-process.ts";

type ParentOptions = Pick<RpcProcessOptions, "config" | "openChannel" | "preparation">;

/** Every call needs a request context, but the calls to the parent belong to no request. */
const CONTROL_REQUEST = { requestId: "fork-server", signal: new AbortController().signal };

const FORKING_ADVICE =
  "Workers would start faster if the function did that in each call, and cleaned up afterwards";

/** The parent's reply to `shimmy/prepare-to-fork`. */
interface ParentReport {
  readonly pid: number;
  readonly pipe: PipeLocation;
  readonly unsafeReason: string | null;
}

/**
 * The parent is running, but one fork has failed, for example because the machine is out of processes or
 * shimmy is out of file descriptors.
 */
class ForkFailedError extends Error {}

/**
 * Starts workers by forking a parent process that has already imported the handler (the function's source
 * file). Forking is much faster than importing the handler again. The parent is an RPC process that
 * never joins the pool, so it never sees a student's request. Other modules and error messages call the
 * parent "the fork server". The parent's code is in packages/runners/python/shimmy_runner/fork_server.py.
 */
export class ForkServer {
  readonly #options: ParentOptions;
  /** `disabled` means that the parent cannot be forked, so workers must be spawned instead. */
  #state: "enabled" | "disabled" | "closed" = "enabled";
  #parent: RpcProcess | undefined;
  /** The latest parent whose death a fork has reported. */
  #reportedParent: RpcProcess | undefined;
  /** The parent takes one call at a time, so each fork waits for the previous one to finish. */
  #lastFork: Promise<unknown> = Promise.resolve();

  constructor(options: ParentOptions) {
    this.#options = options;
  }

  /**
   * Forks a worker, and adds `env` to its environment. Resolves to undefined if forking is disabled, in which
   * case the caller must spawn a process instead. Error messages such as "was stopped" have no subject,
   * because the caller appends them to "the evaluation function cannot start: it".
   */
  fork(env: Record<string, string>, signal: AbortSignal): Promise<ForkedChild | undefined> {
    const forking = this.#lastFork.then(() => this.#forkWithRetry(env));
    this.#lastFork = forking.catch(() => {});
    return new Promise((resolve, reject) => {
      // The parent may need a long time to import the function, so a worker that is stopped does not wait.
      signal.addEventListener("abort", () => reject(new Error("was stopped")), { once: true });
      forking.then((child) => {
        // Nothing else would stop a fork that arrives too late.
        if (child && signal.aborted) void new WorkerProcess(child, new WorkerOutput(() => {}, 0)).stop(0);
        else resolve(child);
      }, reject);
    });
  }

  async close(): Promise<void> {
    this.#state = "closed";
    await this.#parent?.stop();
  }

  kill(): void {
    this.#state = "closed";
    this.#parent?.kill();
  }

  async #forkWithRetry(env: Record<string, string>): Promise<ForkedChild | undefined> {
    const parentSeemedUsable = this.#parent?.usable === true;
    try {
      return await this.#fork(env);
    } catch (error) {
      // A parent that has just been killed can seem usable until it is called, so the fork is retried once
      // with a new parent. A parent that has replied is alive, and its forks may be in use.
      if (!parentSeemedUsable || error instanceof ForkFailedError) throw error;
      await this.#discardParent();
      return this.#fork(env);
    }
  }

  async #fork(env: Record<string, string>): Promise<ForkedChild | undefined> {
    if (this.#state === "enabled" && !this.#parent?.usable) await this.#startParent();
    if (this.#state === "closed") throw new Error("was stopped");
    if (this.#state === "disabled") return undefined;
    const parent = this.#parent;
    const workerId = newWorkerId();
    const fork = await this.#callParent<Fork>("shimmy/fork", {
      env: { ...env, [WORKER_ID_VARIABLE]: workerId },
    });
    try {
      return {
        ...connectToFork(fork, workerId),
        functionVersion: parent?.functionVersion,
        sharesReportedDeath: () => this.#isDeathReported(parent),
      };
    } catch (cause) {
      // The fork would wait for ever for its first call. This call also shows whether the parent is alive.
      await this.#callParent("shimmy/kill-fork", { pid: fork.pid });
      throw new ForkFailedError(`could not be connected to (${(cause as Error).message})`, { cause });
    }
  }

  #isDeathReported(parent: RpcProcess | undefined): boolean {
    if (parent?.usable) return false;
    const wasReported = this.#reportedParent === parent;
    this.#reportedParent = parent;
    return wasReported;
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
    const parent = new RpcProcess(this.#options);
    this.#parent = parent;
    try {
      await parent.start();
      // The forks have monitors of their own, and must not be counted twice.
      parent.stopMonitoring();
      await this.#decideWhetherToFork(await this.#callParent<ParentReport>("shimmy/prepare-to-fork", {}));
    } catch (error) {
      void parent.stop();
      throw error;
    }
  }

  async #decideWhetherToFork({ pid, pipe, unsafeReason }: ParentReport): Promise<void> {
    const { emit, runner } = this.#options.config;
    if (!canReachPipe(pid, pipe)) {
      await this.#disable("the fork server's file descriptors are not visible in /proc");
    } else if (unsafeReason && runner?.fork === "on") {
      const message = `forking is forced, and may give wrong marks, because ${unsafeReason}`;
      emit({ type: "warning", code: "UNSAFE_FORK", message });
    } else if (unsafeReason) {
      await this.#disable(`${unsafeReason}. ${FORKING_ADVICE}`);
    }
  }

  async #disable(reason: string): Promise<void> {
    if (this.#state === "enabled") this.#state = "disabled";
    const message = `workers are not forked from the handler, because ${reason}`;
    this.#options.config.emit({ type: "notice", code: "NOT_FORKED", message });
    // The parent may hold something that a worker's own import needs, such as a port or a lock.
    await this.#parent?.stop();
  }

  async #callParent<Result>(method: string, params: object): Promise<Result> {
    // `sendTimeout` is chosen for calls to the function, and may be too short for a call that forks.
    const reply = await this.#parent
      ?.call(
        { method, payload: [json.from(params)], request: CONTROL_REQUEST },
        this.#options.config.startTimeout,
      )
      .catch((cause) => {
        throw new Error("lost its fork server", { cause });
      });
    if (!reply) throw new Error("lost its fork server");
    const { result, error } = readRunnerReply(reply);
    if (error) throw new ForkFailedError(`could not be forked (${error.message})`);
    return result as Result;
  }
}

/**
 * Whether shimmy can open the parent's file descriptors through /proc, which is how shimmy connects to a
 * fork. This is impossible if a wrapper command has started the parent as another user or in a container.
 * In a container, `pid` may belong to an unrelated process in shimmy's /proc, whose pipes have other inodes.
 * The check opens nothing, so a shortage of descriptors cannot make it fail.
 */
function canReachPipe(pid: number, { fd, inode }: PipeLocation): boolean {
  try {
    return statSync(`/proc/${pid}/fd/${fd}`).ino === inode;
  } catch {
    return false;
  }
}
