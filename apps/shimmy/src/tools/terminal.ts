import type { PoolEvent } from "@shimmy/worker-pool";
import { escapeControlCharacters } from "../logging/formats.ts";
import { withoutRepeatedStartFailures } from "./start-failures.ts";

const BAR_WIDTH = 24;
const REDRAW_INTERVAL_MS = 100;
const ERASE_LINE = "\r\x1b[K";
const MAX_BUFFERED_BYTES = 16 * 2 ** 20;
const FLUSH_TIMEOUT_MS = 2000;

/**
 * Writes to stderr for commands such as `invoke` and `test`: the function's output, any problems, and a
 * progress bar if stderr is a terminal. Unlike shimmy's logger, this class does not batch lines, because they
 * must stay in order with the replies on stdout.
 */
export class Terminal {
  #isBarVisible = false;
  #barDrawnAt = 0;
  #droppedLines = 0;

  constructor() {
    // The command continues if stderr is closed.
    process.stderr.on("error", () => {});
    process.stderr.on("drain", () => {
      const lines = this.#droppedLines;
      this.#droppedLines = 0;
      if (lines > 0) this.printLine(`shimmy: ${lines} lines of output were dropped`);
    });
  }

  /**
   * Prints the function's output and any problems that the worker pool reports. A `failure` event's
   * `lastOutput` is left out, because those lines have already been printed from `output` events.
   */
  readonly printEvent = this.createEventPrinter();

  /** Returns another `printEvent`. Each pool needs its own, because it follows that pool's attempts to start. */
  createEventPrinter(): (event: PoolEvent) => void {
    return withoutRepeatedStartFailures((event) => this.#printEvent(event));
  }

  #printEvent(event: PoolEvent): void {
    if (event.type === "failure") this.printTraceback(event.traceback);
    if (event.type === "output") this.printLine(event.line);
    else if (event.type === "failure" || event.type === "warning") this.printLine(`shimmy: ${event.message}`);
    else if (event.type === "output-dropped")
      this.printLine("shimmy: the function prints too fast, so some of its output was not logged");
    else if (event.type === "worker-ready" && event.ignoredPing)
      this.printLine("shimmy: worker did not answer a ping in time; assuming that it is ready");
  }

  printTraceback(traceback: string | undefined): void {
    for (const line of traceback?.split("\n") ?? []) this.printLine(line);
  }

  /** Prints a line, or drops it if the reader of stderr has fallen far behind. */
  printLine(line: string): void {
    if (process.stderr.writableLength >= MAX_BUFFERED_BYTES) {
      this.#droppedLines++;
      return;
    }
    this.#eraseBar();
    // Writing a Buffer makes `writableLength` count bytes. For a string, it would count characters.
    process.stderr.write(Buffer.from(`${escapeControlCharacters(line)}\n`));
  }

  /**
   * Redraws the progress bar. `fraction` is how much of the input has been processed, from 0 to 1. It is
   * undefined if the input's size is unknown, and then only the counts are shown.
   */
  showProgress(doneCount: number, failedCount: number, fraction: number | undefined): void {
    if (!process.stderr.isTTY || performance.now() - this.#barDrawnAt < REDRAW_INTERVAL_MS) return;
    const filled = Math.round(BAR_WIDTH * Math.min(1, fraction ?? 0));
    const bar = fraction === undefined ? "" : `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] `;
    process.stderr.write(`${ERASE_LINE}${bar}${doneCount} done, ${failedCount} failed`);
    this.#isBarVisible = true;
    this.#barDrawnAt = performance.now();
  }

  /** Erases the progress bar if the next write to stdout would land on the same line. */
  prepareForStdout(): void {
    if (process.stdout.isTTY) this.#eraseBar();
  }

  /** Erases the progress bar. Resolves when everything has been written, or after a timeout. */
  flush(): Promise<void> {
    this.#eraseBar();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, FLUSH_TIMEOUT_MS);
      // Writes finish in order, so this callback runs after all the earlier writes.
      process.stderr.write("", () => resolve(clearTimeout(timer)));
    });
  }

  #eraseBar(): void {
    if (this.#isBarVisible) process.stderr.write(ERASE_LINE);
    this.#isBarVisible = false;
  }
}
