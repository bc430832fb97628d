import type { Writable } from "node:stream";
import { byteLength, type JsonChunks } from "@shimmy/protocol/internal";
import type { HostResponse } from "../routes/host.ts";
import type { Reservation } from "./memory-budget.ts";
import { endWithTimeouts } from "./send-response.ts";
import type { NodeResponse, Timeouts } from "./types.ts";

interface StreamOptions {
  /** This request's share of the server's memory budget. */
  readonly reservation: Reservation;
  readonly timeouts: Timeouts;
  readonly disconnectSignal: AbortSignal;
}

/**
 * Sends a streaming response. Backpressure is ignored, so that a slow client cannot delay the evaluation.
 * Written frames may therefore pile up in memory, so each one is added to `reservation`.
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
    // Keep reading after a disconnect, so that this function returns only when the evaluation has ended. The
    // caller then releases the reservation, which also covers the request body that the evaluation uses.
    if (disconnectSignal.aborted) continue;
    reservation.add(byteLength(frame));
    writable.write(Buffer.concat(frame));
  }
  if (!disconnectSignal.aborted) endWithTimeouts(httpResponse, timeouts);
}
