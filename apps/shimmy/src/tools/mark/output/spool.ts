import type { FileHandle } from "node:fs/promises";
import { openTemporaryFile } from "../input/source.ts";
import type { MarkedRow } from "../marks.ts";

const BATCH_CHARACTERS = 16 * 1024;

/** Holds marked rows on disk, for a run that cannot write any row until it has marked them all. */
export class Spool {
  readonly #file: FileHandle;
  #batch = "";

  static async open(): Promise<Spool> {
    return new Spool(await openTemporaryFile("the marks cannot be kept in"));
  }

  private constructor(file: FileHandle) {
    this.#file = file;
  }

  async add(marked: MarkedRow): Promise<void> {
    this.#batch += `${JSON.stringify(marked)}\n`;
    if (this.#batch.length >= BATCH_CHARACTERS) await this.#flush();
  }

  async *rows(): AsyncGenerator<MarkedRow> {
    await this.#flush();
    let rest = "";
    const stream = this.#file.createReadStream({ start: 0, encoding: "utf8", autoClose: false });
    for await (const chunk of stream as AsyncIterable<string>) {
      const lines = chunk.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      for (const line of lines) yield withoutNulls(JSON.parse(line));
    }
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  #flush(): Promise<void> {
    const batch = this.#batch;
    this.#batch = "";
    return this.#file.appendFile(batch);
  }
}

/** JSON writes an array's missing items as null. A marked row has no null of its own. */
function withoutNulls<T>(value: T): T {
  const fields = value as Record<string, unknown>;
  for (const key in fields) {
    if (fields[key] === null) fields[key] = undefined;
    else if (typeof fields[key] === "object") withoutNulls(fields[key]);
  }
  return value;
}
