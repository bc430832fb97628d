import type { Mark, MarkedRow } from "../marks.ts";
import { formatCount, formatSection, plural, RowGroups } from "./row-groups.ts";
import { type QuestionCounts, Summary } from "./summary.ts";

/** The summary of a single question. */
export class SingleSummary extends Summary {
  protected readonly validMarks = "true/false, 1/0 or correct/incorrect";
  readonly #changedRows = new RowGroups();

  protected describeMark({ isCorrect, credit = 0 }: Mark): string {
    if (isCorrect) return "correct";
    if (Number.isNaN(credit)) return "invalid credit";
    return credit > 0 ? `credit ${Number(credit.toPrecision(8))}` : "incorrect";
  }

  override add(marked: MarkedRow): void {
    super.add(marked);
    if (marked.earlier?.changes[0] !== "changed") return;
    const marks = [marked.earlier.marks[0], marked.outcomes[0]?.mark] as Mark[];
    this.#changedRows.add(marks.map(this.describeMark).join(" → "), marked.row.number);
  }

  protected overview(): string[] {
    const { marked, correct, partlyCorrect, kept, compared, changed } = this.questions[0] as QuestionCounts;
    const counts = [correct, marked - correct, this.rowCount - marked].map(formatCount);
    const lines = [
      `${plural(this.rowCount, "row")}: ${counts[0]} correct, ${counts[1]} incorrect, ${counts[2]} unmarked`,
    ];
    if (kept > 0) lines.push(`Kept ${plural(kept, "mark")} from the input.`);
    if (partlyCorrect > 0) {
      const advice = this.results.usesCredit ? "" : "; to record and compare it, give --field partial_credit";
      lines.push(`${plural(partlyCorrect, "incorrect row")} had partial credit${advice}.`);
    }
    const earlierMarks = plural(compared, "earlier mark");
    const exception = this.changedRowCount > 0 ? ", except in their feedback" : "";
    if (this.results.previous && changed === 0)
      lines.push("", `No changes among ${earlierMarks}${exception}.`);
    return [
      ...lines,
      ...formatSection(`${formatCount(changed)} of ${earlierMarks} changed:`, this.#changedRows),
    ];
  }
}
