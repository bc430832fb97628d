// The steps between connecting to a new RPC worker and using it: loading the handler, and warming up.
// A handler is a source file that defines an evaluation function and has no server code. A runner is shimmy's
// own worker program, which imports a handler and calls that function.
import { ShimmyError } from "@shimmy/protocol";
import { json, parseReply, type RawReply } from "@shimmy/protocol/internal";
import type { Link } from "@shimmy/transports";
import type { WorkerConfig } from "./config.ts";

/** Limits the memory that `recordIfNew` uses if every problem has a different message. */
const MAX_REMEMBERED_PROBLEMS = 100;

/** A runner could not import its handler. Trying again at once would give the same error. */
export class LoadError extends Error {
  override readonly name = "LoadError";
  readonly traceback: string | undefined;

  constructor(message: string, traceback?: string) {
    super(message);
    this.traceback = traceback;
  }
}

/**
 * Prepares the workers of one function. This class also holds what those workers share: the problems
 * that have already been reported.
 */
export class Preparation {
  readonly #config: WorkerConfig;
  readonly #willFork: boolean;
  readonly #reportedProblems: Set<string>;

  constructor(config: WorkerConfig, willFork = false, reportedProblems = new Set<string>()) {
    this.#config = config;
    this.#willFork = willFork;
    this.#reportedProblems = reportedProblems;
  }

  forForkServer(): Preparation {
    return new Preparation(this.#config, true, this.#reportedProblems);
  }

  get isNeeded(): boolean {
    return this.#config.runner !== undefined || Boolean(this.#config.warmUpCalls?.length);
  }

  /**
   * Prepares the worker that `link` connects to. If `deadline` aborts, the link is closed, which fails the call
   * in progress. Rejects with a LoadError, or with an Error whose message completes "the evaluation function
   * cannot start: it …".
   */
  async run(link: Link, deadline: AbortSignal): Promise<void> {
    const close = () => link.close();
    deadline.addEventListener("abort", close);
    try {
      await this.#loadAndWarmUp(link);
    } catch (cause) {
      throw cause instanceof LoadError
        ? cause
        : new Error("did not finish loading and warming up", { cause });
    } finally {
      deadline.removeEventListener("abort", close);
    }
  }

  async #loadAndWarmUp(link: Link): Promise<void> {
    if (this.#config.runner) {
      const { result, error } = readRunnerReply(
        await link.call("shimmy/load", [json.from({ willFork: this.#willFork })]),
      );
      if (error) throw new LoadError(error.message, error.traceback);
      const message = (result as { warning?: string } | undefined)?.warning;
      if (message && this.recordIfNew(message)) this.#config.emit({ type: "warning", message });
    }
    for (const { method, payload } of this.#config.warmUpCalls ?? []) {
      try {
        // `parseReply` throws a ShimmyError if the reply is an error or is invalid. That causes only a
        // warning, because the worker can still serve other calls.
        parseReply(method, await link.call(method, payload));
      } catch (error) {
        if (!(error instanceof ShimmyError)) throw error;
        const message = `a warm-up request failed: ${error.summary}`;
        if (this.recordIfNew(message)) this.#config.emit({ type: "warning", message });
      }
    }
  }

  /**
   * Records `problem`, and returns whether it is new. Every new worker tends to have the same problems, and
   * each problem should be reported only once.
   */
  recordIfNew(problem: string): boolean {
    if (this.#reportedProblems.has(problem)) return false;
    if (this.#reportedProblems.size >= MAX_REMEMBERED_PROBLEMS) this.#reportedProblems.clear();
    this.#reportedProblems.add(problem);
    return true;
  }
}

/** Parses a reply from one of shimmy's own runners, which always send valid JSON. */
export function readRunnerReply({ bytes }: RawReply): {
  result?: unknown;
  error?: { code: number; message: string; traceback?: string; data?: unknown };
} {
  return JSON.parse(Buffer.from(bytes).toString());
}

/** The error codes with which a runner asks the pool to act. Each is the first field of a short reply's error. */
export const RUNNER_SIGNALS = {
  /** The handler defines no healthcheck. */
  noHealthcheck: -32001,
  /** The runner has not started the call, and must be replaced. */
  retired: -32002,
} as const;

/** Whether a runner's reply has the given error code. A result, which may be large, is not parsed. */
export function hasErrorCode({ bytes }: RawReply, code: number): boolean {
  const start = Buffer.from(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, 80)).toString("latin1");
  return Number(/^\{"jsonrpc":"2\.0","id":\d+,"error":\{"code": ?(-\d+)/.exec(start)?.[1]) === code;
}
