import { byteLength, ShimmyError } from "@shimmy/protocol";
import type { Routes } from "../routes/exchange.ts";
import type { Line } from "./line.ts";
import type { MemoryBudget } from "./memory-budget.ts";
import { checkRoom, readBody, takeWhole } from "./read-body.ts";
import { hasLeft, sendResponse } from "./send-response.ts";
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

interface Visit {
  readonly request: NodeRequest;
  readonly response: NodeResponse;
  /** Whether the client sends its body only after `100 Continue`. */
  readonly awaitsContinue: boolean;
  readonly line: Line;
}

/** Turns one of Node's requests into the routes' request, and their answer into Node's response. */
export async function serveRequest(
  site: Site,
  { request, response, awaitsContinue, line }: Visit,
): Promise<void> {
  const { patience } = site;
  const { method = "", url = "/", headers } = request;
  const hungUp = line.closed;
  const share = site.budget.share();
  const limits = { maxBytes: site.maxBodyBytes, share, patience };
  const declaredBytes = Number(headers["content-length"] ?? 0);
  let withheld = awaitsContinue;
  let wasRead = false;
  const answer = await site.routes({
    method,
    path: url,
    header: (name) => headers[name]?.toString(),
    signal: hungUp,
    canStream: true,
    async readBody() {
      if (site.phase === "closed") throw new ShimmyError("UNAVAILABLE", "shimmy is stopping");
      checkRoom(limits, declaredBytes);
      if (withheld) response.writeContinue();
      withheld = false;
      // Node announces a request just before it hands over the bytes that came with the headers.
      await undefined;
      const body =
        takeWhole(request, declaredBytes, limits) ?? (await readBody(request, declaredBytes, limits, hungUp));
      wasRead = true;
      return body;
    },
  });
  // The request's body is in use until the work is done.
  if (answer.stream) await sendStream(response, answer, answer.stream, { share, patience, hungUp });
  else share.release();

  if (!answer.stream && !hungUp.aborted) {
    // A client that sent `Expect` need not wait, so even a body that was not asked for may be on its way.
    const bodyPending = !wasRead && hasBody(request) && !request.readableEnded;
    const last = withheld || (site.phase !== "open" && line.newest === request);
    sendResponse(request, response, answer, { patience, last, bodyPending });
    share.take(byteLength(answer.body));
  }
  if (!hasLeft(response)) await line.endOf(response);
  share.release();
  if (answer.afterwards) await answer.afterwards;
}

function hasBody(request: NodeRequest): boolean {
  if ("stream" in request) return !request.stream.endAfterHeaders;
  return Number(request.headers["content-length"]) > 0 || "transfer-encoding" in request.headers;
}
