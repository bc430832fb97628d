import { readFileSync } from "node:fs";
import type { HttpResponse } from "../harness/client.ts";
import { expectThat } from "../harness/expect.ts";

/** Checks that a record has exactly one line for each request, with the mark that the client got. */
export class RecordCheck {
  readonly file: string;
  /** The mark for each student's response, which is unique. A request that failed has the mark null. */
  readonly #marks = new Map<string, unknown>();

  constructor(file: string) {
    this.file = file;
  }

  add(response: string, { result }: HttpResponse): void {
    this.#marks.set(response, result?.is_correct ?? null);
  }

  /** Call this after the program has stopped. Returns a summary for the report. */
  expectComplete(): string {
    const lines = readFileSync(this.file, "utf8").trimEnd().split("\n");
    for (const line of lines) {
      const { response, is_correct: mark } = JSON.parse(line);
      const isExpected = this.#marks.get(response) === mark && this.#marks.delete(response);
      expectThat(isExpected, `the record has a repeated line, or a wrong mark: ${line.slice(0, 300)}`);
    }
    expectThat(this.#marks.size === 0, `${this.#marks.size} requests are missing from the record`);
    return `${lines.length} lines recorded`;
  }
}
