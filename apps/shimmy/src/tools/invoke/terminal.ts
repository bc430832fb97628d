import type { Logger } from "@shimmy/protocol";
import { printable } from "../../logging/formats.ts";
import { Sink } from "../../logging/sink.ts";

const BAR_WIDTH = 24;
const DRAW_MS = 100;

/** What `invoke` says on stderr: the function's output, problems, and on a terminal a progress bar. */
export class Terminal {
  readonly #sink = new Sink<string>(
    process.stderr,
    (line) => {
      this.#clear();
      return printable(line);
    },
    (lines) => this.say(`shimmy: ${lines} lines of output were dropped`),
  );
  #isDrawn = false;
  #drawnAt = 0;

  /** Leaves out shimmy's own chatter, and a failure's last lines, which have just been shown. */
  readonly log: Logger = {
    debug() {},
    info: (fields, message) => "stream" in fields && this.say(message),
    // The function's errors are part of the answers.
    warn: (fields, message) => "error_code" in fields || this.say(`shimmy: ${message}`),
    error: (fields, message) => this.say(`shimmy: ${message}${"err" in fields ? `: ${fields.err}` : ""}`),
  };

  say(line: string): void {
    this.#sink.write(line);
  }

  /** `share` is how much of the input is done, where its size is known. */
  draw(done: number, failed: number, share: number | undefined): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < DRAW_MS) return;
    const filled = Math.round(BAR_WIDTH * Math.min(1, share ?? 0));
    const bar = share === undefined ? "" : `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] `;
    process.stderr.write(`\r\x1b[K${bar}${done} done, ${failed} failed`);
    this.#isDrawn = true;
    this.#drawnAt = performance.now();
  }

  /** Makes way for an answer on stdout, which must not overtake what was said before it. */
  beforeAnswer(): void {
    this.#sink.send();
    if (process.stdout.isTTY) this.#clear();
  }

  #clear(): void {
    if (this.#isDrawn) process.stderr.write("\r\x1b[K");
    this.#isDrawn = false;
  }

  flush(): Promise<void> {
    this.#clear();
    return this.#sink.flush();
  }
}
