import type { Logger } from "@shimmy/protocol";

interface Entry extends Readonly<Record<string, unknown>> {
  readonly message: string;
}

const MOST_ENTRIES = 1000;
const LAST_LINES = 6;
/** Node ends a crash with these, and they would push out its message. */
const NODE_FRAME = /^\s+at .*\bnode:\w/;

/** Keeps the pool's log, which is where it tells what it has learnt of the function. */
export class Witness {
  readonly entries: Entry[] = [];
  readonly errors: string[] = [];
  readonly printed = { stdout: 0, stderr: 0 };
  #lastLines: string[] = [];

  readonly log: Logger = {
    debug: (fields, message) => this.#keep(fields, message),
    info: (fields, message) => this.#keep(fields, message),
    warn: (fields, message) => this.#keep(fields, message),
    error: (_, message) => this.errors.length < MOST_ENTRIES && this.errors.push(message),
  };

  find(text: string): Entry | undefined {
    return this.entries.findLast(({ message }) => message.includes(text));
  }

  fieldsOf(text: string): Readonly<Record<string, unknown>> {
    return this.find(text) ?? {};
  }

  /** What the function has printed since this was last asked. */
  takeOutput(): string[] {
    return this.#lastLines.splice(0);
  }

  #keep(fields: object, message: string): void {
    if ("stream" in fields) {
      this.printed[fields.stream as "stdout" | "stderr"]++;
      if (!NODE_FRAME.test(message)) this.#lastLines = [...this.#lastLines, message].slice(-LAST_LINES);
    } else if (this.entries.length < MOST_ENTRIES) this.entries.push({ ...fields, message });
  }
}
