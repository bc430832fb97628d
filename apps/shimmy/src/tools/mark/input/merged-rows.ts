// Some programs write delimited text without quoting. If one response in such a file starts with a quote and
// a later one ends with a quote, the text between them is a valid quoted cell, and its students would vanish.
import { UsageError } from "../../../usage-error.ts";
import type { ReadOptions } from "../table.ts";

/** Returns the number of lines that a row with these cells takes up in its file. */
export function countLines(texts: readonly string[]): number {
  const lineBreak = /\r\n?|\n/g;
  let count = 1;
  for (const text of texts) while (lineBreak.test(text)) count++;
  return count;
}

export interface TextRow {
  readonly number: number;
  /** The line on which the row starts. */
  readonly line: number;
  readonly texts: string[];
}

/** Looks at every row of a file, and then reports the first quoted cell that seems to hold other rows. */
export class MergedRowDetector {
  readonly #delimiter: string;
  readonly #columnCount: number;
  #suspect: { readonly line: number; readonly lineCount: number } | undefined;
  /** Whether some other cell needs its quotes, which shows that the file's writer does use quoting. */
  #usesQuoting = false;

  constructor(delimiter: string, columnCount: number) {
    this.#delimiter = delimiter;
    this.#columnCount = columnCount;
  }

  add({ line, texts }: TextRow): void {
    const quotedIndex = texts.findIndex((text) => text.includes(this.#delimiter) || /[\r\n]/.test(text));
    if (quotedIndex === -1) return;
    const lineCount = countLines(texts);
    if (!this.#isWholeRows(texts, quotedIndex, lineCount)) this.#usesQuoting = true;
    else if (!this.#suspect || (this.#isWeak(this.#suspect.lineCount) && !this.#isWeak(lineCount)))
      this.#suspect = { line, lineCount };
  }

  /** Throws a `UsageError` if rows were probably merged, and gives a notice if they only may have been. */
  report({ onNotice }: ReadOptions): void {
    if (!this.#suspect || (this.#usesQuoting && this.#delimiter !== "\t")) return;
    const { line, lineCount } = this.#suspect;
    const problem =
      lineCount === 1
        ? `quotes (") join cells on line ${line}, which looks like a whole row without them`
        : `quotes (") join lines ${line} to ${line + lineCount - 1} into one row, but each looks like a whole row`;
    const advice = `${problem}; if the quotes are part of the responses, give --ignore-quotes`;
    if (!this.#isWeak(lineCount)) throw new UsageError(`${advice}, and otherwise --ignore-quotes=false`);
    onNotice(advice);
  }

  /** Responses often contain commas and semicolons, so two lines can have the right number by chance. */
  #isWeak(lineCount: number): boolean {
    return this.#delimiter !== "\t" && lineCount <= 2;
  }

  #isWholeRows(texts: readonly string[], quotedIndex: number, lineCount: number): boolean {
    const text = texts.join(this.#delimiter);
    const isTab = this.#delimiter === "\t";
    // Tabs are rare in a response, so a line with tabs counts even if its last cells are left out.
    const min = isTab && lineCount > 1 ? Math.max(2, quotedIndex + 1) : this.#columnCount;
    const max = Math.max(this.#columnCount, texts.length);
    // This matches the first line, and every later line that is not empty.
    for (const [line] of text.matchAll(/^[^\r\n]*|[^\r\n]+/g)) {
      const cellCount = line.split(this.#delimiter, max + 1).length;
      if (cellCount < min || cellCount > max) return false;
    }
    // If every later line starts with white space, the cell is probably indented code.
    return lineCount === 1 ? isTab : /[\r\n]\S/.test(text);
  }
}
