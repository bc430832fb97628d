import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { byteLength, type JsonPieces, type Logger, type Method } from "@shimmy/protocol";
import { callbackBody } from "@shimmy/protocol/mued";
import { LONGEST_TIMER_MS } from "../timer-limit.ts";
import { AddressGuard, Refusal, type Resolve } from "./address-guard.ts";
import type { ProgressOptions } from "./options.ts";
import type { Audience } from "./progress.ts";

/** For the steps that wait, of all requests together. Half is kept for last steps, which matter most. */
const MOST_WAITING_BYTES = 32 * 2 ** 20;
/** What a step is charged beside its body, which bounds the connections too. */
const COST_OF_A_STEP = 8192;
/** The time kept for one post, however long its timeout. */
const LONGEST_RESERVE_MS = 5000;

/** Posts each request's steps to its `callbackUrl`, one after another. A failure is only logged. */
export class Callbacks {
  readonly #guard: AddressGuard;
  readonly #timeout: number;
  readonly #log: Logger;
  #waitingBytes = 0;

  constructor(options: ProgressOptions, log: Logger, resolve?: Resolve) {
    this.#guard = new AddressGuard(options, resolve);
    this.#timeout = Math.min(Math.ceil(options.callbackTimeout), LONGEST_TIMER_MS);
    this.#log = log;
  }

  /** Undefined if the URL is refused. */
  open(
    text: string,
    method: Method,
    requestId: string,
    endsAt = Number.POSITIVE_INFINITY,
  ): Audience | undefined {
    // Once, and never with the URL, which may hold a secret.
    let warned = false;
    const warn = ({ message }: Error, what = "was not delivered") => {
      if (!warned) this.#log.warn({ request_id: requestId }, `a callback ${what}: ${message}`);
      warned = true;
    };
    let url: URL;
    try {
      url = this.#guard.check(text);
    } catch (error) {
      warn(error as Error, "is refused");
      return undefined;
    }

    let receiver: "well" | "unreachable" | "refused" = "well";
    let hasEnded = false;
    const deliver = async (body: JsonPieces, isLast: boolean) => {
      // A result does not wait behind steps that would each run out of time, or use up the host's.
      const mustHurry =
        receiver === "unreachable" || endsAt - Date.now() < 2 * Math.min(this.#timeout, LONGEST_RESERVE_MS);
      if (receiver === "refused" || (mustHurry && hasEnded && !isLast)) return;
      try {
        const status = await this.#post(url, body, requestId);
        receiver = "well";
        if (status >= 300) warn(new Error(`${url.host} answered ${status}`));
      } catch (error) {
        receiver = error instanceof Refusal ? "refused" : "unreachable";
        warn(error as Error, error instanceof Refusal ? "is refused" : undefined);
      }
    };

    let queue = Promise.resolve();
    let onEnd = () => {};
    const ended = new Promise<void>((resolve) => {
      onEnd = resolve;
    });
    return {
      delivered: ended.then(() => queue),
      send: (step) => {
        const isLast = step.outcome !== undefined;
        hasEnded = isLast;
        if (isLast) onEnd();
        if (this.#waitingBytes > MOST_WAITING_BYTES / (isLast ? 1 : 2))
          return warn(new Error("too many are waiting"));
        const body = callbackBody(step, method, requestId);
        const cost = byteLength(body) + COST_OF_A_STEP;
        this.#waitingBytes += cost;
        queue = queue.then(async () => {
          await deliver(body, isLast);
          this.#waitingBytes -= cost;
        });
      },
    };
  }

  /** Resolves to the status. A redirect is not followed, and the response's body is not read. */
  #post(url: URL, body: JsonPieces, requestId: string): Promise<number> {
    return new Promise((resolve, reject) => {
      const headers = {
        "Content-Type": "application/json",
        "Content-Length": byteLength(body),
        "X-Request-Id": requestId,
      };
      const send = url.protocol === "https:" ? secureRequest : plainRequest;
      const request = send(url, { method: "POST", headers, agent: false, lookup: this.#guard.lookup });
      const timer = setTimeout(
        () => request.destroy(new Error(`${url.host} did not answer in time`)),
        this.#timeout,
      );
      request.on("error", reject).once("close", () => {
        clearTimeout(timer);
        reject(new Error(`${url.host} closed the connection`));
      });
      request.once("response", (response) => {
        resolve(response.statusCode ?? 0);
        request.destroy();
      });
      for (const piece of body) request.write(piece);
      request.end();
    });
  }
}
