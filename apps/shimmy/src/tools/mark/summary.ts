import type { PreviousMark, RowResult } from "./mark-row.ts";
import { EMPTY_RESPONSE } from "./request.ts";

const MAX_ROWS_SHOWN = 10;
const MAX_GROUPS_SHOWN = 5;
/** When there are more groups than this, the smaller half is discarded to limit memory use. */
const MAX_GROUPS_KEPT = 2000;
const MAX_TEXT_LENGTH = 200;

interface Group {
  count: number;
  readonly rows: number[];
}

/** Groups rows by a description, in bounded memory. */
class RowGroups {
  readonly #groups = new Map<string, Group>();
  total = 0;

  add(description: string, row: number): void {
    this.total++;
    const key = description.length > MAX_TEXT_LENGTH ? shorten(description) : description;
    const group = this.#groups.get(key) ?? { count: 0, rows: [] };
    this.#groups.set(key, group);
    if (group.count++ < MAX_ROWS_SHOWN) group.rows.push(row);
    // Only the smallest groups are discarded, so the groups that are shown usually have exact counts.
    if (this.#groups.size > MAX_GROUPS_KEPT)
      for (const [rare] of this.largestFirst().slice(MAX_GROUPS_KEPT / 2)) this.#groups.delete(rare);
  }

  largestFirst(): [string, Group][] {
    return [...this.#groups].sort(([, a], [, b]) => b.count - a.count);
  }
}

/**
 * Truncates the text. Going through a Buffer makes a copy, because in V8 a slice keeps the whole string in
 * memory.
 */
const shorten = (text: string) => Buffer.from(`${text.slice(0, MAX_TEXT_LENGTH)}…`).toString();

/** Adds thousands separators, as in `12,345`. */
const formatCount = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
const plural = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
const markName = (isCorrect: boolean) => (isCorrect ? "correct" : "incorrect");

function listRows({ count, rows }: Group): string {
  const more = count > rows.length ? ` and ${formatCount(count - rows.length)} more` : "";
  return `${count === 1 ? "row" : "rows"} ${rows.join(", ")}${more}`;
}

/** Formats the largest groups as lines under a title. Returns no lines if there are no groups. */
function formatSection(title: string, groups: RowGroups, { withRows = true } = {}): string[] {
  const shown = groups.largestFirst().slice(0, MAX_GROUPS_SHOWN);
  if (shown.length === 0) return [];
  const counts = shown.map(([, { count }]) => count);
  const others = groups.total - counts.reduce((sum, count) => sum + count);
  const width = formatCount(Math.max(others, ...counts)).length + 2;
  const line = (count: number, text: string) => `${formatCount(count).padStart(width)}  ${text}`;
  const lines = shown.map(([text, group]) =>
    line(group.count, withRows ? `${text} (${listRows(group)})` : text),
  );
  return ["", title, ...lines, ...(others > 0 ? [line(others, others === 1 ? "other" : "others")] : [])];
}

/** Counts the results, and describes them for the teacher. */
export class Summary {
  readonly #wrong = new RowGroups();
  readonly #unmarked = new RowGroups();
  readonly #changes = new RowGroups();
  readonly #notCompared = new RowGroups();
  readonly #warnings = new RowGroups();
  /**
   * Only the first traceback is shown, because a bug in the function usually fails many rows in the same way.
   */
  #traceback: string[] = [];
  #correct = 0;
  #compared = 0;
  done = 0;
  /** The rows that could not be marked for a reason other than an empty response. */
  failed = 0;

  add(row: number, result: RowResult, previous: PreviousMark): void {
    const { request, isCorrect, error, matchedCase, warnings = [], traceback = [] } = result;
    this.done++;
    for (const warning of warnings) this.#warnings.add(warning, row);
    if (isCorrect === undefined) {
      this.#unmarked.add(error ?? "", row);
      if (error !== EMPTY_RESPONSE) this.failed++;
      if (this.#traceback.length === 0 && traceback.length > 0)
        this.#traceback = ["", `The function failed on row ${row}:`, ...traceback.map((line) => `  ${line}`)];
    } else if (isCorrect) this.#correct++;
    else {
      const withCase = typeof matchedCase === "number" ? `, matched case ${matchedCase}` : "";
      this.#wrong.add(`${request?.response} (answer ${request?.answer}${withCase})`, row);
    }

    if (previous === undefined) return;
    if (previous === "unreadable") {
      this.#notCompared.add("the earlier mark is not true/false, 1/0 or correct/incorrect", row);
    } else if (isCorrect === undefined)
      this.#notCompared.add(`was ${markName(previous)}, and now has no mark`, row);
    else {
      this.#compared++;
      if (previous !== isCorrect) this.#changes.add(`${markName(previous)} → ${markName(isCorrect)}`, row);
    }
  }

  /**
   * Whether every earlier mark is known to be unchanged. A mark that could not be compared counts as a
   * change.
   */
  get isUnchanged(): boolean {
    return this.#changes.total + this.#notCompared.total === 0;
  }

  lines(hasPreviousMarks: boolean): string[] {
    const [correct, incorrect, unmarked] = [this.#correct, this.#wrong.total, this.#unmarked.total].map(
      formatCount,
    );
    const compared = plural(this.#compared, "earlier mark");
    return [
      `${plural(this.done, "row")}: ${correct} correct, ${incorrect} incorrect, ${unmarked} unmarked`,
      ...(hasPreviousMarks && this.#changes.total === 0 ? ["", `No changes among ${compared}.`] : []),
      ...formatSection(`${formatCount(this.#changes.total)} of ${compared} changed:`, this.#changes),
      ...formatSection("Not compared:", this.#notCompared),
      ...formatSection("Unmarked:", this.#unmarked),
      ...this.#traceback,
      ...formatSection("Warnings:", this.#warnings),
      ...formatSection("Most common wrong responses:", this.#wrong, { withRows: false }),
    ];
  }
}
