import { ShimmyError } from "@shimmy/protocol";
import { bodyTooLarge } from "../routes/body.ts";
import type { Share } from "./memory-budget.ts";
import type { NodeRequest, Patience } from "./types.ts";

interface BodyLimits {
  readonly maxBytes: number;
  readonly share: Share;
  readonly patience: Patience;
}

/** Throws if a body that has `more` bytes to come, and `total` in all, cannot be held. */
export function checkRoom({ maxBytes, share }: BodyLimits, more: number, total = more): void {
  if (total > maxBytes) throw bodyTooLarge(maxBytes);
  if (!share.fits(more)) throw new ShimmyError("OVERLOADED", "too many large requests are in memory");
}

/**
 * The budget is charged as bytes arrive, so that a client cannot reserve it with headers alone. Past this
 * many, the rest is charged at once: many large bodies would otherwise each be read halfway, and refused.
 */
const EARNEST_BYTES = 2 ** 20;

/** A small body comes with its headers, and needs no timer or listener. Undefined for any other. */
export function takeWhole(
  request: NodeRequest,
  declaredBytes: number,
  limits: BodyLimits,
): Buffer | undefined {
  if ("stream" in request || declaredBytes === 0 || request.readableLength !== declaredBytes)
    return undefined;
  checkRoom(limits, declaredBytes);
  limits.share.take(declaredBytes);
  return request.read();
}

export function readBody(
  request: NodeRequest,
  declaredBytes: number,
  limits: BodyLimits,
  hungUp: AbortSignal,
) {
  return new Promise<Uint8Array>((resolve, reject) => {
    hungUp.throwIfAborted();
    const body = new GrowingBuffer(declaredBytes);
    const giveUpAt = performance.now() + limits.patience.body;
    // To destroy an HTTP/2 request would leave its stream open, and throw.
    const stream = "stream" in request ? request.stream : undefined;
    const cutOff = () => (stream ?? request).destroy(new Error("the client is too slow"));
    const stall = setTimeout(cutOff, limits.patience.stall);

    let charged = 0;
    const onData = (chunk: Buffer) => {
      const arrived = body.length + chunk.length;
      const due = arrived > EARNEST_BYTES ? Math.max(arrived, declaredBytes) : arrived;
      try {
        if (due > charged) checkRoom(limits, due - charged, due);
      } catch (error) {
        finish(() => reject(error));
        return;
      }
      limits.share.take(due - charged);
      charged = due;
      body.append(chunk);
      if (performance.now() > giveUpAt) cutOff();
      else stall.refresh();
    };
    // Node also ends the body of a stream that was reset, just before it reports the hang-up.
    const onEnd = () => stream?.aborted || finish(() => resolve(body.bytes()));
    const onHangUp = () => finish(() => reject(hungUp.reason));
    const finish = (settle: () => void) => {
      clearTimeout(stall);
      request.off("data", onData).off("end", onEnd);
      hungUp.removeEventListener("abort", onHangUp);
      settle();
    };
    request.on("data", onData).once("end", onEnd);
    hungUp.addEventListener("abort", onHangUp);
  });
}

/** Copies each chunk at once: a body sent a byte at a time would otherwise cost far more than its length. */
class GrowingBuffer {
  length = 0;
  readonly #expected: number;
  #buffer: Buffer = Buffer.alloc(0);

  constructor(expected: number) {
    this.#expected = expected;
  }

  append(chunk: Buffer): void {
    const needed = this.length + chunk.length;
    if (needed > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(needed <= this.#expected ? this.#expected : 2 * needed);
      this.#buffer.copy(larger, 0, 0, this.length);
      this.#buffer = larger;
    }
    this.length += chunk.copy(this.#buffer, this.length);
  }

  bytes(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }
}
