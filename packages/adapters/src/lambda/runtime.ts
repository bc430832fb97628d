import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { ShimmyError } from "@shimmy/protocol";
import type { Logger } from "@shimmy/protocol/internal";
import { MAX_TIMER_MS } from "@shimmy/protocol/internal";
import { bodyTooLarge } from "../routes/body.ts";
import type { HostResponse, Routes } from "../routes/host.ts";
import { type LambdaEvent, parseEvent, UnknownEventError } from "./events.ts";
import { buildReply } from "./replies.ts";
import { type Invocation, RuntimeApi } from "./runtime-api.ts";

/** The options of {@link serveLambda}. */
export interface LambdaOptions {
  /** Handles each request. Create it with `createRouter`. */
  readonly routes: Routes;
  /** The host and port of the Runtime API, from `AWS_LAMBDA_RUNTIME_API`. */
  readonly api: string;
  /** How many events may be handled at the same time. The default is 1. */
  readonly concurrency?: number;
  /** A request with a larger body gets a 413. */
  readonly maxBodyBytes: number;
  readonly log: Logger;
  /**
   * Called before each poll for the next event and before a snapshot, since Lambda may then freeze the
   * process. Use it to flush logs. The runtime stops waiting for the promise shortly before the latest
   * invocation's deadline. Until the first invocation, the deadline is `initDeadline`.
   */
  readonly beforeFreeze?: () => Promise<void>;
  /** When Lambda's init phase must be over, in milliseconds since the epoch. The default is no limit. */
  readonly initDeadline?: number;
  /**
   * Whether to use Lambda SnapStart, which starts new instances from a snapshot of an initialised one. If
   * true, the runtime asks for the snapshot before the first poll, and waits until the instance is restored.
   */
  readonly snapStart?: boolean;
  /** Abort this to stop polling. An event that is in progress gets a 503. */
  readonly stop: AbortSignal;
}

/**
 * A request times out this long before Lambda's deadline. That leaves time to post a 504, so the client gets
 * an explanation and Lambda does not reset the instance.
 */
const TIMEOUT_MARGIN_MS = 300;
/**
 * The runtime stops waiting for background work this long before Lambda's deadline, and polls for the next
 * event. This margin is smaller than `TIMEOUT_MARGIN_MS`, which leaves time to report a 504 to the request's
 * `callbackUrl` and to flush the log.
 */
const POLL_MARGIN_MS = 100;
/** How long `reportInitError` waits for the Runtime API. */
const INIT_ERROR_TIMEOUT_MS = 2000;

/**
 * Runs an AWS Lambda custom runtime: it polls the Runtime API and passes each event to the router. Resolves
 * when `stop` aborts, and rejects if the Runtime API fails.
 *
 * @example
 * const controller = new AbortController();
 * process.once("SIGTERM", () => controller.abort());
 * const api = process.env.AWS_LAMBDA_RUNTIME_API;
 * await serveLambda({ routes, api, maxBodyBytes: 2 ** 20, log, stop: controller.signal });
 */
export async function serveLambda(options: LambdaOptions): Promise<void> {
  // Every polling loop adds a listener to `stop`, so turn off Node's warning about too many listeners.
  setMaxListeners(0, options.stop);
  if (options.snapStart) await snapshotAndWaitForRestore(options);
  await Promise.all(Array.from({ length: options.concurrency ?? 1 }, () => pollUntilStopped(options)));
}

/**
 * Tells Lambda why the runtime cannot start. Lambda shows the error's type as `Runtime.<type>`. A failure to
 * send the report is ignored, because the process is about to exit anyway.
 *
 * @example
 * await reportInitError(process.env.AWS_LAMBDA_RUNTIME_API, "InvalidSetting", "no command was given");
 */
export async function reportInitError(address: string, type: string, message: string): Promise<void> {
  const api = new RuntimeApi(address);
  const signal = AbortSignal.timeout(INIT_ERROR_TIMEOUT_MS);
  await api.postError(undefined, `Runtime.${type}`, message, signal).catch(() => {});
  api.close();
}

/**
 * Asks for a SnapStart snapshot, and waits until the instance is restored. The request has its own
 * connection, so that a restored instance never polls on a connection from before the snapshot.
 */
async function snapshotAndWaitForRestore(options: LambdaOptions): Promise<void> {
  const { stop, log, initDeadline = Number.POSITIVE_INFINITY } = options;
  const api = new RuntimeApi(options.api);
  try {
    await waitWithinDeadline(initDeadline, options.beforeFreeze?.());
    const status = await api.waitForRestore(stop);
    if (status === 200) log.info({}, "restored from a snapshot");
    // A Lambda emulator does not support snapshots, but it can still deliver events.
    else log.warn({ status }, "Lambda refused to take a snapshot; continuing without one");
  } catch (error) {
    if (!stop.aborted) throw error;
  } finally {
    api.close();
  }
}

async function pollUntilStopped(options: LambdaOptions): Promise<void> {
  const { stop, log } = options;
  const api = new RuntimeApi(options.api);
  let deadline = options.initDeadline ?? Number.POSITIVE_INFINITY;
  try {
    while (!stop.aborted) {
      // An invocation lasts until the next poll, and Lambda resets an instance that polls after the deadline.
      await waitWithinDeadline(deadline, options.beforeFreeze?.());
      const invocation = await api.nextInvocation(stop);
      deadline = invocation.deadline;
      const status = await handleInvocation(api, invocation, options);
      if (status >= 400) log.warn({ ...logFieldsOf(invocation), status }, "Lambda did not accept the reply");
    }
  } catch (error) {
    if (!stop.aborted) throw error;
  } finally {
    api.close();
  }
}

/** Posts the reply or the error for one invocation. Resolves to the Runtime API's HTTP status. */
async function handleInvocation(
  api: RuntimeApi,
  invocation: Invocation,
  options: LambdaOptions,
): Promise<number> {
  try {
    const event = parseEvent(invocation.event);
    const routerResponse = await routeEvent(event, invocation, options);
    const status = await api.postReply(invocation, buildReply(event, routerResponse));
    // Lambda may freeze the process at the next poll, so background work must finish first.
    await waitWithinDeadline(invocation.deadline, routerResponse.afterwards);
    return status;
  } catch (error) {
    if (!(error instanceof UnknownEventError)) throw error;
    options.log.error(logFieldsOf(invocation), error.message);
    return api.postError(invocation, "Runtime.UnknownEvent", error.message);
  }
}

async function routeEvent(
  event: LambdaEvent,
  invocation: Invocation,
  { routes, maxBodyBytes, stop }: LambdaOptions,
): Promise<HostResponse> {
  // Let the event loop first process whatever happened while the process was frozen, such as a worker's exit.
  await sleep(0);
  const controller = new AbortController();
  const onStop = () => controller.abort(new ShimmyError("UNAVAILABLE", "shimmy is stopping"));
  const onDeadline = () =>
    controller.abort(new ShimmyError("TIMEOUT", "there was no result before Lambda's deadline"));
  const timer = setDeadlineTimer(invocation.deadline, TIMEOUT_MARGIN_MS, onDeadline);
  if (stop.aborted) onStop();
  else stop.addEventListener("abort", onStop);

  const routerResponse = await routes({
    ...event,
    id: invocation.requestId,
    logFields: logFieldsOf(invocation),
    awsTraceId: invocation.traceId,
    // `signal` prevents further calls to the evaluation function, and `deadline` aborts a running call. A
    // timeout or a stop must do both, so both fields get the same signal. The time of the deadline goes in
    // `endsAt`.
    signal: controller.signal,
    deadline: controller.signal,
    endsAt: invocation.deadline,
    async readBody() {
      const body = event.body();
      if (body.length > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
      return body;
    },
  });
  clearTimeout(timer);
  stop.removeEventListener("abort", onStop);
  return routerResponse;
}

/**
 * Schedules `callback` for `marginMs` before the deadline. No timer is set if the deadline is too far away
 * for `setTimeout`, or is NaN, which means that Lambda sent no deadline.
 */
function setDeadlineTimer(
  deadline: number,
  marginMs: number,
  callback: () => void,
): NodeJS.Timeout | undefined {
  const delayMs = deadline - marginMs - Date.now();
  return delayMs < MAX_TIMER_MS ? setTimeout(callback, Math.max(0, delayMs)) : undefined;
}

/** Waits for the work, but stops waiting while there is still time to poll before the deadline. */
async function waitWithinDeadline(deadline: number, work: Promise<unknown> | undefined): Promise<void> {
  if (!work) return;
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise<void>((resolve) => {
    timer = setDeadlineTimer(deadline, POLL_MARGIN_MS, resolve);
  });
  await Promise.race([work, timedOut]).finally(() => clearTimeout(timer));
}

function logFieldsOf({ requestId, traceId }: Invocation) {
  return { aws_request_id: requestId, trace_id: traceId };
}
