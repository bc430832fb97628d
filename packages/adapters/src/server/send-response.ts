import { ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import { byteLength } from "@shimmy/protocol/internal";
import type { HostResponse } from "../routes/host.ts";
import type { NodeRequest, NodeResponse, Timeouts } from "./types.ts";

/** Below this size, concatenating a body's buffers is cheaper than writing each one. */
const CONCAT_THRESHOLD_BYTES = 64 * 1024;

interface SendOptions {
  readonly timeouts: Timeouts;
  /** Whether to send `Connection: close` to an HTTP/1.1 client. */
  readonly closeConnection: boolean;
  /** Whether the client may still be sending a request body that the route did not read. */
  readonly hasUnreadBody: boolean;
}

/** Sends a response whose whole body is already known. For a streaming response, see `sendStream`. */
export function sendResponse(
  request: NodeRequest,
  httpResponse: NodeResponse,
  { status, headers, body }: HostResponse,
  { timeouts, closeConnection, hasUnreadBody }: SendOptions,
): void {
  const length = byteLength(body);
  const isHttp1 = httpResponse instanceof ServerResponse;
  headers["Content-Length"] = String(length);
  if (isHttp1 && closeConnection) headers.Connection = "close";
  httpResponse.writeHead(status, headers);

  // TypeScript cannot call `write` on the union of the HTTP/1.1 and HTTP/2 response types.
  const writable: Writable = httpResponse;
  // A small body is converted to a string, because Node sends a string in the same write as the headers.
  // Latin-1 preserves every byte.
  const chunks = length < CONCAT_THRESHOLD_BYTES ? [Buffer.concat(body, length).toString("latin1")] : body;

  if (hasUnreadBody) {
    // Discard the rest of the request body, but only for a limited time.
    const timer = setTimeout(disconnectSlowClient, timeouts.stall, writable);
    writable.once("close", () => clearTimeout(timer));
    request.once("end", () => clearTimeout(timer)).resume();
  }
  if (hasUnreadBody && isHttp1) {
    // Ending the response may close the socket. Closing a socket with unread data resets the connection, and
    // the client would lose this response. So the response ends only after the request does.
    for (const chunk of chunks) writable.write(chunk, "latin1");
    request.once("end", () => endWithTimeouts(httpResponse, timeouts));
  } else {
    for (const chunk of chunks.slice(0, -1)) writable.write(chunk, "latin1");
    endWithTimeouts(httpResponse, timeouts, chunks.at(-1));
  }
}

/** Ends a response, and disconnects a client that stops reading or reads too slowly. */
export function endWithTimeouts(
  httpResponse: NodeResponse,
  timeouts: Timeouts,
  lastChunk?: Uint8Array | string,
): void {
  const writable: Writable = httpResponse;
  writable.end(lastChunk, "latin1");
  if (isFlushed(httpResponse)) return;
  httpResponse.setTimeout(timeouts.stall, () => disconnectSlowClient(writable));
  limitTotalTime(httpResponse, timeouts);
  // With HTTP/1.1, the stall timeout is set on the socket, which later requests share. If the timeout were
  // not cleared, it would disconnect a client that is only waiting for the response to a pipelined request.
  if (httpResponse instanceof ServerResponse) {
    httpResponse.prependOnceListener("finish", () => httpResponse.setTimeout(0));
  }
}

/**
 * Limits how long the client may take to read the rest of the response. `timeouts.stall` is not enough,
 * because a client that reads a little at a time never stalls.
 */
function limitTotalTime(httpResponse: NodeResponse, timeouts: Timeouts): void {
  const writable: Writable = httpResponse;
  const startTimer = () => {
    const timer = setTimeout(disconnectSlowClient, timeouts.body, writable).unref();
    writable.once("close", () => clearTimeout(timer));
  };
  // A pipelined response gets the socket only when the responses before it have been sent.
  if (httpResponse instanceof ServerResponse && !httpResponse.socket) httpResponse.once("socket", startTimer);
  else startTimer();
}

/**
 * Whether all of an HTTP/1.1 response has been passed to the kernel. For most responses, that happens in
 * `end()`. The result is always false for HTTP/2.
 */
export function isFlushed(httpResponse: NodeResponse): boolean {
  return (
    httpResponse instanceof ServerResponse && httpResponse.writableEnded && httpResponse.writableLength === 0
  );
}

function disconnectSlowClient(writable: Writable): void {
  writable.destroy(new Error("the client is too slow"));
}
