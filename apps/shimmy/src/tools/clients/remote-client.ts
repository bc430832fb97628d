// Implements `--url`, which sends requests to a deployed function.
import { setTimeout as sleep } from "node:timers/promises";
import { ShimmyError } from "@shimmy/protocol";
import { MAX_TIMER_MS, replyTooLargeError } from "@shimmy/protocol/internal";
import { SetupError } from "@shimmy/worker-pool";
import pLimit from "p-limit";
import { EnvHttpProxyAgent, request as sendHttp } from "undici";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { errorReply, type FunctionClient, type LocalReply, type LocalRequest } from "../local-client.ts";
import { type HttpReply, readRemoteReply } from "./remote-reply.ts";

/** The waits before each further attempt, unless the server names its own in `Retry-After`. */
const RETRY_DELAYS_MS = [250, 500, 1000, 2000];
const MAX_RETRY_AFTER_MS = 120_000;
/** Without this limit, a deployment that is down would cost every row of a large file all its retries. */
const MAX_REFUSALS_IN_A_ROW = 20;
const BUSY_STATUSES = [429, 503];
const ADVICE_BY_FATAL_STATUS: Record<number, string | undefined> = {
  401: "check the key in AUTH_KEY",
  403: "check the key in AUTH_KEY, and the URL",
  404: "check the URL",
};

/** The connection failed before the request was sent, so the request can safely be sent again. */
class NotSentError extends Error {}

/** `send` rejects with a `SetupError` if no request can succeed. Every later call then rejects with it too. */
export function createRemoteClient(address: string, settings: Settings): FunctionClient {
  const url = parseUrl(address);
  // The query may hold a secret.
  const name = url.origin + url.pathname;
  // The request's own signal is the only timeout. Many proxies refuse to open a tunnel for plain HTTP.
  const dispatcher = new EnvHttpProxyAgent({ headersTimeout: 0, bodyTimeout: 0, proxyTunnel: false });
  const limit = pLimit(settings["max-workers"]);
  const stopped = new AbortController();
  let refusalsInARow = 0;

  function stop(problem: string, cause?: unknown): never {
    stopped.abort(new SetupError(`${name} ${problem}`, { cause }));
    throw stopped.signal.reason;
  }

  async function post({ command = "eval", body }: LocalRequest): Promise<HttpReply> {
    const timeoutMs = settings["worker-send-timeout"];
    const timeout = AbortSignal.timeout(Math.min(Math.ceil(timeoutMs), MAX_TIMER_MS));
    const key = settings["auth-key"];
    let wasSent = false;
    try {
      const reply = await sendHttp(url, {
        dispatcher,
        method: "POST",
        signal: AbortSignal.any([timeout, stopped.signal]),
        headers: {
          command,
          "content-type": "application/json",
          "content-length": String(body.length),
          ...(key && { "api-key": key }),
        },
        // undici reads a generator only once it has a connection.
        body: (function* () {
          wasSent = true;
          yield body;
        })() as never,
      });
      const bytes = await readBody(reply.body, settings["max-message-size"]);
      return { status: reply.statusCode, headers: reply.headers, bytes };
    } catch (cause) {
      stopped.signal.throwIfAborted();
      if (cause instanceof ShimmyError) throw cause;
      const { message, code } = cause as NodeJS.ErrnoException;
      if (!wasSent && timeout.aborted) stop("cannot be reached: there was no connection in time", cause);
      if (!wasSent) throw new NotSentError(message || code, { cause });
      throw timeout.aborted
        ? new ShimmyError(
            "TIMEOUT",
            `there was no whole reply within ${timeoutMs / 1000}s (--worker-send-timeout)`,
          )
        : new ShimmyError("UNAVAILABLE", `the connection failed during the request: ${message || code}`);
    }
  }

  async function sendWithRetries(request: LocalRequest): Promise<LocalReply> {
    for (let attempt = 0; ; attempt++) {
      stopped.signal.throwIfAborted();
      let delayMs = RETRY_DELAYS_MS[attempt];
      try {
        const reply = await post(request);
        const advice = ADVICE_BY_FATAL_STATUS[reply.status];
        if (advice) stop(`replied with the status ${reply.status}; ${advice}`);
        const isBusy = BUSY_STATUSES.includes(reply.status);
        if (delayMs !== undefined) delayMs = retryAfterMs(reply) ?? delayMs;
        if (!isBusy || delayMs === undefined || delayMs > MAX_RETRY_AFTER_MS) {
          refusalsInARow = isBusy ? refusalsInARow + 1 : 0;
          if (refusalsInARow > MAX_REFUSALS_IN_A_ROW) stop(`keeps replying with the status ${reply.status}`);
          return readRemoteReply(request, reply);
        }
      } catch (error) {
        if (error instanceof ShimmyError) return errorReply(error);
        if (!(error instanceof NotSentError)) throw error;
        if (delayMs === undefined) stop(`cannot be reached: ${error.message}`, error);
      }
      await sleep(delayMs, undefined, { signal: stopped.signal }).catch(() => {});
    }
  }

  return {
    started: async () => true,
    send: (request) => limit(() => sendWithRetries(request)),
    async close() {
      stopped.abort(new SetupError("the run has ended"));
      await dispatcher.destroy();
    },
  };
}

function parseUrl(address: string): URL {
  const url = new URL(address);
  if (url.username || url.password)
    throw new UsageError("--url cannot hold a user name or a password; put the key in AUTH_KEY");
  if (/\/evaluate\/?$/.test(url.pathname))
    throw new UsageError("--url names the function's commands, so leave out /evaluate");
  return url;
}

async function readBody(body: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw replyTooLargeError(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The header holds a number of seconds, or a date. */
function retryAfterMs({ headers }: HttpReply): number | undefined {
  const value = String(headers["retry-after"] ?? "").trim();
  const ms = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}
