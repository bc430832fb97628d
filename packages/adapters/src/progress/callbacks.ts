import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import type { Method } from "@shimmy/protocol";
import { byteLength, type JsonChunks, type Logger, MAX_TIMER_MS } from "@shimmy/protocol/internal";
import { callbackBody } from "@shimmy/protocol/mued";
import { AddressGuard, BlockedUrlError, type DnsResolver } from "./address-guard.ts";
import type { ProgressOptions } from "./options.ts";
import type { ProgressSink } from "./reporter.ts";

/**
 * The limit on the total size of queued steps (progress updates), across all requests. A request's last step
 * carries the result, so that step is dropped only when the queued steps exceed the whole limit. Other steps
 * are dropped when the queued steps exceed half the limit.
 */
const MAX_QUEUED_BYTES = 32 * 2 ** 20;
/**
 * Each step counts this much on top of its body. `MAX_QUEUED_BYTES` therefore also limits the number of
 * steps, and so the number of open connections.
 */
const STEP_OVERHEAD_BYTES = 8192;
/**
 * The sender estimates whether a POST can finish before the request's deadline. It assumes that a POST takes
 * `callbackTimeout` or this long, whichever is shorter.
 */
const MAX_ASSUMED_POST_MS = 5000;

/**
 * Posts each request's progress steps to its `callbackUrl`, in order. A failure is logged, and not retried.
 */
export class CallbackSender {
  readonly #guard: AddressGuard;
  readonly #timeoutMs: number;
  readonly #log: Logger;
  #queuedBytes = 0;

  constructor(options: ProgressOptions, log: Logger, resolver?: DnsResolver) {
    this.#guard = new AddressGuard(options, resolver);
    this.#timeoutMs = Math.min(Math.ceil(options.callbackTimeout), MAX_TIMER_MS);
    this.#log = log;
  }

  /**
   * Creates the sink that posts one request's steps, or returns undefined if `AddressGuard` refuses the URL.
   * `deadline` is when AWS Lambda may freeze the process, in milliseconds since the epoch.
   */
  createSink(
    callbackUrl: string,
    method: Method,
    requestId: string,
    deadline = Number.POSITIVE_INFINITY,
  ): ProgressSink | undefined {
    const warnOnce = this.#createWarner(requestId);
    let url: URL;
    try {
      url = this.#guard.checkUrl(callbackUrl);
    } catch (error) {
      warnOnce(error as Error);
      return undefined;
    }

    let receiverState: "reachable" | "unreachable" | "blocked" = "reachable";
    let isLastStepQueued = false;
    const deliver = async (body: JsonChunks, isLast: boolean) => {
      if (receiverState === "blocked") return;
      // Once the last step is queued, earlier steps must not hold it up. They are skipped if the receiver is
      // unreachable, or if there may not be time to post both this step and the last step.
      const isDeadlineNear = deadline - Date.now() < 2 * Math.min(this.#timeoutMs, MAX_ASSUMED_POST_MS);
      if (isLastStepQueued && !isLast && (receiverState === "unreachable" || isDeadlineNear)) return;
      try {
        const status = await this.#post(url, body, requestId);
        receiverState = "reachable";
        if (status >= 300) warnOnce(new Error(`${url.host} responded with status ${status}`));
      } catch (error) {
        receiverState = error instanceof BlockedUrlError ? "blocked" : "unreachable";
        warnOnce(error as Error);
      }
    };

    let queue = Promise.resolve();
    let onLastStep = () => {};
    const lastStepQueued = new Promise<void>((resolve) => {
      onLastStep = resolve;
    });
    return {
      // `queue` is reassigned for each step, so it is read only after the last step has been added.
      delivered: lastStepQueued.then(() => queue),
      send: (step) => {
        const isLast = step.outcome !== undefined;
        isLastStepQueued = isLast;
        if (isLast) onLastStep();
        if (this.#queuedBytes > (isLast ? MAX_QUEUED_BYTES : MAX_QUEUED_BYTES / 2)) {
          warnOnce(new Error("too many callbacks are queued"));
          return;
        }
        const body = callbackBody(step, method, requestId);
        const size = byteLength(body) + STEP_OVERHEAD_BYTES;
        this.#queuedBytes += size;
        queue = queue.then(async () => {
          await deliver(body, isLast);
          this.#queuedBytes -= size;
        });
      },
    };
  }

  /**
   * Returns a function that logs only a request's first failed callback. The full URL is never logged,
   * because it may contain a secret.
   */
  #createWarner(requestId: string): (error: Error) => void {
    let hasWarned = false;
    return (error) => {
      if (hasWarned) return;
      hasWarned = true;
      if (error instanceof BlockedUrlError) {
        this.#log.warn(
          { request_id: requestId, option: error.option },
          `a callback is refused: ${error.message}`,
        );
      } else {
        this.#log.warn({ request_id: requestId }, `a callback was not delivered: ${error.message}`);
      }
    };
  }

  /** Resolves to the HTTP status. Redirects are not followed, and the response body is not read. */
  #post(url: URL, body: JsonChunks, requestId: string): Promise<number> {
    return new Promise((resolve, reject) => {
      const headers = {
        "Content-Type": "application/json",
        "Content-Length": byteLength(body),
        "X-Request-Id": requestId,
      };
      const send = url.protocol === "https:" ? httpsRequest : httpRequest;
      const request = send(url, { method: "POST", headers, agent: false, lookup: this.#guard.lookup });
      const timer = setTimeout(
        () => request.destroy(new Error(`${url.host} did not respond in time`)),
        this.#timeoutMs,
      );
      request.on("error", reject).once("close", () => {
        clearTimeout(timer);
        reject(new Error(`${url.host} closed the connection`));
      });
      request.once("response", ({ statusCode }) => {
        resolve(statusCode ?? 0);
        request.destroy();
      });
      for (const chunk of body) request.write(chunk);
      request.end();
    });
  }
}
