import { ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import { byteLength } from "@shimmy/protocol";
import type { HostResponse } from "../routes/exchange.ts";
import type { NodeRequest, NodeResponse, Patience } from "./types.ts";

/** Below this size one copy is cheaper than a write for each piece. */
const COPY_BYTES = 64 * 1024;

export interface Sending {
  readonly patience: Patience;
  /** Whether an HTTP/1.1 client should use another connection next time. */
  readonly last: boolean;
  /** Whether the client may still be sending a body that nobody reads. */
  readonly bodyPending: boolean;
}

export function sendResponse(
  request: NodeRequest,
  response: NodeResponse,
  answer: HostResponse,
  how: Sending,
): void {
  const length = byteLength(answer.body);
  const closing = response instanceof ServerResponse && how.last ? { Connection: "close" } : undefined;
  response.writeHead(answer.status, { ...answer.headers, "Content-Length": length, ...closing });
  const stream: Writable = response;
  if (length < COPY_BYTES && !how.bodyPending) {
    stream.end(Buffer.concat(answer.body));
    return;
  }

  if (how.bodyPending) {
    // Closing on unread bytes resets the connection, and the client would lose this response with it.
    const timer = setTimeout(() => stream.destroy(), how.patience.stall);
    stream.once("close", () => clearTimeout(timer));
    stream.write(Buffer.concat(answer.body));
    request.once("end", () => stream.end()).resume();
  } else {
    response.setTimeout(how.patience.stall, () => stream.destroy());
    for (const piece of answer.body) stream.write(piece);
    stream.end();
  }
}
