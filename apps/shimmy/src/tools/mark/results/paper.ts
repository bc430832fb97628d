// The result columns of a paper: each question's points, feedback and error, and the total.
import { UsageError } from "../../../usage-error.ts";
import { indexesOf, markedQuestions, normalize, questionColumnNames, TOTAL_COLUMNS } from "../columns.ts";
import { columnError, type Layout } from "../layout.ts";
import type { EarlierMark, Outcome } from "../marks.ts";
import type { MarkArgs } from "../options.ts";
import { readNumber, roundPoints, sumPoints } from "../points.ts";
import { type Cell, cellOf, NULL_CELL, quoteAll, quoteStart, type Row } from "../table.ts";
import {
  createErrorReader,
  filledCell,
  isUnreadRowError,
  noEarlierFeedback,
  type ResultColumns,
  unclaimedErrorColumns,
} from "./result-columns.ts";

/** These columns, and each question's previous points, are added too if the input has earlier marks. */
const CHANGE_COLUMNS = ["previous_total", "changed"];

export function paperResultColumns(
  layout: Layout,
  args: Partial<MarkArgs>,
  onNotice: (message: string) => void,
): ResultColumns {
  const { columns, paper } = layout;
  const keepsMarks = args["only-unmarked"] ?? false;
  const marked = markedQuestions(columns);
  const markedNames = new Set(marked.map(normalize));
  const isOwn = marked.length > 0;
  const replaced = new Set<number>();
  /** Finds a column that an earlier run wrote, and leaves it out of the copied ones. */
  function replace(name: string, isWritten = isOwn): number | undefined {
    const [index, second] = isWritten ? indexesOf(columns, name) : [];
    if (second !== undefined)
      throw columnError(columns, `it has several columns called ${JSON.stringify(name)}; rename all but one`);
    if (index !== undefined) replaced.add(index);
    return index;
  }

  const [total, maxTotalColumn = -1] = TOTAL_COLUMNS.map((name) => replace(name));
  // A column with one of these names is the teacher's own if it comes before the results.
  const isAfterTotals = (name: string) => isOwn && indexesOf(columns, name).some((at) => at > maxTotalColumn);
  replace("counted", isAfterTotals("counted"));
  const previousTotal = replace("previous_total", isOwn && indexesOf(columns, "changed").length > 0);
  const hasChangeColumns = previousTotal !== undefined;
  replace("changed", hasChangeColumns);
  // The marks that `--only-unmarked` keeps are compared with what they were compared with before.
  const isComparing = keepsMarks ? hasChangeColumns : isOwn;
  const comparedTotal = keepsMarks ? previousTotal : total;

  const questions = layout.questions.map(({ name, question }) => {
    const wasMarked = markedNames.has(normalize(name));
    const [points, feedback, error] = questionColumnNames(name).map((column) => replace(column, wasMarked));
    const previous = replace(`${name} previous points`, hasChangeColumns);
    const previousFeedback = replace(`${name} previous feedback`, hasChangeColumns);
    const [compared, comparedFeedback] = keepsMarks ? [previous, previousFeedback] : [points, feedback];
    return { name, max: question.points, points, feedback, error, compared, comparedFeedback };
  });
  const maxTotal = sumPoints(questions.map(({ max }) => max));

  const misused = layout.questions.find(
    ({ response, answer }) => replaced.has(response) || replaced.has(answer ?? -1),
  );
  if (misused)
    throw columnError(
      columns,
      `${misused.name} (${misused.question.column?.source}) reads a column of results`,
    );
  if (!isComparing && args["fail-on-change"])
    throw columnError(
      columns,
      "it has no earlier marks for --fail-on-change; give the output of an earlier run",
    );
  const comparesFeedback = args.compare === "feedback";
  if (comparesFeedback && questions.every(({ comparedFeedback }) => comparedFeedback === undefined))
    throw noEarlierFeedback(columns);
  if (keepsMarks && !isOwn) onNotice("it has no marks for --only-unmarked to keep, so every row is marked");
  const names = new Set(questions.map(({ name }) => normalize(name)));
  const dropped = marked.filter((name) => !names.has(normalize(name)));
  const added = questions.filter(({ points }) => points === undefined).map(({ name }) => name);
  if (dropped.length > 0)
    onNotice(
      `${paper.file} has no ${quoteAll(dropped)}, so those points are copied, but are not in the total`,
    );
  if (layout.isOwnOutput && added.length > 0)
    onNotice(
      `it has no marks for ${quoteAll(added)}; mark the original file if a spreadsheet may have changed those responses, because shimmy's output no longer shows that`,
    );
  let checksMaxTotal = keepsMarks && dropped.length + added.length === 0;

  const unclaimed = unclaimedErrorColumns(layout, replaced);
  return {
    added: [
      ...questions.flatMap(({ name }) => [
        ...questionColumnNames(name),
        ...(isComparing ? [`${name} previous points`] : []),
        ...(comparesFeedback ? [`${name} previous feedback`] : []),
      ]),
      ...TOTAL_COLUMNS,
      ...(paper.countsBestAttempt ? ["counted"] : []),
      ...(isComparing ? CHANGE_COLUMNS : []),
    ],
    replaced,
    usesCredit: true,
    fields: [],
    earlier: questions.map(({ max, points, feedback, error }) => ({
      error: createErrorReader(error, unclaimed),
      ownMark: (row) => readMark(row, points, max),
      isReasonForNoResponse: isUnreadRowError,
      kept(row) {
        const mark = keepsMarks ? readMark(row, points, max) : undefined;
        return typeof mark === "object" ? { mark, feedback: row.cells[feedback ?? -1] } : undefined;
      },
    })),
    previous: isComparing
      ? (row) => {
          const earlierTotal = readMark(row, comparedTotal, maxTotal);
          return {
            marks: questions.map(({ compared, max }) => readMark(row, compared, max)),
            total: typeof earlierTotal === "object" ? earlierTotal.points : undefined,
            feedback: comparesFeedback
              ? questions.map(({ comparedFeedback }) => ({ feedback: filledCell(row, comparedFeedback) }))
              : undefined,
          };
        }
      : undefined,
    checkRow(row) {
      if (!keepsMarks) return;
      for (const { name, points, max } of questions) {
        const mark = readMark(row, points, max);
        if (mark === "unreadable" || (mark && mark.points > max))
          throw new UsageError(
            `row ${row.number} has ${quoteStart(filledCell(row, points)?.text ?? "")} in "${name} points"; expected a number from 0 to ${max}, or an empty cell`,
          );
      }
      const earlierMax = checksMaxTotal ? readMark(row, maxTotalColumn, maxTotal) : undefined;
      if (typeof earlierMax !== "object" || earlierMax.points === maxTotal) return;
      checksMaxTotal = false;
      onNotice(
        `it was marked out of ${earlierMax.points}, and ${paper.file} now has ${maxTotal} points; --only-unmarked does not scale the points that it keeps`,
      );
    },
    cells({ row, outcomes, total: rowTotal, earlier, isCounted }) {
      const cells: (Cell | undefined)[] = [];
      for (const [index, { compared, comparedFeedback, max }] of questions.entries()) {
        const { mark, feedback, error } = outcomes[index] as Outcome;
        cells.push(pointsCell(mark?.points), feedback?.text ? feedback : undefined, cellOf(error));
        if (earlier) cells.push(earlierCell(row, compared, max));
        if (comparesFeedback) cells.push(filledCell(row, comparedFeedback));
      }
      cells.push(pointsCell(rowTotal), pointsCell(maxTotal));
      if (paper.countsBestAttempt) cells.push(cellOf(isCounted));
      if (earlier) cells.push(earlierCell(row, comparedTotal, maxTotal), cellOf(earlier.hasChanged));
      return cells.map((cell) => cell ?? NULL_CELL);
    },
  };
}

const pointsCell = (points: number | undefined): Cell | undefined =>
  points === undefined ? undefined : { text: String(points), json: String(points), value: points };

function readMark(row: Row, column: number | undefined, max: number): EarlierMark {
  const cell = filledCell(row, column);
  if (!cell) return undefined;
  const points = readNumber(cell, max);
  return points === undefined ? "unreadable" : { points: roundPoints(points) };
}

/** Copies earlier points. Text that is not a number, such as a teacher's note, is copied as it is. */
function earlierCell(row: Row, column: number | undefined, max: number): Cell | undefined {
  const mark = readMark(row, column, max);
  return typeof mark === "object" ? pointsCell(mark.points) : filledCell(row, column);
}
