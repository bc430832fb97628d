import { byteLength, ShimmyError } from "@shimmy/protocol";
import type { Routes } from "../routes/exchange.ts";
import type { MemoryBudget } from "./memory-budget.ts";
import { checkRoom, readBody } from "./read-body.ts";
import { sendResponse } from "./send-response.ts";
import { sendStream } from "./send-stream.ts";
import type { NodeRequest, NodeResponse, Patience } from "./types.ts";

/** What all of a server's requests share. */
export interface Site {
  readonly routes: Routes;
  readonly maxBodyBytes: number;
  readonly budget: MemoryBudget;
  readonly patience: Patience;
  phase: "open" | "discouraging" | "closed";
}

export interface Visit {
  readonly request: NodeRequest;
  readonly response: NodeResponse;
  /** Whether the client sends its body only after `100 Continue`. */
  readonly awaitsContinue: boolean;
  /** Resolves when the response has been sent, or can no longer be. */
  readonly ended: Promise<void>;
  /** Whether a later request has arrived on the same HTTP/1.1 connection. */
  isFollowed(): boolean;
}

/** Turns one of Node's requests into the routes' request, and their answer into Node's response. */
export async function serveRequest(
  site: Site,
  { request, response, awaitsContinue, ended, isFollowed }: Visit,
): Promise<void> {
  const { patience } = site;
  const { method = "", url = "/", headers } = request;
  const hangUp = new AbortController();
  let answered = false;
  void ended.then(() => answered || hangUp.abort());

  const share = site.budget.share();
  const limits = { maxBytes: site.maxBodyBytes, share, patience };
  const declaredBytes = Number(headers["content-length"] ?? 0);
  let withheld = awaitsContinue;
  const answer = await site.routes({
    method,
    path: url,
    header: (name) => headers[name]?.toString(),
    signal: hangUp.signal,
    canStream: true,
    async readBody() {
      if (site.phase === "closed") throw new ShimmyError("UNAVAILABLE", "shimmy is stopping");
      checkRoom(limits, declaredBytes);
      if (withheld) response.writeContinue();
      withheld = false;
      return readBody(request, declaredBytes, limits, hangUp.signal);
    },
  });
  // The request's body is in use, and a hang-up matters, until the work is done.
  if (answer.stream)
    await sendStream(response, answer, answer.stream, { share, patience, hungUp: hangUp.signal });
  else share.release();
  answered = true;

  if (!answer.stream && !hangUp.signal.aborted) {
    // A client that sent `Expect` need not wait, so even a body that was not asked for may be on its way.
    const bodyPending = hasBody(request) && !request.readableEnded;
    const last = withheld || (site.phase !== "open" && !isFollowed());
    sendResponse(request, response, answer, { patience, last, bodyPending });
    share.take(byteLength(answer.body));
  }
  await ended;
  share.release();
  await answer.afterwards;
}

function hasBody(request: NodeRequest): boolean {
  if ("stream" in request) return !request.stream.endAfterHeaders;
  return Number(request.headers["content-length"]) > 0 || "transfer-encoding" in request.headers;
}
