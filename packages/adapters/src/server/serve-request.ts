import { ShimmyError } from "@shimmy/protocol";
import { byteLength } from "@shimmy/protocol/internal";
import type { Routes } from "../routes/host.ts";
import type { Connection } from "./connection.ts";
import type { MemoryBudget } from "./memory-budget.ts";
import { checkBodyFits, readBody, readBufferedBody } from "./read-body.ts";
import { isFlushed, sendResponse } from "./send-response.ts";
import { sendStream } from "./send-stream.ts";
import type { NodeRequest, NodeResponse, Timeouts } from "./types.ts";

/** What all of a server's requests share. */
export interface ServerContext {
  readonly routes: Routes;
  readonly maxBodyBytes: number;
  readonly budget: MemoryBudget;
  readonly timeouts: Timeouts;
  state: "open" | "keep-alive-disabled" | "closed";
}

interface RequestScope {
  readonly request: NodeRequest;
  readonly httpResponse: NodeResponse;
  /** Whether the client sent `Expect: 100-continue`. */
  readonly expectsContinue: boolean;
  readonly connection: Connection;
}

/** `awaiting-continue` means that the client asked for `100 Continue`, and the server has not sent it. */
type BodyState = "awaiting-continue" | "unread" | "read";

/**
 * Passes one of Node's requests to the router, and sends the HTTP response. Resolves when the response has
 * been sent and any background work for the request has finished.
 */
export async function serveRequest(
  server: ServerContext,
  { request, httpResponse, expectsContinue, connection }: RequestScope,
): Promise<void> {
  const { timeouts } = server;
  const { method = "", url = "/", headers } = request;
  const disconnectSignal = connection.signal;
  const reservation = server.budget.createReservation();
  const limits = { maxBytes: server.maxBodyBytes, reservation, timeouts };
  const contentLength = Number(headers["content-length"] ?? 0);
  let bodyState = (expectsContinue ? "awaiting-continue" : "unread") as BodyState;

  const routerResponse = await server.routes({
    method,
    path: url,
    header: (name) => headers[name]?.toString(),
    signal: disconnectSignal,
    canStream: true,
    async readBody() {
      if (server.state === "closed") throw new ShimmyError("UNAVAILABLE", "shimmy is stopping");
      checkBodyFits(limits, contentLength);
      if (bodyState === "awaiting-continue") {
        httpResponse.writeContinue();
        bodyState = "unread";
      }
      // Node emits a request just before it buffers the body bytes that arrived with the headers. Waiting for
      // one microtask lets `readBufferedBody` find them.
      await undefined;
      const body =
        readBufferedBody(request, contentLength, limits) ??
        (await readBody(request, contentLength, limits, disconnectSignal));
      bodyState = "read";
      return body;
    },
  });

  if (routerResponse.stream) {
    // The request body still counts against the memory budget, because the evaluation is still using it.
    await sendStream(httpResponse, routerResponse, routerResponse.stream, {
      reservation,
      timeouts,
      disconnectSignal,
    });
  } else {
    // From here on, the response body counts against the memory budget instead of the request body.
    reservation.release();
    if (!disconnectSignal.aborted) {
      // `awaiting-continue` counts as unread, because a client may send its body without waiting for
      // `100 Continue`.
      const hasUnreadBody = bodyState !== "read" && hasBody(request) && !request.readableEnded;
      const isLastBeforeShutdown = server.state !== "open" && connection.latestRequest === request;
      const closeConnection = bodyState === "awaiting-continue" || isLastBeforeShutdown;
      sendResponse(request, httpResponse, routerResponse, { timeouts, closeConnection, hasUnreadBody });
      reservation.add(byteLength(routerResponse.body));
    }
  }
  if (!isFlushed(httpResponse)) await connection.waitForClose(httpResponse);
  reservation.release();
  if (routerResponse.afterwards) await routerResponse.afterwards;
}

function hasBody(request: NodeRequest): boolean {
  // Only an HTTP/2 request has a `stream`.
  if ("stream" in request) return !request.stream.endAfterHeaders;
  return Number(request.headers["content-length"]) > 0 || "transfer-encoding" in request.headers;
}
