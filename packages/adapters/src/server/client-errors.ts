import { randomUUID } from "node:crypto";
import type { Socket } from "node:net";
import { ShimmyError } from "@shimmy/protocol";
import { chunksToString } from "@shimmy/protocol/internal";
import type { Timeouts } from "./types.ts";

/**
 * Handles Node's `clientError` event, which means that a connection timed out, failed or sent invalid HTTP.
 * `hasSentRequest` tells whether the headers of any request have arrived on the connection.
 */
export function onClientError(
  error: NodeJS.ErrnoException,
  socket: Socket,
  timeouts: Timeouts,
  hasSentRequest: () => boolean,
): void {
  if (error.code === "ERR_HTTP_REQUEST_TIMEOUT" && socket.bytesRead === 0) {
    // Node starts the headers timeout when a client connects. This client has sent nothing, so it is idle
    // rather than slow. It has already waited for `timeouts.stall`, and gets the rest of `timeouts.idle`.
    let timer = setTimeout(onIdleTimeout, timeouts.idle - timeouts.stall);
    function onIdleTimeout(): void {
      // A client that has sent something by now gets time to finish its headers. Node's own timeout is not
      // enough, because it does not restart for a client that sends only blank lines.
      if (socket.bytesRead === 0) socket.destroy();
      else timer = setTimeout(() => hasSentRequest() || socket.destroy(), timeouts.stall);
    }
    socket.once("close", () => clearTimeout(timer));
  } else if (error.code?.startsWith("HPE_") && socket.writable && socket.writableLength === 0) {
    // Codes that start with `HPE_` come from Node's HTTP parser. The 400 is sent only if no other response is
    // waiting to be written.
    socket.end(badRequestResponse(error.code), () => socket.destroy());
  } else {
    socket.destroy();
  }
}

/** Builds the raw text of a 400 response, because Node provides no response object for invalid HTTP. */
function badRequestResponse(parserCode: string): string {
  const problem = parserCode === "HPE_HEADER_OVERFLOW" ? "its headers are too large" : parserCode;
  const body = chunksToString(
    new ShimmyError("INVALID_HTTP", `the request is not valid HTTP: ${problem}`).toBody(),
  );
  const headers = [
    "Content-Type: application/json",
    `Content-Length: ${body.length}`,
    `X-Request-Id: ${randomUUID()}`,
  ];
  return ["HTTP/1.1 400 Bad Request", ...headers, "Connection: close", "", body].join("\r\n");
}
