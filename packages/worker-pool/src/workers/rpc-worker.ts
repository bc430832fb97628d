import { ShimmyError } from "@shimmy/protocol";
import {
  describeExit,
  type ExitStatus,
  type ProgressEndpoint,
  type RawReply,
} from "@shimmy/protocol/internal";
import { type Link, LinkError } from "@shimmy/transports";
import type { FailureKind, RestartCause } from "../events.ts";
import type { LimitMonitor } from "../limits/limit-monitor.ts";
import { violationError } from "../limits/violation.ts";
import type { Child } from "../process/child.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { startFreezeAwareTimer, withTimeout } from "../timer.ts";
import type { Channel } from "./channel.ts";
import type { WorkerConfig } from "./config.ts";
import { extendProgram, progressVariable } from "./environment.ts";
import { hangUpError, startError, timeoutError } from "./errors.ts";
import { LoadError, type Preparation } from "./preparation.ts";
import { diagnoseFailedStart } from "./start-failure.ts";
import { startProcess } from "./start-process.ts";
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
  readonly monitor: LimitMonitor | undefined;
}

/** A long-lived process that is called over JSON-RPC. */
export class RpcWorker implements Worker {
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
  #failureCause: "crash" | "timeout" | undefined;

  constructor(options: RpcWorkerOptions) {
    this.#options = options;
    this.#output = new WorkerOutput(options.config.emit, options.id);
    this.#progressEndpoint = options.config.openOutlet?.();
  }

  get pid(): number | undefined {
    return this.#running?.process.pid;
  }

  get restartCause(): RestartCause | undefined {
    return this.#running?.monitor?.restartCause ?? this.#failureCause;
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
      const { link, fork, monitor } = await launching;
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
      monitor?.markReady();
      if (this.#state !== "starting" || link.broken || monitor?.violation) throw new Error("hung up");
      // From now on, the parent's descendants are workers, which have limits of their own.
      if (monitor && this.#options.isForkParent) config.limiter.unwatch(monitor);
    } catch (error) {
      throw await this.#explainFailedStart(error as Error, deadline.signal.aborted);
    } finally {
      cancelTimer();
    }
    this.#state = "idle";
    this.#mayBeStarting = deadline.signal.aborted;
    this.#channel?.claim?.markListening();
    config.emit({
      type: "worker-ready",
      worker: id,
      pid: this.pid,
      startMs: performance.now() - startedAt,
      ignoredPing,
      link: { ...this.#running?.link.facts },
    });
  }

  async call({ method, payload, request }: Call): Promise<RawReply | undefined> {
    if (!this.#running || !this.usable) return undefined;
    const { process, link, monitor } = this.#running;
    const { preparation, config } = this.#options;
    const { sendTimeout } = config;
    const cachedReply = preparation.cachedReply(method);
    if (cachedReply) return cachedReply;
    monitor?.beginCall();
    if (monitor?.restartCause) return undefined;
    const bytesWrittenBefore = process.stdin?.bytesWritten ?? 0;
    this.#state = "calling";
    this.#output.request = request;
    try {
      if (request.progress) await this.#progressEndpoint?.begin(request.progress);
      const reply = await withTimeout(sendTimeout, link.call(method, payload), request.deadline);
      monitor?.endCall();
      // A reply that arrives after the kill could be the function's verdict on a program that shimmy has killed.
      if (monitor?.violation) throw this.#report("call", violationError(monitor.violation));
      if (reply) {
        this.#mayBeStarting = false;
        preparation.rememberReply(method, reply);
        return reply;
      }
      this.#failureCause = "timeout";
      link.close();
      throw this.#report("call", timeoutError(sendTimeout, request, this.#mayBeStarting));
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      if (monitor?.violation) throw this.#report("call", violationError(monitor.violation));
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
    const openInputMode = config.runner?.usesExtraDescriptors ? "descriptor" : "stdin";
    const inputMode = keepsStdinOpen ? openInputMode : "none";
    const process = fork
      ? new WorkerProcess(fork, this.#output)
      : await startProcess(config, { program, folder: channel.folder, output: this.#output, inputMode });
    const link = channel.link(process, (bytes) => this.#output.write("stdout", bytes));
    void process.exited.then((exit) => this.#handleExit(exit, link));
    this.#running = { process, link, fork, monitor: config.limiter.watch(process) };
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

  #handleExit(exit: ExitStatus, link: Link): void {
    this.#failureCause ??= "crash";
    if (this.#state !== "stopping") this.exit = exit;
    link.close();
    const ending = this.#running?.monitor?.violation?.description ?? describeExit(exit);
    if (this.#state === "idle")
      this.#output.reportFailure("idle", `the evaluation function ${ending} while idle`);
    if (this.#state === "idle" || this.#state === "calling") this.#options.onExit(exit);
  }

  async #explainFailedStart(cause: Error, hasTimedOut: boolean): Promise<ShimmyError> {
    // The fork server's parent has already reported its own failure.
    if (cause instanceof ShimmyError) return cause;
    const { process, monitor } = this.#running ?? {};
    if (cause instanceof LoadError && !monitor?.violation) return this.#reportLoadError(cause);
    const exit = process && !hasTimedOut ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
    if (this.#state === "stopping") return startError("was stopped");
    this.#channel?.claim?.markNeverListened();
    const failure = diagnoseFailedStart({
      cause,
      exit,
      wasSpawned: process !== undefined,
      violation: monitor?.violation,
      ignoredAddress: this.#channel?.claim?.ignored?.aborted === true,
      expiredTimeout: hasTimedOut ? this.#options.config.startTimeout : undefined,
    });
    return this.#report(failure.kind, failure.error, failure.exit);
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
