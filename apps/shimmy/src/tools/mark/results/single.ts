// The result columns of a single question: `is_correct`, `feedback` and so on.
import { UsageError } from "../../../usage-error.ts";
import { includesAll, indexesOf, normalize, RESULT_COLUMNS } from "../columns.ts";
import { isDamageError, withAdviceToClear } from "../damage.ts";
import type { Feedback } from "../feedback-change.ts";
import { cellFromJson } from "../input/json.ts";
import { columnError, findColumn, type Layout, type QuestionLayout } from "../layout.ts";
import type { EarlierMark, Outcome } from "../marks.ts";
import { isMoodleBlank } from "../moodle.ts";
import type { MarkArgs } from "../options.ts";
import { readNumber, roundPoints } from "../points.ts";
import { readRecordedCredit, VERSION_COLUMNS } from "../record.ts";
import { EMPTY_RESPONSE_ERROR } from "../request.ts";
import { type Cell, cellOf, NULL_CELL, quoteStart, type Row } from "../table.ts";
import {
  createErrorReader,
  filledCell,
  isUnreadRowError,
  noEarlierFeedback,
  type ResultColumns,
  unclaimedErrorColumns,
} from "./result-columns.ts";

const CREDIT = "partial_credit";
/** These columns are added too if the input has earlier marks. */
const CHANGE_COLUMNS = ["previous_is_correct", "changed"];
const PREVIOUS_CREDIT = "previous_partial_credit";
const PREVIOUS_FEEDBACK = ["previous_feedback", "previous_matched_case"];

// The ways in which an earlier mark may be written. The patterns include other languages, because Excel
// translates true and false when it saves a CSV file.
const TRUE_MARK = /^(true|correct|yes|1([.,]0+)?|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE_MARK = /^(false|incorrect|no|0([.,]0+)?|falsch|faux|falso|onwaar)$/i;

/** The columns that hold a mark. */
interface MarkColumns {
  readonly isCorrect: number | undefined;
  readonly credit?: number | undefined;
}

export function singleResultColumns(
  layout: Layout,
  args: Partial<MarkArgs>,
  onNotice: (message: string) => void,
): ResultColumns {
  const { columns } = layout;
  const [question] = layout.questions as [QuestionLayout];
  const { "only-unmarked": keepsMarks = false, "previous-column": previousName } = args;
  const isOwn = includesAll(columns, RESULT_COLUMNS);
  const ownColumn = (name: string) => (isOwn ? indexesOf(columns, name)[0] : undefined);

  // The output does not say which question was marked. Asking to use its marks says that it was this one.
  const hasSeveralQuestions = isOwn && layout.responseColumns.length > 1;
  const replacesResults =
    isOwn && (!hasSeveralQuestions || keepsMarks || args["fail-on-change"] || previousName !== undefined);
  if (hasSeveralQuestions)
    onNotice(
      replacesResults
        ? `it does not say which question its marks are for, so they are taken to be for ${quoteStart(question.name)}`
        : "its marks may be for another question, so they are kept in original_is_correct; to compare with them, give --previous-column is_correct, and to mark several questions, use --questions",
    );

  const own = { isCorrect: ownColumn("is_correct"), credit: replacesResults ? ownColumn(CREDIT) : undefined };
  const fields = chooseFields(args.field ?? [], own.credit !== undefined || layout.isRecord);
  const usesCredit = fields.includes(CREDIT);
  // The input of the earlier run may have had a column with a field's name, which then comes before the results.
  const fieldColumns = fields.map((name) => {
    if (name === CREDIT) return own.credit;
    return indexesOf(columns, name).find((index) => replacesResults && index > (own.isCorrect ?? 0));
  });
  const hasChangeColumns = replacesResults && includesAll(columns, CHANGE_COLUMNS);
  const [feedback, matchedCase, error] = ["feedback", "matched_case", "error"].map(ownColumn);

  function findPrevious(): MarkColumns {
    if (previousName !== undefined) {
      const isCorrect = findColumn(columns, "previous", { name: previousName, source: "--previous-column" });
      return isCorrect === own.isCorrect ? own : { isCorrect };
    }
    // The kept marks are compared with what they were compared with before.
    if (keepsMarks && isOwn)
      return hasChangeColumns
        ? { isCorrect: ownColumn("previous_is_correct"), credit: ownColumn(PREVIOUS_CREDIT) }
        : { isCorrect: undefined };
    const isCorrect = findColumn(columns, "previous", "is_correct");
    return replacesResults ? own : { isCorrect: isOwn ? undefined : isCorrect };
  }
  const previous = findPrevious();
  const isComparing = previous.isCorrect !== undefined;
  if (!isComparing && args["fail-on-change"])
    throw columnError(
      columns,
      "it has no earlier marks for --fail-on-change; name them with --previous-column",
    );

  const comparesFeedback = args.compare === "feedback";
  const [earlierFeedback, earlierCase] = (
    keepsMarks && isOwn ? PREVIOUS_FEEDBACK : ["feedback", "matched_case"]
  ).map((name) => indexesOf(columns, name)[0]);
  if (comparesFeedback && (!isComparing || earlierFeedback === undefined)) throw noEarlierFeedback(columns);
  const readFeedback = (row: Row): Feedback => ({
    feedback: filledCell(row, earlierFeedback),
    matchedCase: earlierCase === undefined ? undefined : (filledCell(row, earlierCase) ?? null),
  });
  const versionColumns = layout.isRecord ? VERSION_COLUMNS : [];
  const [version, previousVersion] = versionColumns.map((name) => indexesOf(columns, name)[0]);
  const readMark = (row: Row, from: MarkColumns) => readMarkFrom(row, from, layout.isRecord);

  const keptFrom = keepsMarks ? (isOwn ? own : previous) : { isCorrect: undefined };
  if (keepsMarks && keptFrom.isCorrect === undefined)
    onNotice("it has no marks for --only-unmarked to keep, so every row is marked");
  const missingField = fields.find(
    (name, index) => fieldColumns[index] === undefined && !(name === CREDIT && layout.isRecord),
  );
  if (keptFrom.isCorrect !== undefined && missingField !== undefined)
    throw new UsageError(
      `it has no ${missingField} for the marks that --only-unmarked would keep; leave out --field or --only-unmarked`,
    );

  const readError = createErrorReader(
    error ?? (layout.isOwnOutput ? indexesOf(columns, `${question.name} error`)[0] : undefined),
    unclaimedErrorColumns(layout, new Set()),
  );
  const replaced = [
    ...(replacesResults ? RESULT_COLUMNS : []),
    ...(hasChangeColumns ? [...CHANGE_COLUMNS, PREVIOUS_CREDIT, ...PREVIOUS_FEEDBACK] : []),
    ...versionColumns,
  ];
  const previousColumns = [
    "previous_is_correct",
    ...(usesCredit ? [PREVIOUS_CREDIT] : []),
    ...(comparesFeedback ? PREVIOUS_FEEDBACK : []),
    "changed",
  ];

  function errorText({ error, isEmpty, mark }: Outcome, row: Row): string | undefined {
    if (isEmpty && !mark) return EMPTY_RESPONSE_ERROR;
    // A run that is continued must write what it would have written without the interruption.
    const needsAdvice = !keepsMarks && error === readError(row) && isDamageError(error);
    return needsAdvice ? withAdviceToClear(error) : error;
  }

  return {
    added: [...RESULT_COLUMNS, ...fields, ...(isComparing ? previousColumns : []), ...versionColumns],
    replaced: new Set([
      ...replaced.flatMap((name) => indexesOf(columns, name)),
      ...fieldColumns.filter((index) => index !== undefined),
    ]),
    usesCredit,
    fields,
    earlier: [
      {
        error: readError,
        ownMark: (row) => readMark(row, own),
        isReasonForNoResponse: (text) => keepsMarks && isUnreadRowError(text),
        kept(row) {
          const mark = readMark(row, keptFrom);
          if (typeof mark !== "object") return undefined;
          const index = filledCell(row, matchedCase);
          return {
            mark,
            feedback: feedback === undefined ? undefined : row.cells[feedback],
            matchedCase:
              index && /^\d+$/.test(index.text) ? cellFromJson(index.json ?? `${Number(index.text)}`) : index,
            fields: fieldColumns.map((column) => filledCell(row, column)),
            hasPartialCredit: !mark.isCorrect && mark.points > 0,
          };
        },
      },
    ],
    previous: isComparing
      ? (row) => ({
          marks: [readMark(row, previous)],
          total: undefined,
          feedback: comparesFeedback ? [readFeedback(row)] : undefined,
        })
      : undefined,
    checkRow(row) {
      // In the output's own column, 1 does mean correct, even if someone has typed 0.5 in another row.
      if (!isOwn || previousName !== undefined) rejectPoints(row, previous.isCorrect);
      if (readMark(row, keptFrom) === "unreadable")
        throw new UsageError(
          `row ${row.number} has a mark that --only-unmarked cannot keep; it must be true, false or empty${usesCredit ? `, and ${CREDIT} a number from 0 to 1` : ""}`,
        );
    },
    cells({ row, outcomes, earlier }) {
      const [outcome] = outcomes as [Outcome];
      const cells = [
        cellOf(outcome.mark?.isCorrect),
        outcome.feedback,
        outcome.matchedCase,
        cellOf(errorText(outcome, row)),
        ...fields.map((_, index) => withNumberType(outcome.fields?.[index], fields[index] === CREDIT)),
      ];
      if (earlier) {
        cells.push(cellOf(readIsCorrect(row, previous.isCorrect, undefined)));
        if (usesCredit) cells.push(withNumberType(filledCell(row, previous.credit)));
        if (comparesFeedback) cells.push(filledCell(row, earlierFeedback), filledCell(row, earlierCase));
        cells.push(cellOf(earlier.hasChanged));
      }
      if (layout.isRecord) {
        // A continued run has already moved the recorded version, and a kept mark has its version too.
        const isMoved = keepsMarks && previousVersion !== undefined;
        cells.push(
          outcome.isKept ? filledCell(row, version) : cellOf(outcome.functionVersion),
          filledCell(row, isMoved ? previousVersion : version),
        );
      }
      return cells.map((cell) => (cell?.text || cell?.json ? cell : NULL_CELL));
    },
  };
}

/** Returns the fields that need a column of their own. */
function chooseFields(requested: readonly string[], hasCreditColumn: boolean): string[] {
  const reserved = [...RESULT_COLUMNS, ...CHANGE_COLUMNS, PREVIOUS_CREDIT, ...PREVIOUS_FEEDBACK];
  const fields = [...new Set([...requested, ...(hasCreditColumn ? [CREDIT] : [])])].filter(
    (name) => !["is_correct", "feedback", "matched_case"].includes(name),
  );
  const clash = fields.find(
    (name) => reserved.includes(normalize(name)) || name.trim() === "" || indexesOf(fields, name).length > 1,
  );
  if (clash === undefined) return fields;
  throw new UsageError(
    `its output cannot have a column for --field ${JSON.stringify(clash)}, as that name is taken`,
  );
}

/** Makes a cell a number in every format, if it is one in JSON or if `isNumeric` says that its text is one. */
function withNumberType(cell: Cell | undefined, isNumeric = true): Cell | undefined {
  const json = cell?.json ?? (isNumeric || cell?.value !== undefined ? cell?.text : undefined);
  if (json === undefined || !/^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d{1,2})?$/i.test(json)) return cell;
  // A workbook would round a longer integer.
  return /^-?\d{16,}$/.test(json) ? cell : { ...cellFromJson(json), value: Number(json) };
}

function readIsCorrect<T>(row: Row, column: number | undefined, unreadable: T): boolean | undefined | T {
  const text = filledCell(row, column)?.text.trim();
  if (text === undefined || isMoodleBlank(text)) return undefined;
  if (TRUE_MARK.test(text)) return true;
  return FALSE_MARK.test(text) ? false : unreadable;
}

function readMarkFrom(row: Row, columns: MarkColumns, isRecord: boolean): EarlierMark {
  const isCorrect = readIsCorrect(row, columns.isCorrect, "unreadable" as const);
  if (typeof isCorrect !== "boolean") return isCorrect;
  const cell = isCorrect ? undefined : filledCell(row, columns.credit);
  if (isRecord && cell?.json !== undefined) return readRecordedCredit(cell.json);
  const credit = cell ? readNumber(cell, 1) : Number(isCorrect);
  return credit === undefined || credit > 1
    ? "unreadable"
    : { points: roundPoints(credit), isCorrect, credit };
}

/** Throws if the row's earlier mark is a number of points. In such a column, 1 need not mean correct. */
function rejectPoints(row: Row, column: number | undefined): void {
  if (row.problem || readIsCorrect(row, column, "unreadable") !== "unreadable") return;
  const { text = "", problem } = filledCell(row, column) ?? {};
  if (problem || !/^'?[+-]?[.,]?\d[\d\s.,/%e+-]*$/i.test(text.trim())) return;
  throw new UsageError(
    `the earlier marks must be true/false, 1/0, yes/no or correct/incorrect, and not points, but row ${row.number} has ${quoteStart(text)}; add such a column, and name it with --previous-column`,
  );
}
