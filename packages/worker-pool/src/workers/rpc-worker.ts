import type { ProgressEndpoint, RawReply } from "@shimmy/protocol/internal";
import type { Call, FailedStartKind, Worker } from "../pool/worker.ts";
import { progressVariable } from "./environment.ts";
import { hasErrorCode, LoadError, RUNNER_SIGNALS } from "./preparation.ts";
import { RpcProcess, type RpcProcessOptions } from "./rpc-process.ts";

export interface RpcWorkerOptions extends RpcProcessOptions {
  readonly id: number;
}

/** An RPC process that serves requests as one of the pool's workers. */
export class RpcWorker extends RpcProcess implements Worker {
  readonly #id: number;
  readonly #progressEndpoint: ProgressEndpoint | undefined;

  constructor(options: RpcWorkerOptions) {
    const progressEndpoint = options.config.openProgressEndpoint?.();
    super({ ...options, env: progressVariable(progressEndpoint) });
    this.#id = options.id;
    this.#progressEndpoint = progressEndpoint;
  }

  override async start(): Promise<void> {
    const startedAt = performance.now();
    await super.start();
    this.options.config.emit({
      type: "worker-ready",
      worker: this.#id,
      pid: this.launched?.process.pid,
      startMs: performance.now() - startedAt,
      ignoredPing: this.ignoredPing,
      link: { ...this.launched?.link.facts },
    });
  }

  override async call(call: Call): Promise<RawReply | undefined> {
    const { progress } = call.request;
    if (progress) await this.#progressEndpoint?.begin(progress);
    const reply = await super.call(call).finally(() => this.#progressEndpoint?.end());
    if (!reply || !this.options.config.runner || !hasErrorCode(reply, RUNNER_SIGNALS.retired)) return reply;
    this.failureCause = "crash";
    return undefined;
  }

  classifyFailedStart({ cause }: Error): FailedStartKind {
    if (cause instanceof LoadError) return "lasting";
    return this.launched?.fork?.sharesReportedDeath() ? "duplicate" : "passing";
  }

  protected override async shutDown(): Promise<void> {
    this.#progressEndpoint?.close();
    await super.shutDown();
    if (!this.launched) return;
    const exit = await this.launched.process.exited;
    const killed = "signal" in exit && exit.signal === "SIGKILL";
    this.options.config.emit({
      type: "worker-stopped",
      worker: this.#id,
      killed,
      link: { ...this.launched.link.facts },
    });
  }
}
