import { COMPACT_RESPONSE_NAME, indexesOf } from "../columns.ts";
import { type Layout, studentLabel } from "../layout.ts";
import type { EarlierMark, Mark, MarkedRow } from "../marks.ts";
import { isMoodleBlank } from "../moodle.ts";
import { sumPoints } from "../points.ts";
import type { ResultColumns } from "../results/result-columns.ts";
import type { Students } from "../students.ts";
import { isEmpty, quoteAll, quoteStart, type Row } from "../table.ts";
import { formatCount, plural, shorten } from "./row-groups.ts";
import { type QuestionCounts, Summary } from "./summary.ts";

const MAX_CHANGES_SHOWN = 100;

class Mean {
  count = 0;
  #sum = 0;

  add(value: number | undefined): void {
    if (value === undefined) return;
    this.count++;
    this.#sum += value;
  }

  toString(): string {
    return this.count === 0 ? "-" : (this.#sum / this.count).toFixed(2);
  }
}

/** What the counted rows show about one question, and up to two of the file's own answers to it. */
class Statistics {
  answered = 0;
  readonly points = new Mean();
  readonly listedAnswers: { readonly text: string; readonly row: number }[] = [];
}

/** The summary of a paper. */
export class PaperSummary extends Summary {
  protected readonly validMarks = "a number";
  readonly #students: Students;
  readonly #statistics: readonly Statistics[];
  readonly #totals = new Mean();
  readonly #changes: string[] = [];
  #rowsWithTotal = 0;
  #rowsWithoutResponses = 0;
  #comparedRows = 0;

  constructor(layout: Layout, results: ResultColumns, students: Students) {
    super(layout, results);
    this.#students = students;
    this.#statistics = layout.questions.map(() => new Statistics());
  }

  protected describeMark({ points }: Mark): string {
    return String(points);
  }

  override add(marked: MarkedRow): void {
    super.add(marked);
    const { row, outcomes, total, earlier, isCounted } = marked;
    if (total !== undefined) this.#rowsWithTotal++;
    else if (outcomes.every(({ isEmpty }) => isEmpty)) this.#rowsWithoutResponses++;
    if (isCounted) this.#totals.add(total);
    for (const [index, statistics] of this.#statistics.entries()) {
      this.#noteListedAnswer(row, index, statistics);
      if (!isCounted) continue;
      if (!outcomes[index]?.isEmpty) statistics.answered++;
      statistics.points.add(outcomes[index]?.mark?.points);
    }
    if (earlier?.hasChanged !== undefined) this.#comparedRows++;
    if (earlier?.hasChanged && this.#changes.length < MAX_CHANGES_SHOWN)
      this.#changes.push(this.#describeChange(marked));
  }

  #noteListedAnswer({ cells, number }: Row, index: number, { listedAnswers }: Statistics): void {
    const { answer, listedAnswer } = this.layout.questions[index] ?? {};
    if (answer !== undefined || listedAnswer === undefined || listedAnswers.length > 1) return;
    const text = cells[listedAnswer]?.text.trim() ?? "";
    if (!isEmpty(cells[listedAnswer]) && !isMoodleBlank(text) && text !== listedAnswers[0]?.text)
      listedAnswers.push({ text, row: number });
  }

  #describeChange({ row, outcomes, total, earlier }: MarkedRow): string {
    const show = (mark: EarlierMark) => (typeof mark === "object" ? mark.points : "none");
    const questions = this.layout.questions.flatMap(({ name }, index) =>
      ["same", "neither"].includes(earlier?.changes[index] ?? "")
        ? earlier?.feedbackChanges?.[index]
          ? [`${name} feedback`]
          : []
        : [`${name} ${show(earlier?.marks[index])} → ${show(outcomes[index]?.mark)}`],
    );
    const student = studentLabel(row, this.layout);
    const who =
      student === ""
        ? `row ${row.number}`
        : `${student.length > 200 ? shorten(student) : student} (row ${row.number})`;
    return `  ${who}: ${[`total ${earlier?.total ?? "none"} → ${total ?? "none"}`, ...questions].join(", ")}`;
  }

  protected overview(): string[] {
    const { rowCount } = this;
    const unmarked = rowCount - this.#rowsWithTotal - this.#rowsWithoutResponses;
    const maxTotal = sumPoints(this.layout.questions.map(({ question }) => question.points));
    const kept = this.total("kept");
    const warnings = [...this.#warnings()];
    return [
      `${plural(rowCount, "row")}: ${formatCount(this.#rowsWithTotal)} with a total, ${formatCount(unmarked)} unmarked, ${formatCount(this.#rowsWithoutResponses)} with no responses`,
      ...this.#students.summaryLines(),
      ...(kept > 0 ? [`Kept ${plural(kept, "mark")} from the input.`] : []),
      ...(this.#totals.count > 0 ? [`Mean total: ${this.#totals} out of ${maxTotal}`] : []),
      "",
      ...this.#table(),
      ...(warnings.length > 0 ? ["", ...warnings] : []),
      ...(this.results.previous ? ["", ...this.#changeLines()] : []),
    ];
  }

  #table(): string[] {
    const isComparing = this.results.previous !== undefined;
    const header = [
      "Question",
      "Answered",
      "Mean",
      "Out of",
      "Unmarked",
      ...(isComparing ? ["Changed"] : []),
    ];
    const rows = this.layout.questions.map(({ name, question }, index) => {
      const { answered, points } = this.#statistics[index] as Statistics;
      const { failed, changed } = this.questions[index] as QuestionCounts;
      return [
        name,
        formatCount(answered),
        `${points}`,
        `${question.points}`,
        formatCount(failed),
        formatCount(changed),
      ];
    });
    const widths = header.map((title, at) =>
      Math.max(title.length, ...rows.map((row) => row[at]?.length ?? 0)),
    );
    const align = (text = "", width: number, at: number) =>
      at === 0 ? text.padEnd(width) : text.padStart(width);
    return [header, ...rows].map((row) => widths.map((width, at) => align(row[at], width, at)).join("  "));
  }

  *#warnings(): Generator<string> {
    const { columns, questions } = this.layout;
    for (const [index, { name, question, listedAnswer = -1 }] of questions.entries()) {
      const { marked, correct } = this.questions[index] as QuestionCounts;
      if (marked > 0 && correct === 0 && question.points > 0)
        yield `Warning: nobody got ${name} right, so check its answer.`;
      const { listedAnswers } = this.#statistics[index] as Statistics;
      const examples = listedAnswers
        .map(({ text, row }) => `${quoteStart(text)} in row ${row}`)
        .join(" but ");
      if (listedAnswers.length > 1)
        yield `Warning: ${name} has one answer, but the students may have had different questions: ${JSON.stringify(columns[listedAnswer])} is ${examples}.`;
    }
    const used = new Set(questions.flatMap(({ response, answer }) => [response, answer]));
    const unused = [...indexesOf(columns, /^response \d+$/), ...indexesOf(columns, COMPACT_RESPONSE_NAME)]
      .filter((index) => !used.has(index))
      .map((index) => columns[index] ?? "");
    if (unused.length > 0) yield `Warning: no question uses ${quoteAll(unused)}.`;
  }

  #changeLines(): string[] {
    if (this.changedRowCount === 0)
      return [`No changes among ${plural(this.total("compared"), "earlier mark")}.`];
    const hidden = this.changedRowCount - this.#changes.length;
    return [
      `${formatCount(this.changedRowCount)} of ${plural(this.#comparedRows, "row")} changed:`,
      ...this.#changes,
      ...(hidden > 0 ? [`  and ${formatCount(hidden)} more; filter the output on its "changed" column`] : []),
    ];
  }
}
