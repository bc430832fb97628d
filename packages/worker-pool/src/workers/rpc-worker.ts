import { ShimmyError } from "@shimmy/protocol";
import {
  describeExit,
  type ExitStatus,
  type ProgressEndpoint,
  type RawReply,
} from "@shimmy/protocol/internal";
import { type Link, LinkError } from "@shimmy/transports";
import type { FailureKind, RestartCause } from "../events.ts";
import { violationError } from "../limits/violation.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { startFreezeAwareTimer, withTimeout } from "../timer.ts";
import type { AddressClaim } from "./address-allocator.ts";
import { connectionClosedError, startError, timeoutError, UsedWorkerExitError } from "./errors.ts";
import { hasErrorCode, LoadError, type Preparation, RUNNER_SIGNALS } from "./preparation.ts";
import { type LaunchOptions, RpcLauncher } from "./rpc-launcher.ts";
import { diagnoseFailedStart } from "./start-failure.ts";
import type { Call, Worker } from "./worker.ts";

/** A dying process closes its connection before it exits. This is how long to wait for its exit status. */
const EXIT_GRACE_MS = 250;
/** How long a worker that has closed its connection, but has not exited, gets to accept another. */
const RECONNECT_MS = 500;
/** The signals with which the kernel enforces a limit on CPU time or file size. */
const LIMIT_SIGNALS = ["SIGXCPU", "SIGXFSZ"];

export interface RpcWorkerOptions extends LaunchOptions {
  readonly id: number;
  /** Called if the process exits after it has become ready, without having been asked to stop. */
  readonly onExit: (exit: ExitStatus) => void;
  /** Loads and warms up the function in a new process. */
  readonly preparation: Preparation;
  /** Whether this process will be the fork server, which loads the function once and forks the other workers. */
  readonly isForkServer?: boolean;
}

/**
 * A long-lived process that is called over JSON-RPC. In this class, `link` is the connection to the process.
 * `monitor` enforces the worker's resource limits, and its `violation` is the limit that was exceeded, if
 * any.
 */
export class RpcWorker implements Worker {
  /** How the process ended, unless it was asked to stop. */
  exit: ExitStatus | undefined;
  isUsed = false;
  readonly #options: RpcWorkerOptions;
  readonly #output: WorkerOutput;
  readonly #launcher: RpcLauncher;
  readonly #progressEndpoint: ProgressEndpoint | undefined;
  #state: "starting" | "idle" | "calling" | "stopping" = "starting";
  /**
   * True if the start timeout passed with no reply to the ping, and no call has been answered since. The
   * worker may still be loading.
   */
  #mayBeStarting = false;
  /** Resolves when the launch has ended, even if it failed. */
  #launching: Promise<unknown> | undefined;
  #stopped: Promise<void> | undefined;
  #failureCause: "crash" | "timeout" | undefined;
  /** Set once a failure that ends the worker has been reported, so that the exit is not reported too. */
  #hasReportedEnd = false;

  constructor(options: RpcWorkerOptions) {
    this.#options = options;
    this.#output = new WorkerOutput(options.config.emit, options.id);
    this.#launcher = new RpcLauncher(options, this.#output);
    this.#progressEndpoint = options.config.openProgressEndpoint?.();
  }

  get pid(): number | undefined {
    return this.#launcher.launched?.process.pid;
  }

  get restartCause(): RestartCause | undefined {
    return this.#launcher.launched?.monitor?.restartCause ?? this.#failureCause;
  }

  get usable(): boolean {
    return this.#state !== "stopping" && !this.restartCause && this.#launcher.launched?.link.broken === false;
  }

  get deadForkServerPid(): number | undefined {
    return this.#launcher.launched?.fork?.deadForkServerPid?.();
  }

  /**
   * A starting worker may have ignored the address that it was given, and be listening on the first worker's.
   */
  get mayHoldAnotherWorkersAddress(): boolean {
    return this.#state === "starting" && this.#addressClaim?.workerMayIgnoreAddress === true;
  }

  async start(): Promise<void> {
    const { id, config, preparation, isForkServer = false } = this.#options;
    const startedAt = performance.now();
    const launching = this.#launcher.launch(this.#progressEndpoint);
    this.#launching = launching.catch(() => {});
    let deadline = new AbortController();
    let cancelTimer = () => {};
    let ignoredPing = false;
    try {
      const { process, link, fork, monitor } = await launching;
      void process.exited.then((exit) => this.#handleExit(exit, link));
      cancelTimer = startFreezeAwareTimer(config.startTimeout, () => deadline.abort());
      // If the worker ignores its assigned address, close the link so that `link.ready` stops waiting.
      this.#addressClaim?.ignoredSignal?.addEventListener("abort", () => link.close());
      await link.ready(deadline.signal);
      // If a process is alive but never answers a ping, `ready` resolves when the start timeout passes.
      ignoredPing = deadline.signal.aborted;
      // A forked worker needs no preparation, because the fork server has loaded and warmed up the function.
      if (preparation.isNeeded && !fork) {
        if (ignoredPing) {
          // Waiting for the ping has used up the time, so the preparation gets a new start timeout.
          deadline = new AbortController();
          cancelTimer = startFreezeAwareTimer(config.startTimeout, () => deadline.abort());
        }
        await preparation.run(link, isForkServer, deadline.signal);
      }
      monitor?.markReady();
      if (this.#state !== "starting" || link.broken || monitor?.violation)
        throw new Error("closed its connection");
      // A monitor counts a process together with its descendants. The fork server's descendants will be
      // workers with their own monitors, so stop monitoring the fork server to avoid counting them twice.
      if (monitor && isForkServer) config.limiter.unwatch(monitor);
    } catch (error) {
      throw await this.#explainFailedStart(error as Error, deadline.signal.aborted);
    } finally {
      cancelTimer();
    }
    this.#state = "idle";
    this.#mayBeStarting = deadline.signal.aborted;
    this.#addressClaim?.markListening();
    config.emit({
      type: "worker-ready",
      worker: id,
      pid: this.pid,
      startMs: performance.now() - startedAt,
      ignoredPing,
      link: { ...this.#launcher.launched?.link.facts },
    });
  }

  /** Resolves to undefined if the call never reached the function, so that another worker may take it. */
  async call({ method, payload, request }: Call): Promise<RawReply | undefined> {
    if (!this.#launcher.launched || !this.usable) return undefined;
    const { process, link, monitor } = this.#launcher.launched;
    const { sendTimeout, runner } = this.#options.config;
    // `beginCall` may find that the worker is over a limit or too close to one, and so must be replaced.
    monitor?.beginCall();
    if (monitor?.restartCause) return undefined;
    const bytesWrittenBefore = process.stdin?.bytesWritten ?? 0;
    const wasUsed = this.isUsed;
    this.isUsed = true;
    this.#state = "calling";
    this.#output.request = request;
    try {
      if (request.progress) await this.#progressEndpoint?.begin(request.progress);
      const reply = await withTimeout(sendTimeout, link.call(method, payload), request.deadline);
      monitor?.endCall();
      // After a violation, the monitor kills the worker's processes. A reply is then discarded, because the
      // function may have marked the incomplete output of a student's program that was killed.
      if (monitor?.violation) throw this.#reportFailure("call", violationError(monitor.violation));
      if (reply) {
        this.#mayBeStarting = false;
        if (!runner || !hasErrorCode(reply, RUNNER_SIGNALS.retired)) return reply;
        this.#failureCause = "crash";
        return undefined;
      }
      // There is no reply, so the send timeout or the request's deadline has passed.
      this.#failureCause = "timeout";
      link.close();
      throw this.#reportFailure("call", timeoutError(sendTimeout, request, this.#mayBeStarting));
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      if (monitor?.violation) throw this.#reportFailure("call", violationError(monitor.violation));
      if (error.kind === "hung-up") {
        const exit = await process.exitWithin(EXIT_GRACE_MS);
        // If the process was already exiting and left the call unread in its stdin, another worker can safely take
        // the call. A worker with an address claim gets its calls on a socket, so its stdin proves nothing.
        const wasUnread = !this.#addressClaim && process.inputBytesRead <= bytesWrittenBefore;
        if (!wasUnread) {
          const isRetryable = wasUsed && (await this.#hasCrashed(exit, link)) && !monitor?.violation;
          const crash = this.#reportFailure("call", connectionClosedError(exit, error.hint));
          throw isRetryable ? new UsedWorkerExitError(crash) : crash;
        }
      }
      // The call never reached the function.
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
    this.#launcher.cancel();
    this.#launcher.launched?.process.kill();
  }

  async #stop(): Promise<void> {
    const { id, config } = this.#options;
    this.#state = "stopping";
    this.#launcher.cancel();
    this.#progressEndpoint?.close();
    // Do these two steps before the first `await`, because the pool starts a replacement at once. When the
    // replacement chooses an address and connects, this claim must be marked and this link must be closed.
    this.#addressClaim?.markStopping();
    this.#launcher.launched?.link.close();
    await this.#launching;
    if (this.#launcher.launched) {
      const { process, link } = this.#launcher.launched;
      // The link may have been created during the wait above.
      link.close();
      await process.stop(config.stopTimeout);
      const exit = await process.exited;
      const killed = "signal" in exit && exit.signal === "SIGKILL";
      config.emit({ type: "worker-stopped", worker: id, killed, link: { ...link.facts } });
    }
    await this.#addressClaim?.release();
  }

  /** The worker's reservation of its address. Only a worker that listens on a socket has one. */
  get #addressClaim(): AddressClaim | undefined {
    return this.#launcher.channel?.claim;
  }

  /**
   * Whether a worker that has closed its connection is gone, other than through a limit. A process can be slow
   * to exit, so one that cannot be reached again counts too.
   */
  async #hasCrashed(exit: ExitStatus | undefined, link: Link): Promise<boolean> {
    if (exit) return !("signal" in exit && LIMIT_SIGNALS.includes(exit.signal));
    if (!link.broken) await link.ready(AbortSignal.timeout(RECONNECT_MS)).catch(() => link.close());
    return link.broken;
  }

  #handleExit(exit: ExitStatus, link: Link): void {
    this.#failureCause ??= "crash";
    if (this.#state !== "stopping") this.exit = exit;
    link.close();
    const exitDescription = this.#launcher.launched?.monitor?.violation?.description ?? describeExit(exit);
    if (this.#state === "idle" && !this.#hasReportedEnd)
      this.#output.reportFailure("idle", `the evaluation function ${exitDescription} while idle`);
    if (this.#state === "idle" || this.#state === "calling") this.#options.onExit(exit);
  }

  async #explainFailedStart(cause: Error, hasTimedOut: boolean): Promise<ShimmyError> {
    // A ShimmyError means that the fork server failed to start, and that failure has already been reported.
    if (cause instanceof ShimmyError) return cause;
    const { process, monitor } = this.#launcher.launched ?? {};
    if (cause instanceof LoadError && !monitor?.violation) return this.#reportLoadError(cause);
    const exit = process && !hasTimedOut ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
    if (this.#state === "stopping") return startError("was stopped");
    this.#addressClaim?.markNeverListened();
    const failure = diagnoseFailedStart({
      cause,
      exit,
      hasProcess: process !== undefined,
      violation: monitor?.violation,
      ignoredAddress: this.#addressClaim?.ignoredSignal?.aborted === true,
      hasLostAddress: this.#launcher.channel?.guard?.hasRefused === true,
      expiredTimeoutMs: hasTimedOut ? this.#options.config.startTimeout : undefined,
    });
    return this.#reportFailure(failure.kind, failure.error, failure.exit);
  }

  #reportLoadError(cause: LoadError): ShimmyError {
    const error = startError(`could not be loaded: ${cause.message}`, { cause });
    if (this.#options.preparation.recordIfNew(error.message))
      this.#output.reportFailure("load", error.message, { traceback: cause.traceback });
    return error;
  }

  #reportFailure(kind: FailureKind, error: ShimmyError, exit?: ExitStatus): ShimmyError {
    this.#output.reportFailure(kind, error.message, exit && { exit });
    this.#hasReportedEnd = !this.usable;
    return error;
  }
}
