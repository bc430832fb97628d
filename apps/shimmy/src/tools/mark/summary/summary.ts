// Collects what the summary of `shimmy mark` says. `single.ts` and `paper.ts` put it into words.
import { isDamageError, withAdviceToClear } from "../damage.ts";
import type { Layout, QuestionLayout } from "../layout.ts";
import { isFullMark, type Mark, type MarkedRow, type Outcome } from "../marks.ts";
import { EMPTY_RESPONSE_ERROR } from "../request.ts";
import type { EarlierResults, ResultColumns } from "../results/result-columns.ts";
import { formatCount, formatSection, plural, RowGroups } from "./row-groups.ts";

const MAX_FEEDBACK_CHANGES_SHOWN = 50;

/** The counts for one question, over all rows. */
export class QuestionCounts {
  /** The responses that have a mark, not counting empty ones. */
  marked = 0;
  correct = 0;
  partlyCorrect = 0;
  /** The marks that `--only-unmarked` took from the input. */
  kept = 0;
  /** The marks that the function gave in this run. */
  evaluated = 0;
  /** The responses that could not be marked, not counting empty ones. */
  failed = 0;
  compared = 0;
  changed = 0;
  /** The responses that had a mark and now have none, and the reverse. */
  lost = 0;
  gained = 0;
  /** The failed responses that had no mark before either. */
  failedAgain = 0;
}

/** Counts the results, and groups the rows that need the teacher's attention. */
export abstract class Summary {
  protected readonly layout: Layout;
  protected readonly results: ResultColumns;
  /** These rows are grouped by response, answer and matched case, to show the most common mistakes. */
  readonly #incorrectRows = new RowGroups();
  readonly #unmarkedRows = new RowGroups();
  /** The rows whose earlier mark is unreadable, or that have an earlier mark but no new one. */
  readonly #notComparedRows = new RowGroups();
  readonly #rowsWithWarnings = new RowGroups();
  readonly #feedbackChanges = new RowGroups();
  readonly #versions = new Set<string>();
  /**
   * The lines that show the first traceback. Later tracebacks are left out, because a bug in the evaluation
   * function usually makes many rows fail in the same way.
   */
  #tracebackSection: string[] = [];
  protected changedRowCount = 0;
  readonly questions: readonly QuestionCounts[];
  rowCount = 0;

  constructor(layout: Layout, results: ResultColumns) {
    this.layout = layout;
    this.results = results;
    this.questions = layout.questions.map(() => new QuestionCounts());
  }

  /** Completes the sentence "the earlier mark is not …". */
  protected abstract readonly validMarks: string;
  protected abstract describeMark(mark: Mark): string;
  /** The lines at the top of the summary, with the counts and the changes. */
  protected abstract overview(): string[];

  add(marked: MarkedRow): void {
    this.rowCount++;
    if (marked.earlier?.hasChanged) this.changedRowCount++;
    for (let index = 0; index < marked.outcomes.length; index++) this.#addOutcome(marked, index);
  }

  #addOutcome({ row, outcomes, earlier, isCounted }: MarkedRow, index: number): void {
    const { mark, request, isEmpty, error = "", traceback = [], ...outcome } = outcomes[index] as Outcome;
    const counts = this.questions[index] as QuestionCounts;
    const { name, question } = this.layout.questions[index] as QuestionLayout;
    const isPaper = this.layout.paper.file !== undefined;
    const label = isPaper ? `${name}: ` : "";

    for (const warning of outcome.warnings ?? []) this.#rowsWithWarnings.add(label + warning, row.number);
    if (outcome.functionVersion) this.#versions.add(outcome.functionVersion);
    if (outcome.isKept) counts.kept++;
    else if (mark && request) counts.evaluated++;
    if (mark && (!isEmpty || !isPaper)) {
      counts.marked++;
      if (outcome.hasPartialCredit) counts.partlyCorrect++;
      if (isFullMark(mark, question.points)) counts.correct++;
      else if (request && isCounted) {
        const matchedCase = outcome.matchedCase?.json ?? "";
        const caseSuffix = /^\d+$/.test(matchedCase) ? `, matched case ${matchedCase}` : "";
        this.#incorrectRows.add(
          `${label}${request.response} (answer ${request.answer}${caseSuffix})`,
          row.number,
        );
      }
    } else if (!isEmpty) {
      counts.failed++;
      const isOld =
        isDamageError(error) && error === (this.results.earlier[index] as EarlierResults).error(row);
      this.#unmarkedRows.add(label + (isOld ? withAdviceToClear(error) : error), row.number);
      if (this.#tracebackSection.length === 0 && traceback.length > 0)
        this.#tracebackSection = [
          "",
          `The function failed on row ${row.number}${isPaper ? `, ${name}` : ""}:`,
          ...traceback.map((line) => `  ${line}`),
        ];
    } else if (!isPaper) this.#unmarkedRows.add(EMPTY_RESPONSE_ERROR, row.number);

    const change = earlier?.changes[index];
    if (change === "same" || change === "changed") counts.compared++;
    if (change === "changed" || change === "lost" || change === "gained") counts[change]++;
    if (change === "neither" && !isEmpty && !row.problem) counts.failedAgain++;
    const feedbackChange = earlier?.feedbackChanges?.[index];
    if (feedbackChange) this.#feedbackChanges.add(label + feedbackChange, row.number);
    if (change === "unreadable")
      this.#notComparedRows.add(`${label}the earlier mark is not ${this.validMarks}`, row.number);
    if (change === "lost") {
      const was = this.describeMark(earlier?.marks[index] as Mark);
      this.#notComparedRows.add(`${label}was ${was}, and now has no mark`, row.number);
    }
  }

  /** Adds up one of the counts over all questions. */
  total(count: keyof QuestionCounts): number {
    return this.questions.reduce((sum, counts) => sum + counts[count], 0);
  }

  /** Whether every earlier mark is known to be unchanged. A mark that could not be compared counts as a change. */
  get isUnchanged(): boolean {
    return this.changedRowCount + this.#notComparedRows.total === 0;
  }

  /** A server also records the requests that it could not mark, and those need not succeed in a replay. */
  get hasFailures(): boolean {
    return this.total("failed") > (this.layout.isRecord ? this.total("failedAgain") : 0);
  }

  lines(): string[] {
    const [lost, gained] = [this.total("lost"), this.total("gained")];
    const versions = [...this.#versions].sort();
    return [
      ...this.overview(),
      ...(lost + gained > 0
        ? [
            `${plural(lost, "response")} had a mark and now failed, and ${formatCount(gained)} had none and now got one.`,
          ]
        : []),
      ...formatSection("Changed feedback:", this.#feedbackChanges, { maxGroups: MAX_FEEDBACK_CHANGES_SHOWN }),
      ...formatSection("Not compared:", this.#notComparedRows),
      ...formatSection("Unmarked:", this.#unmarkedRows),
      ...this.#tracebackSection,
      ...formatSection("Warnings:", this.#rowsWithWarnings),
      ...formatSection("Most common wrong responses:", this.#incorrectRows, { withRows: false }),
      ...(versions.length > 0
        ? ["", `Function ${versions.length > 1 ? "versions" : "version"}: ${versions.join(", ")}`]
        : []),
    ];
  }
}
