import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { type Logger, ShimmyError } from "@shimmy/protocol";
import { bodyTooLarge } from "../routes/body.ts";
import type { Routes } from "../routes/exchange.ts";
import { LONGEST_TIMER_MS } from "../timer-limit.ts";
import { type LambdaEvent, readEvent, UnknownEvent } from "./events.ts";
import { replyTo } from "./replies.ts";
import { type Invocation, RuntimeApi } from "./runtime-api.ts";

export interface LambdaOptions {
  readonly routes: Routes;
  /** The host and port in `AWS_LAMBDA_RUNTIME_API`. */
  readonly api: string;
  /** How many events are taken at once. */
  readonly concurrency?: number;
  readonly maxBodyBytes: number;
  readonly log: Logger;
  /**
   * Called before each poll and before a snapshot, after which Lambda may freeze the process. It is awaited
   * until shortly before the last invocation's deadline, or before `initDeadline` if there has been none.
   */
  readonly beforeFreeze?: () => Promise<void>;
  /** When the init phase must be over, in milliseconds since the epoch. The default is no limit. */
  readonly initDeadline?: number;
  /** Whether to ask for a SnapStart snapshot, and wait to be restored, before the first poll. */
  readonly snapStart?: boolean;
  /** Ends the polls. An event that is under way gets a 503. */
  readonly stop: AbortSignal;
}

/** Time to post a 504, so that the caller gets a reason and Lambda keeps the instance. */
const DEADLINE_MARGIN_MS = 300;
/** Time to poll again. The time between the two margins is for reporting a 504 to callbacks and the log. */
const POLL_MARGIN_MS = 100;
const INIT_ERROR_MS = 2000;

/** Answers events until `stop` aborts. Rejects if the Runtime API fails. */
export async function serveLambda(options: LambdaOptions): Promise<void> {
  // Every loop listens for it.
  setMaxListeners(0, options.stop);
  if (options.snapStart) await snapshot(options);
  await Promise.all(Array.from({ length: options.concurrency ?? 1 }, () => poll(options)));
}

/** Tells Lambda why the runtime cannot start. It never rejects, since the process is about to exit. */
export async function reportInitError(address: string, type: string, message: string): Promise<void> {
  const api = new RuntimeApi(address);
  await api.fail(undefined, `Runtime.${type}`, message, AbortSignal.timeout(INIT_ERROR_MS)).catch(() => {});
  api.close();
}

/** Resolves in each copy that Lambda restores. It has its own connection, so that no copy polls on an old one. */
async function snapshot(options: LambdaOptions): Promise<void> {
  const { stop, log, initDeadline = Number.POSITIVE_INFINITY } = options;
  const api = new RuntimeApi(options.api);
  try {
    await beforeDeadline(initDeadline, options.beforeFreeze?.());
    const status = await api.waitForRestore(stop);
    if (status === 200) log.info({}, "restored from a snapshot");
    // An emulator has no snapshots, but it still has events.
    else log.warn({ status }, "Lambda refused to take a snapshot; continuing without one");
  } catch (error) {
    if (!stop.aborted) throw error;
  } finally {
    api.close();
  }
}

async function poll(options: LambdaOptions): Promise<void> {
  const { stop, log } = options;
  const api = new RuntimeApi(options.api);
  let deadline = options.initDeadline ?? Number.POSITIVE_INFINITY;
  try {
    while (!stop.aborted) {
      // Lambda's clock runs until the next poll, and it resets an instance that polls late.
      await beforeDeadline(deadline, options.beforeFreeze?.());
      const invocation = await api.next(stop);
      deadline = invocation.deadline;
      const status = await answer(api, invocation, options);
      if (status >= 400) log.warn({ ...idsOf(invocation), status }, "Lambda did not take the reply");
    }
  } catch (error) {
    if (!stop.aborted) throw error;
  } finally {
    api.close();
  }
}

async function answer(api: RuntimeApi, invocation: Invocation, options: LambdaOptions): Promise<number> {
  try {
    const event = readEvent(invocation.event);
    const response = await route(event, invocation, options);
    const status = await api.respond(invocation, replyTo(event, response));
    // The next poll may freeze whatever work is left.
    await beforeDeadline(invocation.deadline, response.afterwards);
    return status;
  } catch (error) {
    if (!(error instanceof UnknownEvent)) throw error;
    options.log.error(idsOf(invocation), error.message);
    return api.fail(invocation, "Runtime.UnknownEvent", error.message);
  }
}

async function route(
  event: LambdaEvent,
  invocation: Invocation,
  { routes, maxBodyBytes, stop }: LambdaOptions,
) {
  // What happened during a freeze, such as a worker's death, is heard of before this event can meet it.
  await sleep(0);
  const end = new AbortController();
  const onStop = () => end.abort(new ShimmyError("UNAVAILABLE", "shimmy is stopping"));
  const onDeadline = () =>
    end.abort(new ShimmyError("TIMEOUT", "there was no result before Lambda's deadline"));
  const timer = atDeadline(invocation.deadline, DEADLINE_MARGIN_MS, onDeadline);
  stop.addEventListener("abort", onStop);

  const response = await routes({
    ...event,
    id: invocation.requestId,
    logFields: idsOf(invocation),
    awsTraceId: invocation.traceId,
    signal: end.signal,
    deadline: end.signal,
    endsAt: invocation.deadline,
    async readBody() {
      const body = event.body();
      if (body.length > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
      return body;
    },
  });
  clearTimeout(timer);
  stop.removeEventListener("abort", onStop);
  return response;
}

function atDeadline(deadline: number, marginMs: number, action: () => void): NodeJS.Timeout | undefined {
  const timeLeft = deadline - marginMs - Date.now();
  return timeLeft < LONGEST_TIMER_MS ? setTimeout(action, Math.max(0, timeLeft)) : undefined;
}

/** Waits for the work, but stops waiting while there is still time to poll before the deadline. */
async function beforeDeadline(deadline: number, work: Promise<unknown> | undefined): Promise<void> {
  if (!work) return;
  let timer: NodeJS.Timeout | undefined;
  const outOfTime = new Promise<void>((resolve) => {
    timer = atDeadline(deadline, POLL_MARGIN_MS, resolve);
  });
  await Promise.race([work, outOfTime]).finally(() => clearTimeout(timer));
}

function idsOf({ requestId, traceId }: Invocation) {
  return { aws_request_id: requestId, trace_id: traceId };
}
