import { ServerResponse } from "node:http";
import type { Writable } from "node:stream";
import { byteLength } from "@shimmy/protocol";
import type { HostResponse } from "../routes/exchange.ts";
import type { NodeRequest, NodeResponse, Patience } from "./types.ts";

/** Below this size one copy is cheaper than a write for each piece. */
const COPY_BYTES = 64 * 1024;

interface Sending {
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
  const isHttp1 = response instanceof ServerResponse;
  const { headers } = answer;
  headers["Content-Length"] = String(length);
  if (isHttp1 && how.last) headers.Connection = "close";
  response.writeHead(answer.status, headers);

  const stream: Writable = response;
  // Node joins a string to the headers, and sends both in one plain write.
  const pieces = length < COPY_BYTES ? [Buffer.concat(answer.body, length).toString("latin1")] : answer.body;
  const end = (lastPiece?: Uint8Array | string) => endWithPatience(response, how.patience, lastPiece);

  if (how.bodyPending) {
    const timer = setTimeout(cutOff, how.patience.stall, stream);
    stream.once("close", () => clearTimeout(timer));
    request.once("end", () => clearTimeout(timer)).resume();
  }
  if (how.bodyPending && isHttp1) {
    // Closing on unread bytes resets the connection, and the client would lose this response with it.
    for (const piece of pieces) stream.write(piece, "latin1");
    request.once("end", () => end());
  } else {
    for (const piece of pieces.slice(0, -1)) stream.write(piece, "latin1");
    end(pieces.at(-1));
  }
}

/** Ends a response, and cuts off a client that then stops reading it or reads too slowly. */
export function endWithPatience(
  response: NodeResponse,
  patience: Patience,
  lastPiece?: Uint8Array | string,
): void {
  const stream: Writable = response;
  stream.end(lastPiece, "latin1");
  if (hasLeft(response)) return;
  response.setTimeout(patience.stall, () => cutOff(stream));
  limitTotalTime(response, patience);
  // The timer is the connection's, and would cut off the slow call of a pipelined request.
  if (response instanceof ServerResponse)
    response.prependOnceListener("finish", () => response.setTimeout(0));
}

/** A client that reads a little now and then never stalls, so the whole response has a time limit too. */
function limitTotalTime(response: NodeResponse, patience: Patience): void {
  const stream: Writable = response;
  const start = () => {
    const timer = setTimeout(cutOff, patience.body, stream).unref();
    stream.once("close", () => clearTimeout(timer));
  };
  // A pipelined response gets the connection only when those before it are done.
  if (response instanceof ServerResponse && !response.socket) response.once("socket", start);
  else start();
}

/** Whether the system has all of a response, as it has of most as soon as they are ended. */
export function hasLeft(response: NodeResponse): boolean {
  return response instanceof ServerResponse && response.writableEnded && response.writableLength === 0;
}

function cutOff(stream: Writable): void {
  stream.destroy(new Error("the client is too slow"));
}
