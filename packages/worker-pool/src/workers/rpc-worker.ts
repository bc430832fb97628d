import { ShimmyError } from "@shimmy/protocol";
import {
  describeExit,
  type ExitStatus,
  type ProgressEndpoint,
  type RawReply,
} from "@shimmy/protocol/internal";
import { type Link, LinkError } from "@shimmy/transports";
import type { FailureKind, RestartCause } from "../events.ts";
import type { Child } from "../process/child.ts";
import { cpuSecondsOf, processesInGroup } from "../process/proc.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { formatMs, startFreezeAwareTimer, withTimeout } from "../timer.ts";
import type { Channel } from "./channel.ts";
import type { WorkerConfig } from "./config.ts";
import { extendProgram, progressVariable } from "./environment.ts";
import { hangUpError, startError, timeoutError } from "./errors.ts";
import { LoadError, type Preparation } from "./preparation.ts";
import type { Call, Worker } from "./worker.ts";

/** A dying process closes its connection before it exits. This is how long to wait for its exit status. */
const EXIT_GRACE_MS = 250;

export interface RpcWorkerOptions {
  readonly id: number;
  readonly config: WorkerConfig;
  readonly openChannel: () => Promise<Channel>;
  readonly onExit: (exit: ExitStatus) => void;
  /** If false, the process finds its stdin at end of file. */
  readonly keepsStdinOpen: boolean;
  readonly preparation: Preparation;
  /** Starts the process as a fork with these variables. If it resolves to undefined, the process is spawned. */
  readonly fork?: (env: Record<string, string>) => Promise<Child | undefined>;
  /** Whether this process will be the fork server's parent. */
  readonly isForkParent?: boolean;
}

interface Running {
  readonly process: WorkerProcess;
  readonly link: Link;
  readonly fork: Child | undefined;
}

/** A long-lived process that is called over JSON-RPC. */
export class RpcWorker implements Worker {
  restartCause: RestartCause | undefined;
  /** How the process ended, unless it was asked to stop. */
  exit: ExitStatus | undefined;
  readonly #options: RpcWorkerOptions;
  readonly #output: WorkerOutput;
  readonly #progressEndpoint: ProgressEndpoint | undefined;
  #state: "starting" | "idle" | "calling" | "stopping" = "starting";
  /** True if the worker ignored its ping and has not answered a call yet, so it may still be loading. */
  #mayBeStarting = false;
  #launching: Promise<unknown> | undefined;
  #stopped: Promise<void> | undefined;
  #cancelFork = () => {};
  #channel: Channel | undefined;
  #running: Running | undefined;
  /** The processes to which the sandbox's limit on CPU time applies. */
  #cpuLimitedPids: number[] = [];

  constructor(options: RpcWorkerOptions) {
    this.#options = options;
    this.#output = new WorkerOutput(options.config.emit, options.id);
    this.#progressEndpoint = options.config.openOutlet?.();
  }

  get pid(): number | undefined {
    return this.#running?.process.pid;
  }

  get usable(): boolean {
    return this.#state !== "stopping" && !this.restartCause && this.#running?.link.broken === false;
  }

  get lostParent(): number | undefined {
    return this.#running?.fork?.lostParent?.();
  }

  get mayHaveTakenAddress(): boolean {
    return this.#state === "starting" && this.#channel?.claim?.mayBeIgnored === true;
  }

  async start(): Promise<void> {
    const { id, config } = this.#options;
    const startedAt = performance.now();
    const launching = this.#launch();
    this.#launching = launching.catch(() => {});
    let deadline = new AbortController();
    let cancelTimer = () => {};
    let ignoredPing = false;
    try {
      const { link, fork } = await launching;
      cancelTimer = startFreezeAwareTimer(config.startTimeout, () => deadline.abort());
      this.#channel?.claim?.ignored?.addEventListener("abort", () => link.close());
      await link.ready(deadline.signal);
      ignoredPing = deadline.signal.aborted;
      // A fork inherits its parent's loaded and warmed-up handler.
      if (this.#options.preparation.isNeeded && !fork) {
        if (ignoredPing) {
          // Waiting for the ping has used up the time, so the warm-up gets a start timeout of its own.
          deadline = new AbortController();
          cancelTimer = startFreezeAwareTimer(config.startTimeout, () => deadline.abort());
        }
        await this.#prepare(link, deadline.signal);
      }
      if (this.#state !== "starting" || link.broken) throw new Error("hung up");
    } catch (error) {
      throw await this.#explainFailedStart(error as Error, deadline.signal.aborted);
    } finally {
      cancelTimer();
    }
    this.#state = "idle";
    this.#mayBeStarting = deadline.signal.aborted;
    this.#channel?.claim?.markListening();
    const { pid } = this;
    if (pid && config.sandbox?.options.cpuSeconds) this.#cpuLimitedPids = processesInGroup(pid) ?? [];
    config.emit({
      type: "worker-ready",
      worker: id,
      pid,
      startMs: performance.now() - startedAt,
      ignoredPing,
      link: { ...this.#running?.link.facts },
    });
  }

  async call({ method, payload, request }: Call): Promise<RawReply | undefined> {
    if (!this.#running || !this.usable) return undefined;
    const { process, link } = this.#running;
    const { preparation, config } = this.#options;
    const { sendTimeout } = config;
    const cachedReply = preparation.cachedReply(method);
    if (cachedReply) return cachedReply;
    const bytesWrittenBefore = process.stdin?.bytesWritten ?? 0;
    this.#state = "calling";
    this.#output.request = request;
    try {
      if (request.progress) await this.#progressEndpoint?.begin(request.progress);
      const reply = await withTimeout(sendTimeout, link.call(method, payload), request.deadline);
      if (reply) {
        this.#mayBeStarting = false;
        preparation.rememberReply(method, reply);
        return reply;
      }
      this.restartCause = "timeout";
      link.close();
      throw this.#report("call", timeoutError(sendTimeout, request, this.#mayBeStarting));
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      if (error.kind === "hung-up") {
        const exit = await process.exitWithin(EXIT_GRACE_MS);
        // If the process was already exiting and left the call in its pipe, another worker can safely take the call.
        const wasUnread = !this.#channel?.claim && process.inputBytesRead <= bytesWrittenBefore;
        if (!wasUnread) throw this.#report("call", hangUpError(exit, error.hint));
      }
      link.close();
      return undefined;
    } finally {
      this.#progressEndpoint?.end();
      this.#checkCpuTime();
      this.#output.request = undefined;
      if (this.#state === "calling") this.#state = "idle";
    }
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  kill(): void {
    this.#state = "stopping";
    this.#running?.process.kill();
  }

  async #stop(): Promise<void> {
    const { id, config } = this.#options;
    this.#state = "stopping";
    this.#cancelFork();
    this.#progressEndpoint?.close();
    // These two are done before any `await`, because the replacement's address and handshake depend on them.
    this.#channel?.claim?.markStopping();
    this.#running?.link.close();
    await this.#launching;
    if (this.#running) {
      const { process, link } = this.#running;
      link.close();
      await process.stop(config.stopTimeout);
      const exit = await process.exited;
      const killed = "signal" in exit && exit.signal === "SIGKILL";
      config.emit({ type: "worker-stopped", worker: id, killed, link: { ...link.facts } });
    }
    await this.#channel?.claim?.release();
  }

  async #launch(): Promise<Running> {
    const { config, openChannel, keepsStdinOpen } = this.#options;
    const channel = await openChannel().catch((cause: Error) => {
      throw new Error(`has no address to listen on (${cause.message})`, { cause });
    });
    this.#channel = channel;
    if (this.#state === "stopping") throw new Error("was stopped");
    const env = { ...channel.env, ...progressVariable(this.#progressEndpoint) };
    const fork = await this.#fork(env);
    const program = extendProgram(config.program, env);
    const stdinMode = config.runner?.usesExtraDescriptors ? "descriptor" : "stdin";
    const process = fork
      ? new WorkerProcess(fork, this.#output)
      : await WorkerProcess.start(
          config.sandbox?.confine(program, channel.folder) ?? program,
          this.#output,
          keepsStdinOpen ? stdinMode : "none",
        );
    const link = channel.link(process, (bytes) => this.#output.write("stdout", bytes));
    void process.exited.then((exit) => this.#handleExit(exit, link));
    this.#running = { process, link, fork };
    return this.#running;
  }

  /** A stop does not wait for the fork server, which may be busy importing the handler for a long time. */
  #fork(env: Record<string, string>): Promise<Child | undefined> | undefined {
    const forking = this.#options.fork?.(env);
    if (!forking) return undefined;
    return new Promise((resolve, reject) => {
      this.#cancelFork = () => reject(new Error("was stopped"));
      forking.then((child) => {
        if (child && this.#state === "stopping") void new WorkerProcess(child, this.#output).stop(0);
        else resolve(child);
      }, reject);
    });
  }

  async #prepare(link: Link, deadline: AbortSignal): Promise<void> {
    const { preparation, isForkParent = false } = this.#options;
    const close = () => link.close();
    deadline.addEventListener("abort", close);
    try {
      await preparation.run(link, isForkParent);
    } catch (cause) {
      throw cause instanceof LoadError
        ? cause
        : new Error("did not finish loading and warming up", { cause });
    } finally {
      deadline.removeEventListener("abort", close);
    }
  }

  /** The limit covers a process's whole life. Replacing it at half the limit leaves every call at least half. */
  #checkCpuTime(): void {
    const limit = this.#options.config.sandbox?.options.cpuSeconds ?? 0;
    if (this.#cpuLimitedPids.some((pid) => cpuSecondsOf(pid) > limit / 2)) this.restartCause ??= "cpu_time";
  }

  #handleExit(exit: ExitStatus, link: Link): void {
    this.restartCause ??= "crash";
    if (this.#state !== "stopping") this.exit = exit;
    link.close();
    if (this.#state === "idle")
      this.#output.reportFailure("idle", `the evaluation function ${describeExit(exit)} while idle`);
    if (this.#state === "idle" || this.#state === "calling") this.#options.onExit(exit);
  }

  async #explainFailedStart(cause: Error, hasTimedOut: boolean): Promise<ShimmyError> {
    // The fork server's parent has already reported its own failure.
    if (cause instanceof ShimmyError) return cause;
    if (cause instanceof LoadError) return this.#reportLoadError(cause);
    const process = this.#running?.process;
    const exit = process && !hasTimedOut ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
    if (this.#state === "stopping") return startError("was stopped");
    this.#channel?.claim?.markNeverListened();
    if (exit) return this.#report("start", startError(describeExit(exit), { exit }), exit);
    if (this.#channel?.claim?.ignored?.aborted)
      return this.#report("start", startError("ignored the address that it was given"));
    if (hasTimedOut) {
      const reason = `${cause.message} within ${formatMs(this.#options.config.startTimeout)}`;
      return this.#report("start-timeout", startError(reason, { cause }));
    }
    return this.#report(
      "start",
      startError(process ? "closed its stdin or stdout" : cause.message, { cause }),
    );
  }

  #reportLoadError(cause: LoadError): ShimmyError {
    const error = startError(`could not be loaded: ${cause.message}`, { cause });
    if (this.#options.preparation.isFirstReport(error.message))
      this.#output.reportFailure("load", error.message, { traceback: cause.traceback });
    return error;
  }

  #report(kind: FailureKind, error: ShimmyError, exit?: ExitStatus): ShimmyError {
    this.#output.reportFailure(kind, error.message, exit && { exit });
    return error;
  }
}
