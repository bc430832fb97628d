import type { Logger, RequestContext } from "@shimmy/protocol";

type StreamName = "stdout" | "stderr";

const NEWLINE = 0x0a;
const LONGEST_LINE = 8192;
const TAIL_BYTES = 4096;
const TAIL_LINES = 20;
// Logging a line takes far longer than printing one, so a flood would starve every request.
const BURST_BYTES = 8 * 2 ** 20;
const BYTES_PER_MS = 1024;
/** About what the logger adds to each. */
const COST_OF_A_LINE = 256;
const REPORT_SKIPPED_MS = 1000;

const NOTHING: Buffer = Buffer.alloc(0);

/** Turns one worker's output into log lines of bounded length, at a bounded rate. */
export class OutputLog {
  /** The request in flight, if any. */
  request: Pick<RequestContext, "requestId" | "logFields"> | undefined;
  readonly #log: Logger;
  readonly #worker: number;
  readonly #unfinished = { stdout: NOTHING, stderr: NOTHING };
  readonly #tails = { stdout: NOTHING, stderr: NOTHING };
  #allowance = BURST_BYTES;
  #refilledAt = performance.now();
  #skipped: { bytes: number; report: NodeJS.Timeout } | undefined;

  constructor(log: Logger, worker: number) {
    this.#log = log;
    this.#worker = worker;
  }

  write(stream: StreamName, chunk: Buffer): void {
    this.#tails[stream] = Buffer.concat([this.#tails[stream], chunk.subarray(-TAIL_BYTES)]).subarray(
      -TAIL_BYTES,
    );
    const now = performance.now();
    this.#allowance = Math.min(BURST_BYTES, this.#allowance + (now - this.#refilledAt) * BYTES_PER_MS);
    this.#refilledAt = now;

    const unfinished = this.#unfinished[stream];
    const bytes = unfinished.length > 0 ? Buffer.concat([unfinished, chunk]) : chunk;
    let at = 0;
    while (at < bytes.length && this.#allowance > 0) {
      const newline = bytes.indexOf(NEWLINE, at);
      const fits = newline >= 0 && newline - at <= LONGEST_LINE;
      if (!fits && bytes.length - at <= LONGEST_LINE) break;
      const end = fits ? newline + 1 : startOfCharacter(bytes, at + LONGEST_LINE);
      this.#logLine(stream, bytes.toString("utf8", at, end));
      this.#allowance -= end - at + COST_OF_A_LINE;
      at = end;
    }
    const flooded = this.#allowance <= 0 && at < bytes.length;
    if (flooded) this.#skip(bytes.length - at);
    this.#unfinished[stream] = flooded ? NOTHING : bytes.subarray(at);
  }

  /** Logs the lines that never got their newline. */
  flush(): void {
    for (const stream of ["stdout", "stderr"] as const) {
      this.#logLine(stream, this.#unfinished[stream].toString());
      this.#unfinished[stream] = NOTHING;
    }
    this.#reportSkipped();
  }

  /** Logs a failure with the last lines again, so that its cause shows even at level `error`. */
  reportFailure(message: string): void {
    this.flush();
    const lastLines = [this.#tails.stdout, this.#tails.stderr].flatMap((tail) =>
      tail.toString().split(/\r?\n/).filter(Boolean).slice(-TAIL_LINES),
    );
    this.#log.error({ ...this.#origin, last_output: lastLines }, message);
  }

  warn(message: string): void {
    this.#log.warn({ worker: this.#worker }, message);
  }

  get #origin(): object {
    return { worker: this.#worker, request_id: this.request?.requestId, ...this.request?.logFields };
  }

  #logLine(stream: StreamName, line: string): void {
    const text = line.replace(/\r?\n$/, "");
    if (text) this.#log.info({ ...this.#origin, stream }, text);
  }

  #skip(bytes: number): void {
    this.#skipped ??= {
      bytes: 0,
      report: setTimeout(() => this.#reportSkipped(), REPORT_SKIPPED_MS).unref(),
    };
    this.#skipped.bytes += bytes;
  }

  #reportSkipped(): void {
    if (!this.#skipped) return;
    clearTimeout(this.#skipped.report);
    const fields = { worker: this.#worker, skipped_bytes: this.#skipped.bytes };
    this.#log.warn(fields, "the function prints too fast, so some of its output was not logged");
    this.#skipped = undefined;
  }
}

function startOfCharacter(bytes: Buffer, index: number): number {
  let at = index;
  while (at > index - 3 && ((bytes[at] as number) & 0xc0) === 0x80) at--;
  return at;
}
