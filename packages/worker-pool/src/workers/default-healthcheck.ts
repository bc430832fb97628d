// The healthcheck of a handler that defines none. It runs the handler's unit tests in a process of their own,
// which belongs to no request, so the tests can neither change a worker's state nor be cut short by a timeout.
import { ShimmyError } from "@shimmy/protocol";
import { json, type RawReply, type RequestContext, type Session } from "@shimmy/protocol/internal";
import { withTimeout } from "../timer.ts";
import { hasErrorCode, RUNNER_SIGNALS, readRunnerReply } from "./preparation.ts";
import { RpcProcess, type RpcProcessOptions } from "./rpc-process.ts";

type Options = Pick<RpcProcessOptions, "config" | "openChannel">;

/** What a runner says about its handler's tests. `advice` explains how to make tests run. */
interface TestsDescription {
  readonly hasTestFiles: boolean;
  readonly advice: string;
}

interface Report {
  readonly tests_passed: boolean;
  readonly successes: readonly unknown[];
}

/** The tests' reply, or the error that ended their process. */
type Outcome = RawReply | Error;

/** The tests may call paid services, so the delay before running failed tests again doubles each time. */
const FIRST_RETRY_MS = 5000;
const MAX_RETRY_MS = 15 * 60_000;
/** Tests that hang are stopped after this time, unless a call may take even longer. */
const MAX_RUN_MS = 10 * 60_000;
const TESTS_REQUEST = { requestId: "unit-tests", signal: new AbortController().signal };
const EMPTY_REPLY = '{"result":{"tests_passed":true,"successes":[],"failures":[],"errors":[]}}';

export class DefaultHealthcheck {
  readonly #options: Options;
  #run: Promise<Outcome> | undefined;
  #process: RpcProcess | undefined;
  #isClosed = false;
  /** When the tests may run again. It is set once a client has been told that the latest run failed. */
  #retryAt = Number.POSITIVE_INFINITY;
  #retryMs = FIRST_RETRY_MS;

  constructor(options: Options) {
    this.#options = options;
  }

  /** A healthcheck goes to a worker first, which shows that the function starts and whether it has its own. */
  wrap(session: Session, context: RequestContext): Session {
    const healthcheck: Session["call"] = async (...args) => {
      const reply = await session.call(...args);
      if (!hasErrorCode(reply, RUNNER_SIGNALS.noHealthcheck)) return reply;
      // The worker can serve students while this request waits for the tests.
      session.close();
      return this.#waitForTests(readRunnerReply(reply).error?.data as TestsDescription, context);
    };
    return {
      call: (...args) => (args[0] === "healthcheck" ? healthcheck(...args) : session.call(...args)),
      close: () => session.close(),
    };
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#process?.stop();
  }

  kill(): void {
    this.#isClosed = true;
    this.#process?.kill();
  }

  async #waitForTests(tests: TestsDescription, { deadline }: RequestContext): Promise<RawReply> {
    if (!this.#run || performance.now() >= this.#retryAt) {
      this.#retryAt = Number.POSITIVE_INFINITY;
      this.#run = this.#runTests(tests).catch((error: Error) => error);
    }
    const outcome = await withTimeout(this.#options.config.sendTimeout, this.#run, deadline);
    if (!outcome) {
      const message = "the unit tests are still running, and a later healthcheck will report their result";
      throw new ShimmyError("TIMEOUT", message, { inconclusive: true });
    }
    if (!reportOf(outcome)?.tests_passed && this.#retryAt === Number.POSITIVE_INFINITY) {
      this.#retryAt = performance.now() + this.#retryMs;
      this.#retryMs = Math.min(2 * this.#retryMs, MAX_RETRY_MS);
    }
    if (outcome instanceof Error) throw outcome;
    // Parsing may modify a reply's bytes or transfer them to another thread, so each request gets a copy.
    return { bytes: new Uint8Array(outcome.bytes) };
  }

  async #runTests({ hasTestFiles, advice }: TestsDescription): Promise<RawReply> {
    const reply = hasTestFiles ? await this.#callNewProcess() : { bytes: Buffer.from(EMPTY_REPLY) };
    const report = reportOf(reply);
    if (report?.tests_passed && report.successes.length === 0) {
      const message = `the healthcheck passes, but no test ran. ${advice}`;
      this.#options.config.emit({ type: "notice", code: "NO_TESTS", message });
    }
    return reply;
  }

  async #callNewProcess(): Promise<RawReply> {
    if (this.#isClosed) throw new ShimmyError("UNAVAILABLE", "shimmy is stopping");
    // The runner imports the handler as part of running the tests, so the process needs no preparation.
    const process = new RpcProcess(this.#options);
    this.#process = process;
    try {
      await process.start();
      const call = { method: "shimmy/run-tests", payload: [json.from({})], request: TESTS_REQUEST };
      const reply = await process.call(call, Math.max(this.#options.config.sendTimeout, MAX_RUN_MS));
      if (!reply)
        throw new ShimmyError("FUNCTION_CRASHED", "the process for the unit tests exited before it ran them");
      return reply;
    } finally {
      // Threads that the tests have left running would delay a graceful exit.
      process.kill();
      await process.stop();
    }
  }
}

function reportOf(outcome: Outcome): Report | undefined {
  return outcome instanceof Error ? undefined : (readRunnerReply(outcome).result as Report | undefined);
}
