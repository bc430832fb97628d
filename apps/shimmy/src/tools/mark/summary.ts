// Builds the summary that `shimmy mark` prints after it has marked a table of students' responses.
import type { RowResult } from "./mark-row.ts";
import type { PreviousMark } from "./previous-marks.ts";
import { EMPTY_RESPONSE_ERROR } from "./request.ts";

const MAX_ROWS_SHOWN = 10;
const MAX_GROUPS_SHOWN = 5;
/** When there are more groups than this, the half with the fewest rows is discarded to limit memory use. */
const MAX_GROUPS_KEPT = 2000;
const MAX_DESCRIPTION_LENGTH = 200;

/** The rows that share one description. */
interface Group {
  count: number;
  /** The numbers of the first `MAX_ROWS_SHOWN` rows. */
  readonly rowNumbers: number[];
}

/** Groups rows by a description, in bounded memory. */
class RowGroups {
  readonly #groups = new Map<string, Group>();
  /** The number of rows added, including those in discarded groups. */
  total = 0;

  add(description: string, row: number): void {
    this.total++;
    const key = description.length > MAX_DESCRIPTION_LENGTH ? shorten(description) : description;
    const group = this.#groups.get(key) ?? { count: 0, rowNumbers: [] };
    this.#groups.set(key, group);
    if (group.count++ < MAX_ROWS_SHOWN) group.rowNumbers.push(row);
    // Only the smallest groups are discarded, so the groups that are shown usually have exact counts.
    if (this.#groups.size > MAX_GROUPS_KEPT)
      for (const [smallGroupKey] of this.largestFirst().slice(MAX_GROUPS_KEPT / 2))
        this.#groups.delete(smallGroupKey);
  }

  largestFirst(): [string, Group][] {
    return [...this.#groups].sort(([, a], [, b]) => b.count - a.count);
  }
}

/**
 * Truncates the text. In V8, a slice keeps the whole original string in memory, so the slice is copied
 * through a Buffer.
 */
const shorten = (text: string) => Buffer.from(`${text.slice(0, MAX_DESCRIPTION_LENGTH)}…`).toString();

/** Adds thousands separators, as in `12,345`. */
const formatCount = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
const plural = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
const markName = (isCorrect: boolean) => (isCorrect ? "correct" : "incorrect");

function listRows({ count, rowNumbers }: Group): string {
  const more = count > rowNumbers.length ? ` and ${formatCount(count - rowNumbers.length)} more` : "";
  return `${count === 1 ? "row" : "rows"} ${rowNumbers.join(", ")}${more}`;
}

/** Formats the largest groups as lines under a title. Returns no lines if there are no groups. */
function formatSection(title: string, groups: RowGroups, { withRows = true } = {}): string[] {
  const shown = groups.largestFirst().slice(0, MAX_GROUPS_SHOWN);
  if (shown.length === 0) return [];
  const counts = shown.map(([, { count }]) => count);
  const otherRowCount = groups.total - counts.reduce((sum, count) => sum + count);
  const width = formatCount(Math.max(otherRowCount, ...counts)).length + 2;
  const line = (count: number, text: string) => `${formatCount(count).padStart(width)}  ${text}`;
  const lines = shown.map(([text, group]) =>
    line(group.count, withRows ? `${text} (${listRows(group)})` : text),
  );
  return [
    "",
    title,
    ...lines,
    ...(otherRowCount > 0 ? [line(otherRowCount, otherRowCount === 1 ? "other" : "others")] : []),
  ];
}

/** Counts the results, and describes them for the teacher. */
export class Summary {
  /** These rows are grouped by response, answer and matched case, to show the most common mistakes. */
  readonly #incorrectRows = new RowGroups();
  readonly #unmarkedRows = new RowGroups();
  /** The rows whose mark differs from the earlier mark that the input file gives. */
  readonly #changedRows = new RowGroups();
  /** The rows whose earlier mark is unreadable, or that have an earlier mark but no new one. */
  readonly #notComparedRows = new RowGroups();
  readonly #rowsWithWarnings = new RowGroups();
  /**
   * The lines that show the first traceback. Later tracebacks are left out, because a bug in the evaluation
   * function usually makes many rows fail in the same way.
   */
  #tracebackSection: string[] = [];
  #correctCount = 0;
  /** The number of rows that have both an earlier mark and a new one. */
  #comparedCount = 0;
  /** The number of rows so far, whether or not they got a mark. */
  rowCount = 0;
  /** The number of rows that could not be marked for a reason other than an empty response. */
  failedCount = 0;

  add(row: number, result: RowResult, previous: PreviousMark): void {
    const { request, isCorrect, error, matchedCase, warnings = [], traceback = [] } = result;
    this.rowCount++;
    for (const warning of warnings) this.#rowsWithWarnings.add(warning, row);
    if (isCorrect === undefined) {
      this.#unmarkedRows.add(error ?? "", row);
      if (error !== EMPTY_RESPONSE_ERROR) this.failedCount++;
      if (this.#tracebackSection.length === 0 && traceback.length > 0)
        this.#tracebackSection = [
          "",
          `The function failed on row ${row}:`,
          ...traceback.map((line) => `  ${line}`),
        ];
    } else if (isCorrect) this.#correctCount++;
    else {
      const caseSuffix = typeof matchedCase === "number" ? `, matched case ${matchedCase}` : "";
      this.#incorrectRows.add(`${request?.response} (answer ${request?.answer}${caseSuffix})`, row);
    }

    if (previous === undefined) return;
    if (previous === "unreadable") {
      this.#notComparedRows.add("the earlier mark is not true/false, 1/0 or correct/incorrect", row);
    } else if (isCorrect === undefined)
      this.#notComparedRows.add(`was ${markName(previous)}, and now has no mark`, row);
    else {
      this.#comparedCount++;
      if (previous !== isCorrect)
        this.#changedRows.add(`${markName(previous)} → ${markName(isCorrect)}`, row);
    }
  }

  get hasMarks(): boolean {
    return this.rowCount > this.#unmarkedRows.total;
  }

  /**
   * Whether every earlier mark is known to be unchanged. A mark that could not be compared counts as a
   * change.
   */
  get isUnchanged(): boolean {
    return this.#changedRows.total + this.#notComparedRows.total === 0;
  }

  /** Returns the lines to print. `hasPreviousMarks` is true if the input has a column of earlier marks. */
  lines(hasPreviousMarks: boolean): string[] {
    const [correct, incorrect, unmarked] = [
      this.#correctCount,
      this.#incorrectRows.total,
      this.#unmarkedRows.total,
    ].map(formatCount);
    const compared = plural(this.#comparedCount, "earlier mark");
    return [
      `${plural(this.rowCount, "row")}: ${correct} correct, ${incorrect} incorrect, ${unmarked} unmarked`,
      ...(hasPreviousMarks && this.#changedRows.total === 0 ? ["", `No changes among ${compared}.`] : []),
      ...formatSection(`${formatCount(this.#changedRows.total)} of ${compared} changed:`, this.#changedRows),
      ...formatSection("Not compared:", this.#notComparedRows),
      ...formatSection("Unmarked:", this.#unmarkedRows),
      ...this.#tracebackSection,
      ...formatSection("Warnings:", this.#rowsWithWarnings),
      ...formatSection("Most common wrong responses:", this.#incorrectRows, { withRows: false }),
    ];
  }
}
