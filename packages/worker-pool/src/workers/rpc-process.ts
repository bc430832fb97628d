import { ShimmyError } from "@shimmy/protocol";
import { describeExit, type ExitStatus, type RawReply } from "@shimmy/protocol/internal";
import { type Link, LinkError } from "@shimmy/transports";
import type { RestartCause } from "../events.ts";
import type { LimitMonitor } from "../limits/limit-monitor.ts";
import { type Call, startError, UsedWorkerExitError } from "../pool/worker.ts";
import type { ForkedChild } from "../process/child.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { startFreezeAwareTimer } from "../timer.ts";
import type { Channel } from "./channel.ts";
import type { WorkerConfig } from "./config.ts";
import { extendProgram } from "./environment.ts";
import { connectionClosedError } from "./errors.ts";
import { LoadError, type Preparation } from "./preparation.ts";
import { diagnoseFailedStart } from "./start-failure.ts";
import { startProcess } from "./start-process.ts";
import { superviseCall } from "./supervise-call.ts";

/** A dying process closes its connection before it exits. This is how long to wait for its exit status. */
const EXIT_GRACE_MS = 250;
/** How long a process that has closed its connection, but has not exited, gets to accept another. */
const RECONNECT_MS = 500;
/** The signals with which the kernel enforces a limit on CPU time or file size. */
const LIMIT_SIGNALS = ["SIGXCPU", "SIGXFSZ"];

export interface RpcProcessOptions {
  readonly config: WorkerConfig;
  /** Chooses how shimmy will reach the process. On a socket transport, this also reserves an address. */
  readonly openChannel: () => Promise<Channel>;
  /** The worker number in events. The default, 0, is for a process that is not one of the pool's workers. */
  readonly id?: number;
  readonly env?: Record<string, string>;
  /** If false, the process gets no input, so reading its stdin gives end of file at once. */
  readonly keepsStdinOpen?: boolean;
  /** Loads and warms up the function, unless the process is a fork. */
  readonly preparation?: Preparation;
  /** Forks a process that has already loaded the function. If the result is undefined, one is spawned. */
  readonly fork?: (env: Record<string, string>, signal: AbortSignal) => Promise<ForkedChild | undefined>;
  /** Called if the process exits after it has become ready, without having been asked to stop. */
  readonly onExit?: (exit: ExitStatus) => void;
}

/** A process that exists, but may not be ready for calls yet. */
interface Launched {
  readonly process: WorkerProcess;
  readonly link: Link;
  /** Undefined if no resource limit needs to be monitored. */
  readonly monitor: LimitMonitor | undefined;
  readonly fork: ForkedChild | undefined;
}

/** A long-lived process that is called over JSON-RPC: a worker, the fork server, or a run of unit tests. */
export class RpcProcess {
  /** How the process ended, unless it was asked to stop. */
  exit: ExitStatus | undefined;
  isUsed = false;
  functionVersion: string | undefined;
  protected readonly options: RpcProcessOptions;
  protected launched: Launched | undefined;
  protected failureCause: "crash" | "timeout" | undefined;
  /** True if the start timeout passed with no reply to the ping. */
  protected ignoredPing = false;
  readonly #output: WorkerOutput;
  readonly #stopping = new AbortController();
  #channel: Channel | undefined;
  #state: "starting" | "idle" | "calling" = "starting";
  /** True if nothing has been answered yet, so that the function may still be loading. */
  #mayBeStarting = false;
  #launching: Promise<Launched> | undefined;
  #stopped: Promise<void> | undefined;
  /** Set once a failure that ends the process has been reported, so that the exit is not reported too. */
  #hasReportedEnd = false;

  constructor(options: RpcProcessOptions) {
    this.options = options;
    this.#output = new WorkerOutput(options.config.emit, options.id ?? 0);
  }

  get restartCause(): RestartCause | undefined {
    return this.launched?.monitor?.restartCause ?? this.failureCause;
  }

  get usable(): boolean {
    return !this.#isStopping && !this.restartCause && this.launched?.link.broken === false;
  }

  async start(): Promise<void> {
    const { config, preparation } = this.options;
    let deadline = new AbortController();
    let cancelTimer = () => {};
    const startTimer = () => {
      deadline = new AbortController();
      cancelTimer = startFreezeAwareTimer(config.startTimeout, () => deadline.abort());
    };
    try {
      this.#launching = this.#launch();
      const { link, monitor, fork } = await this.#launching;
      const version = fork ? fork.functionVersion : config.readFunctionVersion?.();
      startTimer();
      await link.ready(deadline.signal);
      // If a process is alive but never answers a ping, `ready` resolves when the start timeout passes.
      this.ignoredPing = deadline.signal.aborted;
      if (preparation?.isNeeded && !fork) {
        // If waiting for the ping has used up the time, the preparation gets a new start timeout.
        if (this.ignoredPing) startTimer();
        await preparation.run(link, deadline.signal);
      }
      this.functionVersion = await version;
      monitor?.markReady();
      if (this.#isStopping || link.broken || monitor?.violation) throw new Error("closed its connection");
    } catch (error) {
      throw await this.#explainFailedStart(error as Error, deadline.signal.aborted);
    } finally {
      cancelTimer();
    }
    this.#state = "idle";
    this.#mayBeStarting = deadline.signal.aborted;
    this.#channel?.markReady?.();
  }

  /** Resolves to undefined if the call never reached the function, so that another process may take it. */
  call(call: Call, timeoutMs = this.options.config.sendTimeout): Promise<RawReply | undefined> {
    const send = () => this.#call(call, timeoutMs);
    return this.#channel?.aroundCall?.(send) ?? send();
  }

  /** Stops enforcing the resource limits, which count a process together with its descendants. */
  stopMonitoring(): void {
    if (this.launched?.monitor) this.options.config.limiter.unwatch(this.launched.monitor);
  }

  stop(): Promise<void> {
    this.#stopped ??= this.shutDown();
    return this.#stopped;
  }

  kill(): void {
    this.#stopping.abort("stopped");
    this.launched?.process.kill();
  }

  protected async shutDown(): Promise<void> {
    // These steps come before the first `await`, because the pool starts a replacement at once. When the
    // replacement chooses an address and connects, this channel must be marked and this link must be closed.
    this.#stopping.abort("stopped");
    this.#channel?.markStopping?.();
    this.launched?.link.close();
    await this.#launching?.catch(() => {});
    // The link may have been created during the wait above.
    this.launched?.link.close();
    await this.#channel?.beforeStop?.();
    await this.launched?.process.stop(this.options.config.stopTimeout);
    await this.#channel?.release?.();
  }

  get #isStopping(): boolean {
    return this.#stopping.signal.aborted;
  }

  /** On failure, rejects with a message that completes "the evaluation function cannot start: it …". */
  async #launch(): Promise<Launched> {
    const { config, openChannel, keepsStdinOpen = true } = this.options;
    const output = this.#output;
    const channel = await openChannel().catch((cause: Error) => {
      throw new Error(`has no address to listen on (${cause.message})`, { cause });
    });
    this.#channel = channel;
    if (this.#isStopping) throw new Error("was stopped");
    const env = { ...channel.env, ...this.options.env };
    const fork = await this.options.fork?.(env, this.#stopping.signal);
    const inputModeIfOpen = config.runner?.usesExtraDescriptors ? "descriptor" : "stdin";
    const process = fork
      ? new WorkerProcess(fork, output)
      : await startProcess(config, {
          program: extendProgram(config.program, env),
          folder: channel.folder,
          output,
          inputMode: keepsStdinOpen ? inputModeIfOpen : "none",
        });
    if (fork) config.limiter.checkFork(fork.pid, (message) => output.warn(message));
    const link = channel.createLink(process, (bytes) => output.write("stdout", bytes));
    void process.exited.then((exit) => this.#handleExit(exit, link));
    this.launched = { process, link, monitor: config.limiter.watch(process), fork };
    return this.launched;
  }

  async #call({ method, payload, request }: Call, timeoutMs: number): Promise<RawReply | undefined> {
    if (!this.launched || !this.usable) return undefined;
    const { process, link, monitor } = this.launched;
    // `beginCall` may find that the process is over a limit or too close to one, and so must be replaced.
    monitor?.beginCall();
    if (monitor?.restartCause) return undefined;
    const bytesWrittenBefore = process.stdin?.bytesWritten ?? 0;
    const wasUsed = this.isUsed;
    this.isUsed = true;
    this.#state = "calling";
    this.#output.request = request;
    request.usage?.addVersion(this.functionVersion);
    const toReply = async (outcome: RawReply | LinkError): Promise<RawReply | undefined> => {
      if (!(outcome instanceof LinkError)) {
        this.#mayBeStarting = false;
        return outcome;
      }
      const exit = outcome.kind === "hung-up" ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
      // A process that was already exiting may have left the call unread in its stdin.
      const wasUnread = this.#channel?.usesStdin && process.inputBytesRead <= bytesWrittenBefore;
      if (outcome.kind === "hung-up" && !wasUnread) {
        const crash = connectionClosedError(exit, outcome.hint);
        const isRetryable = wasUsed && (await hasCrashed(exit, link)) && !monitor?.violation;
        throw isRetryable ? new UsedWorkerExitError(crash) : crash;
      }
      link.close();
      return undefined;
    };
    return superviseCall({
      request,
      timeoutMs,
      monitor,
      mayBeStarting: this.#mayBeStarting,
      outcome: link
        .call(method, payload)
        .catch((error) => (error instanceof LinkError ? error : Promise.reject(error))),
      toReply,
      onFailure: (error, cause) => {
        if (cause === "timeout") {
          this.failureCause = "timeout";
          link.close();
        }
        // A call that shimmy has interrupted is not a failure of the function.
        if (!this.#isStopping) this.#output.reportFailure("call", error.message);
        this.#hasReportedEnd = !this.usable;
      },
    }).finally(() => {
      this.#output.request = undefined;
      this.#state = "idle";
    });
  }

  #handleExit(exit: ExitStatus, link: Link): void {
    this.failureCause ??= "crash";
    link.close();
    if (this.#isStopping) return;
    this.exit = exit;
    const exitDescription = this.launched?.monitor?.violation?.description ?? describeExit(exit);
    if (this.#state === "idle" && !this.#hasReportedEnd)
      this.#output.reportFailure("idle", `the evaluation function ${exitDescription} while idle`);
    if (this.#state !== "starting") this.options.onExit?.(exit);
  }

  async #explainFailedStart(cause: Error, hasTimedOut: boolean): Promise<ShimmyError> {
    // A ShimmyError means that the fork server failed to start, and that failure has already been reported.
    if (cause instanceof ShimmyError) return cause;
    const { process, monitor } = this.launched ?? {};
    if (cause instanceof LoadError && !monitor?.violation) {
      const error = startError(`could not be loaded: ${cause.message}`, { cause });
      if (this.options.preparation?.recordIfNew(error.message))
        this.#output.reportFailure("load", error.message, { traceback: cause.traceback });
      return error;
    }
    const exit = process && !hasTimedOut ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
    if (this.#isStopping) return startError("was stopped");
    const failure = diagnoseFailedStart({
      cause,
      exit,
      hasProcess: process !== undefined,
      violation: monitor?.violation,
      addressProblem: this.#channel?.markFailedStart?.(),
      expiredTimeoutMs: hasTimedOut ? this.options.config.startTimeout : undefined,
    });
    this.#output.reportFailure(failure.kind, failure.error.message, failure.exit && { exit: failure.exit });
    return failure.error;
  }
}

/**
 * Whether a process that has closed its connection is gone, other than through a limit. A process can be slow
 * to exit, so one that cannot be reached again counts too.
 */
async function hasCrashed(exit: ExitStatus | undefined, link: Link): Promise<boolean> {
  if (exit) return !("signal" in exit && LIMIT_SIGNALS.includes(exit.signal));
  if (!link.broken) await link.ready(AbortSignal.timeout(RECONNECT_MS)).catch(() => link.close());
  return link.broken;
}
