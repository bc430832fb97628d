import type { Writable } from "node:stream";
import { byteLength, type JsonChunks } from "@shimmy/protocol/internal";
import type { HostResponse } from "../routes/host.ts";
import type { Reservation } from "./memory-budget.ts";
import { endWithTimeouts } from "./send-response.ts";
import type { NodeResponse, Timeouts } from "./types.ts";

interface StreamOptions {
  readonly reservation: Reservation;
  readonly timeouts: Timeouts;
  readonly disconnectSignal: AbortSignal;
}

/**
 * Sends a streaming response. It ignores backpressure, so that a slow client cannot delay the evaluation.
 * Instead, everything that it writes counts against the memory budget until the response closes.
 */
export async function sendStream(
  httpResponse: NodeResponse,
  { status, headers }: HostResponse,
  frames: AsyncIterable<JsonChunks>,
  { reservation, timeouts, disconnectSignal }: StreamOptions,
): Promise<void> {
  const writable: Writable = httpResponse;
  if (!disconnectSignal.aborted) httpResponse.writeHead(status, headers);
  for await (const frame of frames) {
    // The stream must be read to its end even if the client has disconnected.
    if (disconnectSignal.aborted) continue;
    reservation.add(byteLength(frame));
    writable.write(Buffer.concat(frame));
  }
  if (!disconnectSignal.aborted) endWithTimeouts(httpResponse, timeouts);
}
