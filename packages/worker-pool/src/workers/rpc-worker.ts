import type { ShimmyError } from "@shimmy/protocol";
import {
  describeExit,
  type ExitStatus,
  type ProgressEndpoint,
  type RawReply,
} from "@shimmy/protocol/internal";
import { type Link, LinkError } from "@shimmy/transports";
import type { FailureKind, RestartCause } from "../events.ts";
import { cpuSecondsOf, processesInGroup } from "../process/proc.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { formatMs, startFreezeAwareTimer, withTimeout } from "../timer.ts";
import type { Channel } from "./channel.ts";
import type { WorkerConfig } from "./config.ts";
import { extendProgram, progressVariable } from "./environment.ts";
import { hangUpError, startError, timeoutError } from "./errors.ts";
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
}

interface Running {
  readonly process: WorkerProcess;
  readonly link: Link;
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
  #channel: Channel | undefined;
  #running: Running | undefined;
  /** The processes to which the sandbox's limit on CPU time applies. */
  #cpuLimitedPids: number[] = [];

  constructor(options: RpcWorkerOptions) {
    this.#options = options;
    this.#output = new WorkerOutput(options.config.emit, options.id);
    this.#progressEndpoint = options.config.openOutlet?.();
  }

  get usable(): boolean {
    return this.#state !== "stopping" && !this.restartCause && this.#running?.link.broken === false;
  }

  get mayHaveTakenAddress(): boolean {
    return this.#state === "starting" && this.#channel?.claim?.mayBeIgnored === true;
  }

  async start(): Promise<void> {
    const { id, config } = this.#options;
    const startedAt = performance.now();
    const launching = this.#launch();
    this.#launching = launching.catch(() => {});
    const deadline = new AbortController();
    let cancelTimer = () => {};
    try {
      const { link } = await launching;
      cancelTimer = startFreezeAwareTimer(config.startTimeout, () => deadline.abort());
      this.#channel?.claim?.ignored?.addEventListener("abort", () => link.close());
      await link.ready(deadline.signal);
      if (this.#state !== "starting" || link.broken) throw new Error("hung up");
    } catch (error) {
      throw await this.#explainFailedStart(error as Error, deadline.signal.aborted);
    } finally {
      cancelTimer();
    }
    this.#state = "idle";
    this.#mayBeStarting = deadline.signal.aborted;
    this.#channel?.claim?.markListening();
    const pid = this.#running?.process.pid;
    if (pid && config.sandbox?.options.cpuSeconds) this.#cpuLimitedPids = processesInGroup(pid) ?? [];
    config.emit({
      type: "worker-ready",
      worker: id,
      pid,
      startMs: performance.now() - startedAt,
      ignoredPing: deadline.signal.aborted,
      link: { ...this.#running?.link.facts },
    });
  }

  async call({ method, payload, request }: Call): Promise<RawReply | undefined> {
    if (!this.#running || !this.usable) return undefined;
    const { process, link } = this.#running;
    const { sendTimeout } = this.#options.config;
    const bytesWrittenBefore = process.stdin?.bytesWritten ?? 0;
    this.#state = "calling";
    this.#output.request = request;
    try {
      if (request.progress) await this.#progressEndpoint?.begin(request.progress);
      const reply = await withTimeout(sendTimeout, link.call(method, payload), request.deadline);
      if (reply) {
        this.#mayBeStarting = false;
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
    const program = extendProgram(config.program, {
      ...channel.env,
      ...progressVariable(this.#progressEndpoint),
    });
    const process = await WorkerProcess.start(
      config.sandbox?.confine(program, channel.folder) ?? program,
      this.#output,
      keepsStdinOpen,
    );
    const link = channel.link(process, (bytes) => this.#output.write("stdout", bytes));
    void process.exited.then((exit) => this.#handleExit(exit, link));
    this.#running = { process, link };
    return this.#running;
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
    const process = this.#running?.process;
    const exit = process && !hasTimedOut ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
    if (this.#state === "stopping") return startError("was stopped");
    this.#channel?.claim?.markNeverListened();
    if (exit) return this.#report("start", startError(describeExit(exit), { exit }));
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

  #report(kind: FailureKind, error: ShimmyError): ShimmyError {
    this.#output.reportFailure(kind, error.message);
    return error;
  }
}
