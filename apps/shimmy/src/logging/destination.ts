import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import pino from "pino";

/**
 * New lines are dropped once this many bytes are waiting to be written. The buffer is large enough for the
 * 8 MiB that the worker pool lets one worker log in a burst.
 */
const MAX_BUFFERED_BYTES = 16 * 2 ** 20;
/**
 * Lines are written in batches, because each write wakes the process that reads the log. One such wake-up
 * takes about as much CPU time as serving a request.
 */
const BATCH_BYTES = 8192;
/** How long a partial batch waits for more lines before it is written. */
const BATCH_DELAY_MS = 10;
/** How soon to try again when the pipe is full. */
const RETRY_DELAY_MS = 2;
const FLUSH_TIMEOUT_MS = 2000;

const isPipeFull = (error: unknown) =>
  ["EAGAIN", "EBUSY"].includes((error as NodeJS.ErrnoException).code ?? "");

/**
 * Writes log lines to a file descriptor through `pino.destination`, without ever blocking on the reader.
 * This class adds what pino lacks: a limit on how long a partial batch waits to be written, a count of
 * dropped lines, and a flush with a timeout.
 */
export class LogDestination {
  readonly #stream: ReturnType<typeof pino.destination>;
  readonly #onDropped: (lines: number) => void;
  /** The total size of the lines that were not dropped. The excess over `#writtenBytes` is still buffered. */
  #acceptedBytes = 0;
  #writtenBytes = 0;
  #droppedLines = 0;
  #writeTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  /**
   * Lines are dropped while the buffer is full. Once the reader has caught up, `onDropped` is called with the
   * number of dropped lines, so that the caller can log a warning.
   */
  constructor(fd: number, onDropped: (lines: number) => void) {
    this.#onDropped = onDropped;
    this.#stream = pino.destination({
      dest: fd,
      sync: false,
      minLength: BATCH_BYTES,
      maxLength: MAX_BUFFERED_BYTES,
      // When the pipe is full, pino would retry only after 100 ms. With a 64 kB pipe, that can limit the log
      // to 640 kB a second. The error listener below retries sooner.
      retryEAGAIN: () => false,
    });
    // Every concurrent flush adds listeners while it waits, so Node's warning about a listener leak is turned
    // off.
    this.#stream.setMaxListeners(0);
    this.#stream.on("write", (bytes: number) => {
      this.#writtenBytes += bytes;
    });
    this.#stream.on("drop", (line: string) => {
      this.#acceptedBytes -= Buffer.byteLength(line);
      this.#droppedLines++;
    });
    this.#stream.on("drain", () => {
      this.#reportDroppedLines();
      if (this.#writtenBytes < this.#acceptedBytes) this.#scheduleWrite(BATCH_DELAY_MS);
    });
    // A write error must not stop shimmy from serving requests. Logging ends only if the pipe has been
    // closed, because any other error may be temporary.
    this.#stream.on("error", (error: NodeJS.ErrnoException) => {
      if (isPipeFull(error)) this.#scheduleWrite(RETRY_DELAY_MS);
      else if (error.code === "EPIPE") this.#close();
    });
    // The stream is closed before pino's own exit handler runs. That handler writes the buffer synchronously,
    // and would wait forever for a stalled reader.
    process.prependListener("exit", () => this.#close());
  }

  write(line: string): void {
    if (this.#isClosed) return;
    this.#acceptedBytes += Buffer.byteLength(line);
    this.#stream.write(line);
    this.#scheduleWrite(BATCH_DELAY_MS);
  }

  /**
   * Resolves when the lines so far have been written, or after a write error or the timeout. It never
   * rejects.
   */
  async flush(): Promise<void> {
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), FLUSH_TIMEOUT_MS);
    try {
      const hasDroppedLines = this.#droppedLines > 0;
      await this.#writeBufferedLines(timeout.signal);
      // `onDropped` logs its warning only after the buffer has drained, so that warning needs a second write.
      if (hasDroppedLines) await this.#writeBufferedLines(timeout.signal);
    } catch {
      // There is nowhere to report that the log cannot be written.
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Writes the lines accepted so far. Completion is detected by counting bytes, because the callback of
   * pino's `flush` can fire while a partial batch is still unwritten.
   */
  async #writeBufferedLines(signal: AbortSignal): Promise<void> {
    const targetBytes = this.#acceptedBytes;
    while (!this.#isClosed && this.#writtenBytes < targetBytes) {
      this.#stream.flush();
      try {
        await once(this.#stream, "drain", { signal });
      } catch (error) {
        if (!isPipeFull(error)) throw error;
        await sleep(RETRY_DELAY_MS, undefined, { signal });
      }
    }
  }

  /**
   * Writes the buffered lines after a delay, unless a write is already scheduled. pino's `periodicFlush`
   * option is not used, because its timer also wakes an idle process.
   */
  #scheduleWrite(delayMs: number): void {
    this.#writeTimer ??= setTimeout(() => {
      this.#writeTimer = undefined;
      if (!this.#isClosed && this.#writtenBytes < this.#acceptedBytes) this.#stream.flush();
    }, delayMs);
  }

  #reportDroppedLines(): void {
    const lines = this.#droppedLines;
    this.#droppedLines = 0;
    if (lines > 0) this.#onDropped(lines);
  }

  #close(): void {
    this.#isClosed = true;
    this.#stream.destroy();
  }
}
