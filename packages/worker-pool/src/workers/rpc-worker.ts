import { describeExit, type Exit, type ProgressOutlet, type Reply, type ShimmyError } from "@shimmy/protocol";
import { type Link, LinkError } from "@shimmy/transports";
import { Alarm } from "../alarm.ts";
import type { RestartCause } from "../pool/observer.ts";
import { OutputLog } from "../process/output-log.ts";
import { cpuSecondsOf, livingMembers } from "../process/proc.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { afterRunning, formatMs } from "../timer.ts";
import { extend, progressVariable } from "./environment.ts";
import type { WorkerSetup } from "./setup.ts";
import type { Wire } from "./wire.ts";
import { type Call, cannotStart, hangUpError, timedOut, type Worker } from "./worker.ts";

/** A dying process closes its connection first. This is the wait to learn whether, and how, it ended. */
const EXIT_GRACE_MS = 250;
const IDLE = () => {};

interface Running {
  readonly process: WorkerProcess;
  readonly link: Link;
}

/** A long-lived process that is called over JSON-RPC. */
export class RpcWorker implements Worker {
  spentBy: RestartCause | undefined;
  /** How the process ended, unless it was asked to. */
  exit: Exit | undefined;
  readonly #number: number;
  readonly #options: WorkerSetup;
  readonly #openWire: () => Promise<Wire>;
  readonly #onExit: (exit: Exit) => void;
  readonly #keepsStdinOpen: boolean;
  readonly #output: OutputLog;
  readonly #outlet: ProgressOutlet | undefined;
  readonly #sendAlarm = new Alarm(() => this.#giveUp());
  #giveUp = IDLE;
  #state: "starting" | "idle" | "calling" | "stopping" = "starting";
  /** True while it has only been taken as ready, and has answered nothing. */
  #maybeStarting = false;
  #launching: Promise<unknown> | undefined;
  #stopped: Promise<void> | undefined;
  #wire: Wire | undefined;
  #running: Running | undefined;
  /** The processes that count towards a limit on CPU time. */
  #limited: number[] = [];

  constructor(
    number: number,
    options: WorkerSetup,
    openWire: () => Promise<Wire>,
    onExit: (exit: Exit) => void,
    keepsStdinOpen: boolean,
  ) {
    this.#keepsStdinOpen = keepsStdinOpen;
    this.#number = number;
    this.#options = options;
    this.#openWire = openWire;
    this.#onExit = onExit;
    this.#output = new OutputLog(options.log, number);
    this.#outlet = options.openOutlet?.();
  }

  get usable(): boolean {
    return this.#state !== "stopping" && !this.spentBy && this.#running?.link.broken === false;
  }

  get mayServeOthers(): boolean {
    return this.#state === "starting" && this.#wire?.claim?.doubtful === true;
  }

  async start(): Promise<void> {
    const { startTimeout, log } = this.#options;
    const launching = this.#launch();
    this.#launching = launching.catch(() => {});
    const deadline = new AbortController();
    let cancelTimer = () => {};
    try {
      const { link } = await launching;
      cancelTimer = afterRunning(startTimeout, () => deadline.abort());
      this.#wire?.claim?.ignored?.addEventListener("abort", () => link.close());
      await link.ready(deadline.signal);
      if (this.#state !== "starting" || link.broken) throw new Error("hung up");
    } catch (error) {
      throw await this.#explainFailedStart(error as Error, deadline.signal.aborted);
    } finally {
      cancelTimer();
    }
    this.#state = "idle";
    this.#maybeStarting = deadline.signal.aborted;
    this.#wire?.claim?.listening();
    const pid = this.#running?.process.pid;
    if (pid && this.#options.sandbox?.options.cpuSeconds) this.#limited = livingMembers(pid) ?? [];
    const fields = { worker: this.#number, pid, ...this.#running?.link.facts };
    if (deadline.signal.aborted) log.warn(fields, "worker did not answer a ping in time; taking it as ready");
    else log.info(fields, "worker ready");
  }

  async call({ method, payload, request }: Call): Promise<Reply | undefined> {
    if (!this.#running || !this.usable) return undefined;
    const { process, link } = this.#running;
    const { sendTimeout } = this.#options;
    const inputBefore = process.stdin?.bytesWritten ?? 0;
    this.#state = "calling";
    this.#output.request = request;
    try {
      if (request.progress) await this.#outlet?.begin(request.progress);
      const reply = await this.#inTime(link.call(method, payload), request.deadline);
      if (reply) {
        this.#maybeStarting = false;
        return reply;
      }
      this.spentBy = "timeout";
      link.close();
      throw this.#report(timedOut(sendTimeout, request, this.#maybeStarting));
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      if (error.kind === "hung-up") {
        const exit = await process.exitWithin(EXIT_GRACE_MS);
        // A process that was already on its way out has left the call in its pipe, where it did nothing.
        const wasUnread = this.#options.transport === "stdio" && process.inputRead <= inputBefore;
        if (!wasUnread) throw this.#report(hangUpError(exit, error.hint));
      }
      link.close();
      return undefined;
    } finally {
      this.#sendAlarm.clear();
      request.deadline?.removeEventListener("abort", this.#giveUp);
      // It holds the reply, which may be large.
      this.#giveUp = IDLE;
      this.#outlet?.end();
      this.#checkCpuTime();
      this.#output.request = undefined;
      if (this.#state === "calling") this.#state = "idle";
    }
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #stop(): Promise<void> {
    this.#state = "stopping";
    this.#outlet?.close();
    // At once, since the successor's address and handshake depend on both.
    this.#wire?.claim?.stopping();
    this.#running?.link.close();
    await this.#launching;
    this.#running?.link.close();
    if (this.#running) {
      const { process, link } = this.#running;
      await process.stop(this.#options.stopTimeout);
      const killed = Object.values(await process.exited).includes("SIGKILL");
      this.#options.log.debug({ worker: this.#number, killed, ...link.facts }, "worker stopped");
    }
    this.#sendAlarm.dispose();
    await this.#wire?.claim?.release();
  }

  kill(): void {
    this.#state = "stopping";
    this.#running?.process.kill();
  }

  /** Undefined if the time is up first. */
  #inTime(reply: Promise<Reply>, deadline: AbortSignal | undefined): Promise<Reply | undefined> {
    return new Promise((resolve, reject) => {
      this.#giveUp = () => resolve(undefined);
      this.#sendAlarm.setFor(deadline?.aborted ? 0 : performance.now() + this.#options.sendTimeout);
      deadline?.addEventListener("abort", this.#giveUp);
      reply.then(resolve, reject);
    });
  }

  async #launch(): Promise<Running> {
    const wire = await this.#openWire().catch((error: Error) => {
      throw new Error(`has no address to listen on (${error.message})`);
    });
    this.#wire = wire;
    if (this.#state === "stopping") throw new Error("was stopped");
    const program = extend(this.#options.program, { ...wire.env, ...progressVariable(this.#outlet) });
    const process = await WorkerProcess.start(
      this.#options.sandbox?.confine(program, wire.folder) ?? program,
      this.#output,
      this.#keepsStdinOpen,
    );
    const link = wire.link(process, (bytes) => this.#output.write("stdout", bytes));
    void process.exited.then((exit) => this.#exited(exit, link));
    this.#running = { process, link };
    return this.#running;
  }

  /** The limit is on a process's whole life. So that no student pays for earlier ones, each call has half of it. */
  #checkCpuTime(): void {
    const limit = this.#options.sandbox?.options.cpuSeconds ?? 0;
    if (this.#limited.some((pid) => cpuSecondsOf(pid) > limit / 2)) this.spentBy ??= "cpu_time";
  }

  #exited(exit: Exit, link: Link): void {
    this.spentBy ??= "crash";
    if (this.#state !== "stopping") this.exit = exit;
    link.close();
    if (this.#state === "idle")
      this.#output.reportFailure(`the evaluation function ${describeExit(exit)} while idle`);
    if (this.#state === "idle" || this.#state === "calling") this.#onExit(exit);
  }

  async #explainFailedStart(cause: Error, outOfTime: boolean): Promise<ShimmyError> {
    const process = this.#running?.process;
    const exit = process && !outOfTime ? await process.exitWithin(EXIT_GRACE_MS) : undefined;
    if (this.#state === "stopping") return cannotStart("was stopped");
    this.#wire?.claim?.neverListened();
    if (exit) return this.#report(cannotStart(describeExit(exit), exit));
    if (this.#wire?.claim?.ignored?.aborted)
      return this.#report(cannotStart("ignored the address that it was given"));
    if (outOfTime)
      return this.#report(cannotStart(`${cause.message} within ${formatMs(this.#options.startTimeout)}`));
    return this.#report(cannotStart(process ? "closed its stdin or stdout" : cause.message));
  }

  #report(error: ShimmyError): ShimmyError {
    this.#output.reportFailure(error.message);
    return error;
  }
}
