import { ShimmyError } from "@shimmy/protocol";
import { bodyTooLarge } from "../routes/body.ts";
import type { Reservation } from "./memory-budget.ts";
import type { NodeRequest, Timeouts } from "./types.ts";

interface BodyLimits {
  readonly maxBytes: number;
  /** This request's share of the memory budget, which limits the total size of all bodies in memory. */
  readonly reservation: Reservation;
  readonly timeouts: Timeouts;
}

/**
 * Memory is reserved as a body arrives, so that a client cannot exhaust the budget by sending only headers.
 * Once more than this many bytes have arrived, the whole `Content-Length` is reserved. Otherwise many large
 * bodies could fill the budget while each is only half read, and none of them would have room to finish.
 */
const RESERVE_THRESHOLD_BYTES = 2 ** 20;

/**
 * Throws if a body of `totalBytes` is too large, or if the memory budget has no room for `extraBytes`, the
 * part of the body that is not yet reserved. This function reserves nothing.
 */
export function checkBodyFits(
  { maxBytes, reservation }: BodyLimits,
  extraBytes: number,
  totalBytes = extraBytes,
): void {
  if (totalBytes > maxBytes) throw bodyTooLarge(maxBytes);
  if (!reservation.canAdd(extraBytes))
    throw new ShimmyError("OVERLOADED", "too many large requests are in memory");
}

/**
 * Returns an HTTP/1.1 body if all of it has already arrived, and otherwise undefined. A small body usually
 * arrives with its headers, so most requests avoid the timer and the listeners that `readBody` needs.
 */
export function readBufferedBody(
  request: NodeRequest,
  contentLength: number,
  limits: BodyLimits,
): Buffer | undefined {
  const isHttp2 = "stream" in request;
  if (isHttp2 || contentLength === 0 || request.readableLength !== contentLength) return undefined;
  checkBodyFits(limits, contentLength);
  limits.reservation.add(contentLength);
  return request.read();
}

/**
 * Reads a body as it arrives, and enforces the size limit, the memory budget and the timeouts.
 * `contentLength` is 0 if the request has no `Content-Length` header.
 */
export function readBody(
  request: NodeRequest,
  contentLength: number,
  limits: BodyLimits,
  disconnectSignal: AbortSignal,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    disconnectSignal.throwIfAborted();
    const body = new GrowingBuffer(contentLength);
    const deadline = performance.now() + limits.timeouts.body;
    // For HTTP/2, destroy the stream. Destroying the request would throw, and leave the stream open.
    const http2Stream = "stream" in request ? request.stream : undefined;
    // Disconnecting aborts `disconnectSignal`, and `onDisconnect` then rejects the promise.
    const disconnect = () => (http2Stream ?? request).destroy(new Error("the client is too slow"));
    const stallTimer = setTimeout(disconnect, limits.timeouts.stall);

    let reservedBytes = 0;
    const onData = (chunk: Buffer) => {
      const receivedBytes = body.length + chunk.length;
      const neededBytes =
        receivedBytes > RESERVE_THRESHOLD_BYTES ? Math.max(receivedBytes, contentLength) : receivedBytes;
      try {
        if (neededBytes > reservedBytes) checkBodyFits(limits, neededBytes - reservedBytes, neededBytes);
      } catch (error) {
        cleanUp();
        reject(error);
        return;
      }
      limits.reservation.add(neededBytes - reservedBytes);
      reservedBytes = neededBytes;
      body.append(chunk);
      if (performance.now() > deadline) disconnect();
      else stallTimer.refresh();
    };
    const onEnd = () => {
      // Node also emits `end` for an HTTP/2 stream that was reset, whose body may be incomplete.
      // `onDisconnect` runs next, and rejects the promise.
      if (http2Stream?.aborted) return;
      cleanUp();
      resolve(body.bytes());
    };
    const onDisconnect = () => {
      cleanUp();
      reject(disconnectSignal.reason);
    };
    const cleanUp = () => {
      clearTimeout(stallTimer);
      request.off("data", onData).off("end", onEnd);
      disconnectSignal.removeEventListener("abort", onDisconnect);
    };
    request.on("data", onData).once("end", onEnd);
    disconnectSignal.addEventListener("abort", onDisconnect);
  });
}

/**
 * Copies each chunk into one buffer as it arrives. A list of chunks would use far more memory than the body's
 * length if a client sent one byte at a time.
 */
class GrowingBuffer {
  length = 0;
  readonly #expectedLength: number;
  #buffer: Buffer = Buffer.alloc(0);

  constructor(expectedLength: number) {
    this.#expectedLength = expectedLength;
  }

  append(chunk: Buffer): void {
    const neededLength = this.length + chunk.length;
    if (neededLength > this.#buffer.length) {
      // Allocate the whole expected length at once. If that length is unknown, doubling keeps copies rare.
      // Pages that have not been written use no memory, so the budget does not need to count them yet.
      const larger = Buffer.allocUnsafe(
        neededLength <= this.#expectedLength ? this.#expectedLength : 2 * neededLength,
      );
      this.#buffer.copy(larger, 0, 0, this.length);
      this.#buffer = larger;
    }
    this.length += chunk.copy(this.#buffer, this.length);
  }

  bytes(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }
}
