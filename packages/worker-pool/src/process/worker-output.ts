import type { ExitStatus } from "@shimmy/protocol/internal";
import type { FailureKind, PoolListener, RequestIdentity } from "../events.ts";

type StreamName = "stdout" | "stderr";

const NEWLINE = 0x0a;
const MAX_LINE_BYTES = 8192;
/** How much of each stream's most recent output is kept, to be shown if the worker fails. */
const TAIL_BYTES = 4096;
const TAIL_LINES = 20;
// Output is rate-limited, because logging a line takes far longer than printing it, and a flood would delay
// every request.
const BURST_BYTES = 8 * 2 ** 20;
const REFILL_BYTES_PER_MS = 1024;
/** Roughly how many bytes the logger adds to each line. */
const LINE_OVERHEAD_BYTES = 256;
const REPORT_DROPPED_DELAY_MS = 1000;
/** Between calls, this is how long a line with no newline waits for the rest. */
const PARTIAL_LINE_MS = 250;

const EMPTY: Buffer = Buffer.alloc(0);

/** Turns one worker's output into events, one for each line. The line length and the rate are limited. */
export class WorkerOutput {
  /** The request in flight, if any. */
  request: RequestIdentity | undefined;
  readonly #emit: PoolListener;
  readonly #workerId: number;
  readonly #partialLines = { stdout: EMPTY, stderr: EMPTY };
  readonly #tails = { stdout: EMPTY, stderr: EMPTY };
  /** A token bucket: how many more bytes may be emitted now. */
  #allowedBytes = BURST_BYTES;
  #refilledAt = performance.now();
  /** The output that the rate limit has discarded, and that has not been reported yet. */
  #dropped: { bytes: number; reportTimer: NodeJS.Timeout } | undefined;
  #flushTimer: NodeJS.Timeout | undefined;

  constructor(emit: PoolListener, workerId: number) {
    this.#emit = emit;
    this.#workerId = workerId;
  }

  write(stream: StreamName, chunk: Buffer): void {
    this.#tails[stream] = Buffer.concat([this.#tails[stream], chunk.subarray(-TAIL_BYTES)]).subarray(
      -TAIL_BYTES,
    );
    const now = performance.now();
    this.#allowedBytes = Math.min(
      BURST_BYTES,
      this.#allowedBytes + (now - this.#refilledAt) * REFILL_BYTES_PER_MS,
    );
    this.#refilledAt = now;

    const partialLine = this.#partialLines[stream];
    const bytes = partialLine.length > 0 ? Buffer.concat([partialLine, chunk]) : chunk;
    let at = 0;
    while (at < bytes.length && this.#allowedBytes > 0) {
      const newline = bytes.indexOf(NEWLINE, at);
      const hasWholeLine = newline >= 0 && newline - at <= MAX_LINE_BYTES;
      // The start of a line waits for the rest, unless it is already too long, in which case it is split.
      if (!hasWholeLine && bytes.length - at <= MAX_LINE_BYTES) break;
      const end = hasWholeLine ? newline + 1 : startOfCharacter(bytes, at + MAX_LINE_BYTES);
      this.#emitLine(stream, bytes.toString("utf8", at, end));
      this.#allowedBytes -= end - at + LINE_OVERHEAD_BYTES;
      at = end;
    }
    const isOverRateLimit = this.#allowedBytes <= 0 && at < bytes.length;
    if (isOverRateLimit) this.#countDropped(bytes.length - at);
    this.#partialLines[stream] = isOverRateLimit ? EMPTY : bytes.subarray(at);
    if (this.#partialLines[stream].length > 0) this.#flushBetweenCalls();
  }

  #flushBetweenCalls(): void {
    this.#flushTimer ??= setTimeout(
      () => (this.request ? this.#flushBetweenCalls() : this.flush()),
      PARTIAL_LINE_MS,
    );
    this.#flushTimer.refresh().unref();
  }

  /** Emits any last line that has no newline. */
  flush(): void {
    for (const stream of ["stdout", "stderr"] as const) {
      this.#emitLine(stream, this.#partialLines[stream].toString());
      this.#partialLines[stream] = EMPTY;
    }
    this.#reportDropped();
  }

  /** Emits a failure, together with the last lines of output. */
  reportFailure(
    kind: FailureKind,
    message: string,
    details?: { exit?: ExitStatus; traceback?: string },
  ): void {
    this.flush();
    const lastOutput = [this.#tails.stdout, this.#tails.stderr].flatMap((tail) =>
      tail.toString().split(/\r?\n/).filter(Boolean).slice(-TAIL_LINES),
    );
    this.#emit({
      type: "failure",
      kind,
      worker: this.#workerId,
      request: this.request,
      message,
      lastOutput,
      ...details,
    });
  }

  warn(message: string): void {
    this.#emit({ type: "warning", worker: this.#workerId, message });
  }

  #emitLine(stream: StreamName, line: string): void {
    const text = line.replace(/\r?\n$/, "");
    if (text)
      this.#emit({ type: "output", worker: this.#workerId, request: this.request, stream, line: text });
  }

  #countDropped(bytes: number): void {
    this.#dropped ??= {
      bytes: 0,
      reportTimer: setTimeout(() => this.#reportDropped(), REPORT_DROPPED_DELAY_MS).unref(),
    };
    this.#dropped.bytes += bytes;
  }

  #reportDropped(): void {
    if (!this.#dropped) return;
    clearTimeout(this.#dropped.reportTimer);
    this.#emit({ type: "output-dropped", worker: this.#workerId, bytes: this.#dropped.bytes });
    this.#dropped = undefined;
  }
}

/** Moves back from `index` to the first byte of a UTF-8 character, so that a cut does not split one. */
function startOfCharacter(bytes: Buffer, index: number): number {
  let at = index;
  // A character has at most three continuation bytes, each of which has the form 10xxxxxx.
  while (at > index - 3 && ((bytes[at] as number) & 0xc0) === 0x80) at--;
  return at;
}
