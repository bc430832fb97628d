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
  /** Awaited before each poll, after which Lambda may freeze the process. */
  readonly beforeFreeze?: () => Promise<void>;
  /** Ends the polls. An event that is under way gets a 503. */
  readonly stop: AbortSignal;
}

/** Time to post a 504, so that the caller gets a reason and Lambda keeps the instance. */
const DEADLINE_MARGIN_MS = 300;
/** Time to poll again. What lies between the two is for the callback that tells of a 504. */
const POLL_MARGIN_MS = 50;
const INIT_ERROR_MS = 2000;

/** Answers events until `stop` aborts. Rejects if the Runtime API fails. */
export async function serveLambda(options: LambdaOptions): Promise<void> {
  // Every loop listens for it.
  setMaxListeners(0, options.stop);
  await Promise.all(Array.from({ length: options.concurrency ?? 1 }, () => poll(options)));
}

/** Tells Lambda why the runtime cannot start. It never rejects, since the process is about to exit. */
export async function reportInitError(address: string, type: string, message: string): Promise<void> {
  const api = new RuntimeApi(address);
  await api.fail(undefined, `Runtime.${type}`, message, AbortSignal.timeout(INIT_ERROR_MS)).catch(() => {});
  api.close();
}

async function poll(options: LambdaOptions): Promise<void> {
  const { stop, log } = options;
  const api = new RuntimeApi(options.api);
  try {
    while (!stop.aborted) {
      await options.beforeFreeze?.();
      const invocation = await api.next(stop);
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
    // Lambda's clock runs until the next poll, and that poll may freeze what is left.
    if (response.afterwards) await beforeDeadline(invocation, response.afterwards);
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
  const timer = atDeadline(invocation, DEADLINE_MARGIN_MS, onDeadline);
  stop.addEventListener("abort", onStop);

  const response = await routes({
    ...event,
    id: invocation.requestId,
    logFields: idsOf(invocation),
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

function atDeadline(
  { deadline }: Invocation,
  marginMs: number,
  action: () => void,
): NodeJS.Timeout | undefined {
  const timeLeft = deadline - marginMs - Date.now();
  return timeLeft < LONGEST_TIMER_MS ? setTimeout(action, Math.max(0, timeLeft)) : undefined;
}

function beforeDeadline(invocation: Invocation, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = atDeadline(invocation, POLL_MARGIN_MS, resolve);
    void work.then(() => resolve(clearTimeout(timer)));
  });
}

function idsOf({ requestId, traceId }: Invocation) {
  return { aws_request_id: requestId, trace_id: traceId };
}
