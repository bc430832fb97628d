// Collects what the report shows, one row at a time and in bounded memory.
import { excerpt } from "./excerpt.ts";
import { isBlank, isUnmarked, QuestionStats } from "./question-stats.ts";
import { Totals } from "./totals.ts";
import type { ReportPaper, ReportRow } from "./types.ts";

const MAX_LISTED_ROWS = 500;
const MAX_STUDENT_LENGTH = 120;
const MAX_REASON_LENGTH = 300;

export interface ListedRow {
  readonly number: number;
  readonly student: string;
  readonly isCounted: boolean;
}

export interface ChangedRow extends ListedRow {
  readonly changes: readonly { question: string; before: number; after: number }[];
  readonly total: number | undefined;
  readonly previousTotal: number | undefined;
}

export interface UnmarkedRow extends ListedRow {
  readonly questionsByReason: ReadonlyMap<string, readonly string[]>;
}

/** The first rows of a list, and the number of rows in the whole list. */
export class RowList<T> {
  readonly rows: T[] = [];
  count = 0;

  add(createRow: () => T): void {
    if (this.count++ < MAX_LISTED_ROWS) this.rows.push(createRow());
  }
}

export class ClassStats {
  readonly paper: ReportPaper;
  readonly questions: readonly QuestionStats[];
  readonly totals: Totals;
  readonly changed = new RowList<ChangedRow>();
  readonly unmarked = new RowList<UnmarkedRow>();
  rowCount = 0;
  /** The rows with no responses at all. */
  blankCount = 0;
  /** The rows that have a total, but are attempts that do not count. */
  uncountedCount = 0;
  /** The rows that have both earlier and new points for some question. */
  comparedCount = 0;
  /** The rows that have earlier points for some question, but no new ones. */
  lostCount = 0;

  constructor(paper: ReportPaper) {
    this.paper = paper;
    this.questions = paper.questions.map((question) => new QuestionStats(question));
    const possible = paper.questions.reduce((sum, { points }) => sum + points, 0);
    this.totals = new Totals(Number(possible.toPrecision(12)));
  }

  add(row: ReportRow): void {
    this.rowCount++;
    this.#addChanges(row);
    if (row.outcomes.every(isBlank) && row.total === undefined) {
      this.blankCount++;
      return;
    }
    if (row.outcomes.some(isUnmarked))
      this.unmarked.add(() => ({ ...listed(row), questionsByReason: this.#questionsByReason(row) }));
    else if (!row.isCounted) this.uncountedCount++;
    if (!row.isCounted) return;
    if (row.total !== undefined) this.totals.add(row.total);
    for (const [index, outcome] of row.outcomes.entries()) this.questions[index]?.add(outcome);
  }

  #nameAt(index: number): string {
    return this.questions[index]?.name ?? "";
  }

  #addChanges(row: ReportRow): void {
    const { outcomes, total, previousTotal } = row;
    const compared = outcomes.flatMap(({ previousPoints: before, points: after }, index) =>
      before === undefined || after === undefined ? [] : [{ question: this.#nameAt(index), before, after }],
    );
    if (compared.length > 0) this.comparedCount++;
    if (outcomes.some(({ previousPoints, points }) => previousPoints !== undefined && points === undefined))
      this.lostCount++;
    const changes = compared.filter(({ before, after }) => before !== after);
    if (changes.length > 0) this.changed.add(() => ({ ...listed(row), changes, total, previousTotal }));
  }

  #questionsByReason({ outcomes }: ReportRow): Map<string, string[]> {
    const questionsByReason = new Map<string, string[]>();
    for (const [index, outcome] of outcomes.entries()) {
      if (!isUnmarked(outcome)) continue;
      const reason = excerpt(outcome.error ?? "", MAX_REASON_LENGTH);
      questionsByReason.set(reason, [...(questionsByReason.get(reason) ?? []), this.#nameAt(index)]);
    }
    return questionsByReason;
  }
}

function listed({ number, student = "", isCounted }: ReportRow): ListedRow {
  return { number, student: excerpt(student, MAX_STUDENT_LENGTH), isCounted };
}
