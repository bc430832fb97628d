import { randomUUID } from "node:crypto";
import type { Socket } from "node:net";
import { ShimmyError, stringify } from "@shimmy/protocol";
import type { Patience } from "./types.ts";

/** Deals with a connection whose bytes never became a request. */
export function onClientError(error: NodeJS.ErrnoException, socket: Socket, patience: Patience): void {
  if (error.code === "ERR_HTTP_REQUEST_TIMEOUT" && socket.bytesRead === 0) {
    // Node starts the clock for headers at the connection's start, but this one is idle, not slow.
    const closeIfSilent = () => socket.bytesRead === 0 && socket.destroy();
    const timer = setTimeout(closeIfSilent, patience.idle - patience.stall);
    socket.once("close", () => clearTimeout(timer));
  } else if (error.code?.startsWith("HPE_") && socket.writable && socket.writableLength === 0) {
    socket.end(refusal(error.code), () => socket.destroy());
  } else {
    socket.destroy();
  }
}

function refusal(parserCode: string): string {
  const problem = parserCode === "HPE_HEADER_OVERFLOW" ? "its headers are too large" : parserCode;
  const body = stringify(
    new ShimmyError("INVALID_HTTP", `the request is not valid HTTP: ${problem}`).toBody(),
  );
  const headers = [
    "Content-Type: application/json",
    `Content-Length: ${body.length}`,
    `X-Request-Id: ${randomUUID()}`,
  ];
  return ["HTTP/1.1 400 Bad Request", ...headers, "Connection: close", "", body].join("\r\n");
}
