import { setTimeout as sleep } from "node:timers/promises";
import type { CommandHandler, RequestBody } from "@shimmy/adapters";
import { ShimmyError } from "@shimmy/protocol";
import type { JsonChunks, ParsedRequest, RequestKind } from "@shimmy/protocol/internal";
import { Metrics } from "../monitoring/metrics.ts";
import type { FunctionSpec } from "./function-spec.ts";
import { type Listeners, type RunningFunction, startFunction } from "./start-function.ts";

/** How long a replacement waits for the old version's requests. It is short, because a call may hang. */
const DRAIN_TIMEOUT_MS = 2000;

type ExecuteContext = Parameters<CommandHandler["execute"]>[1];

/** Returns the request as validated for one version, because each version has its own params schema. */
type ValidateFor = (version: RunningFunction) => Promise<ParsedRequest>;

/** Owns one running evaluation function. A process can hold several hosts. */
export class FunctionHost implements CommandHandler {
  readonly metrics: Metrics;
  #running: RunningFunction;
  /** Pending during a replacement, and rejected if the last replacement could not be started. */
  #next: Promise<RunningFunction>;
  #isClosed = false;
  readonly #executions = new Set<Promise<unknown>>();
  readonly #validators = new WeakMap<ParsedRequest, ValidateFor>();

  /** Starts the function without waiting for a worker. Rejects if the function could never run. */
  static async start(spec: FunctionSpec, listeners: Listeners = {}): Promise<FunctionHost> {
    const metrics = new Metrics();
    return new FunctionHost(await startFunction(spec, listeners, metrics), metrics);
  }

  private constructor(running: RunningFunction, metrics: Metrics) {
    this.metrics = metrics;
    this.#running = running;
    this.#next = Promise.resolve(running);
  }

  /** The version of the function that was started most recently. */
  get current(): Omit<RunningFunction, "commandHandler" | "close"> {
    return this.#running;
  }

  async validate(kind: RequestKind, body: RequestBody): Promise<ParsedRequest> {
    if (!this.#running.spec.isReplaceable) return this.#running.commandHandler.validate(kind, body);
    // Validation consumes the bytes, so each version gets a copy.
    const validate: ValidateFor = ({ commandHandler }) =>
      commandHandler.validate(kind, { ...body, bytes: Buffer.from(body.bytes) });
    const first = await this.#newestVersion();
    const request = await validate(first);
    this.#validators.set(request, async (version) => (version === first ? request : validate(version)));
    return request;
  }

  execute(request: ParsedRequest, context: ExecuteContext): Promise<JsonChunks> {
    const validateFor = this.#validators.get(request);
    return validateFor
      ? this.#executeOnNewestVersion(validateFor, context)
      : this.#running.commandHandler.execute(request, context);
  }

  /**
   * Drains and stops the function, and then starts the spec that `createSpec` returns. The two versions never
   * overlap, because a function may hold a fixed address or a lock. New requests wait for the new version,
   * and so do those that the old one has not finished in time. If this rejects, requests fail with its
   * message until the next replacement.
   */
  async replace(createSpec: () => FunctionSpec, listeners: Listeners = {}): Promise<void> {
    if (!this.#running.spec.isReplaceable) throw new TypeError("the function's spec is not replaceable");
    const next: Promise<RunningFunction> = Promise.allSettled([this.#next]).then(async () => {
      await Promise.race([Promise.allSettled(this.#executions), sleep(DRAIN_TIMEOUT_MS, 0, { ref: false })]);
      await this.#running.close();
      // Of several replacements in quick succession, only the last is started.
      if (this.#next === next && !this.#isClosed)
        this.#running = await startFunction(createSpec(), listeners, this.metrics);
      return this.#running;
    });
    this.#next = next;
    await next;
  }

  /** Fails any unfinished requests, and resolves when the function's processes have ended. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const closing = this.#running;
    await Promise.all([closing.close(), this.#next.catch(() => {})]);
    if (this.#running !== closing) await this.#running.close();
  }

  /** Kills the workers without giving them time to stop. Call `close` to wait until they have ended. */
  kill(): void {
    this.#isClosed = true;
    this.#running.pool.kill();
  }

  async #executeOnNewestVersion(validateFor: ValidateFor, context: ExecuteContext): Promise<JsonChunks> {
    for (;;) {
      const version = await this.#newestVersion();
      const execution = validateFor(version).then((request) =>
        version.commandHandler.execute(request, context),
      );
      this.#executions.add(execution);
      try {
        return await execution.finally(() => this.#executions.delete(execution));
      } catch (error) {
        // A pool that is stopped fails its running and queued requests with this code.
        const isUnavailable = error instanceof ShimmyError && error.code === "UNAVAILABLE";
        if (!isUnavailable || (await this.#newestVersion()) === version) throw error;
      }
    }
  }

  /** Waits for every replacement, including those that begin during the wait. */
  async #newestVersion(): Promise<RunningFunction> {
    const next = this.#next;
    const [outcome] = await Promise.allSettled([next]);
    if (next !== this.#next) return this.#newestVersion();
    if (outcome.status === "fulfilled") return outcome.value;
    throw new ShimmyError("UNAVAILABLE", outcome.reason.message, undefined, { cause: outcome.reason });
  }
}
