// Finds the input columns in a table of students' responses, and chooses the output columns of `shimmy mark`.
import { UsageError } from "../../usage-error.ts";
import { questionNumberOf, recogniseMoodle } from "./moodle.ts";
import type { MarkArgs } from "./options.ts";
import { quoteAll, type Row, type Table } from "./table.ts";

/** The columns that `mark` adds to every output. */
const RESULT_COLUMNS = ["is_correct", "feedback", "matched_case", "error"];
/** The columns that `mark` also adds if the input has earlier marks. */
const CHANGE_COLUMNS = ["previous_is_correct", "changed"];
// The column names that are recognised without a flag, after `normalize`. The quiz export of Moodle, a
// learning platform, names its columns "Response 1", "Right answer 1" and so on.
const RESPONSE_NAME = /^(response|submission|response \d+)$/;
const ANSWER_NAME = /^(answer|right answer( \d+)?)$/;
// Moodle's JSON leaves out the spaces. These names count only if no column has one of the names above.
const COMPACT_RESPONSE_NAME = /^response\d+$/;

/** Which input columns are used, by index, and which columns the output has. */
export interface Layout {
  readonly response: number;
  readonly answer: number | undefined;
  readonly params: number | undefined;
  readonly cases: number | undefined;
  /** The responses and answers of all the file's questions, including those that are not being marked. */
  readonly questionColumns: ReadonlySet<number>;
  /** The columns in use that no export has, so a teacher must have added them. */
  readonly teachersColumns: ReadonlySet<number>;
  /** The column of earlier marks, with which the new marks are compared. */
  readonly previous: number | undefined;
  /** Whether the file is the output of an earlier run of `mark`. Only then is the next field set. */
  readonly isOwnOutput: boolean;
  readonly earlierError: number | undefined;
  readonly responseName: string | undefined;
  readonly answerName: string | undefined;
  readonly format: Table["format"];
  /** Whether the file looks like Moodle's quiz export, or is the output for such a file. */
  readonly isMoodle: boolean;
  /** The input columns that are copied to the output. */
  readonly copied: readonly number[];
  readonly outputColumns: readonly string[];
}

export const normalize = (name: string) => name.normalize().trim().replace(/\s+/g, " ").toLowerCase();

const includesAll = (columns: readonly string[], names: readonly string[]) =>
  names.every((name) => columns.some((column) => normalize(column) === name));

/** Whether the file is the output of an earlier run of `mark`. */
export const hasResultColumns = (columns: readonly string[]) => includesAll(columns, RESULT_COLUMNS);

function indexesOf(columns: readonly string[], wanted: string | RegExp): number[] {
  const matches = (name: string) =>
    typeof wanted === "string" ? name === normalize(wanted) : wanted.test(name);
  return columns.flatMap((name, index) => (matches(normalize(name)) ? [index] : []));
}

/** Scores how likely a row is to be the header. A response column counts for more than an answer column. */
export function scoreHeaderCandidate(names: readonly string[], args: Partial<MarkArgs>): number {
  const has = (wanted: string | RegExp) => Number(indexesOf(names, wanted).length > 0);
  const response = args["response-column"] ?? usualResponseName(names);
  return 2 * has(response) + has(args["answer-column"] ?? ANSWER_NAME);
}

const usualResponseName = (columns: readonly string[]) =>
  indexesOf(columns, RESPONSE_NAME).length > 0 ? RESPONSE_NAME : COMPACT_RESPONSE_NAME;

/** In Moodle's export, "Response 2" belongs with "Right answer 2" and with no other question's answer. */
function usualAnswerName(columns: readonly string[], responseName: string): string | RegExp {
  const number = questionNumberOf(responseName);
  if (responseName === `response ${number}`) return new RegExp(`^(answer|right answer( ${number})?)$`);
  const isCompact = COMPACT_RESPONSE_NAME.test(responseName) && indexesOf(columns, ANSWER_NAME).length === 0;
  return isCompact ? `rightanswer${number}` : ANSWER_NAME;
}

/** Finds the columns whose names differ from `name` only in a question's label, such as `2`, `2a` or `b`. */
function columnsLike(columns: readonly string[], name: string | undefined): number[] {
  const stem = (text: string) => normalize(text).replace(/\d+[a-z]?\b|(?<=[ _(-])[a-z]\)?$/g, "#");
  const wanted = name === undefined ? undefined : stem(name);
  return columns.flatMap((column, index) => (stem(column) === wanted ? [index] : []));
}

/** Whether the row has the header's text in both its response and its answer. */
export function repeatsHeader({ cells }: Row, layout: Layout): boolean {
  const { response, answer, responseName, answerName } = layout;
  // `trim` also removes a byte-order mark.
  const holds = (index: number, name: string | undefined) => cells[index]?.text.trim() === name?.trim();
  return holds(response, responseName) && (answer === undefined || holds(answer, answerName));
}

interface LayoutOptions {
  readonly format: Table["format"];
  readonly allowNullAnswer?: boolean | undefined;
  onNotice?(message: string): void;
}

/**
 * Finds the columns by name. If a column is missing or ambiguous, throws a `UsageError` that lists the file's
 * columns. The messages call the file "it", because the caller puts the file's name before them.
 */
export function findLayout(
  columns: readonly string[],
  args: MarkArgs,
  { format, allowNullAnswer, onNotice }: LayoutOptions = { format: "delimited" },
): Layout {
  const columnError = (problem: string) =>
    new UsageError(`${problem}. Its columns are ${quoteAll(columns.filter((name) => name.trim()))}`);

  /** Returns the index of the column that the role's flag names, or of `usualName` if there is no flag. */
  function find(role: "response" | "answer" | "previous" | "params", usualName: string | RegExp) {
    const nameFromFlag = role === "params" ? undefined : args[`${role}-column`];
    const indexes = indexesOf(columns, nameFromFlag ?? usualName);
    if (nameFromFlag !== undefined && indexes.length === 0)
      throw columnError(`it has no column ${JSON.stringify(nameFromFlag)} for --${role}-column`);
    if (indexes.length <= 1) return indexes[0];
    const names = indexes.map((index) => columns[index] ?? "");
    const fix =
      new Set(names.map(normalize)).size > 1 ? `choose one with --${role}-column` : "rename all but one";
    throw columnError(`it has several ${role} columns (${quoteAll(names)}); ${fix}`);
  }

  const response = find("response", usualResponseName(columns));
  if (response === undefined)
    throw columnError('it has no "response" column; name one with --response-column');
  const responseName = columns[response] ?? "";
  const answer = find("answer", usualAnswerName(columns, normalize(responseName)));
  if (answer === undefined && args.answer === undefined) {
    if (!allowNullAnswer)
      throw columnError('it has no "answer" column; name one with --answer-column, or give --answer');
    onNotice?.('it has no "answer" column, so every answer is null');
  }
  if (answer === response) {
    const name = JSON.stringify(columns[response]);
    // Comparing a column with itself would mark every row correct. But the response column may just happen to
    // be called "answer". If --answer supplies the real answer, that column is used only for the response.
    if (args.answer === undefined || args["answer-column"] !== undefined)
      throw columnError(
        `${name} cannot be both the response and the answer; use --answer-column or --answer`,
      );
  }
  const previous = find("previous", "is_correct");
  if (previous === undefined && args["fail-on-change"])
    throw columnError("it has no earlier marks for --fail-on-change; name them with --previous-column");

  const ownAnswer = answer === response ? undefined : answer;
  const answerName = ownAnswer === undefined ? undefined : columns[ownAnswer];
  const moodle =
    format === "moodle-json"
      ? "english"
      : recogniseMoodle(normalize(responseName), answerName && normalize(answerName));
  if (moodle === "translated")
    onNotice?.(
      `${JSON.stringify(responseName)} and ${JSON.stringify(answerName)} end in the same number, so it is read as a Moodle export, in which "-" is an empty cell`,
    );

  const responseColumns = [
    ...new Set([...indexesOf(columns, RESPONSE_NAME), ...columnsLike(columns, responseName)]),
  ]
    .filter((index) => index !== ownAnswer)
    .sort((a, b) => a - b);
  const params = find("params", "params");
  const [cases] = indexesOf(columns, "cases").filter((index) => index !== response && index !== answer);
  const addedAnswer = questionNumberOf(answerName?.trim()) === undefined ? ownAnswer : undefined;
  return {
    response,
    answer: ownAnswer,
    params,
    cases,
    questionColumns: new Set([...responseColumns, ...columnsLike(columns, answerName)]),
    teachersColumns: new Set([addedAnswer, params, cases].filter((index) => index !== undefined)),
    responseName,
    answerName,
    format,
    isMoodle: moodle !== undefined,
    ...planOutput(columns, { response, responseColumns, previous }, args, onNotice),
  };
}

/**
 * Chooses the output columns. An earlier run's result columns are dropped, unless they may belong to another
 * question. Any input column whose name clashes with an added column gets the prefix `original_`.
 */
function planOutput(
  columns: readonly string[],
  found: { response: number; responseColumns: readonly number[]; previous: number | undefined },
  args: MarkArgs,
  onNotice: LayoutOptions["onNotice"],
) {
  const isOwnOutput = hasResultColumns(columns);
  const earlierError = isOwnOutput ? indexesOf(columns, "error")[0] : undefined;
  // The output does not say which question was marked. Asking for a comparison says that it was this one.
  const isQuestionUnknown =
    isOwnOutput &&
    found.responseColumns.length > 1 &&
    !args["fail-on-change"] &&
    args["previous-column"] === undefined;
  if (isQuestionUnknown)
    onNotice?.(
      "its marks may be for another question, so they are kept in original_is_correct; to compare the new marks with them, give --previous-column is_correct",
    );
  const previous = isQuestionUnknown ? undefined : found.previous;

  const added = [...RESULT_COLUMNS, ...(previous === undefined ? [] : CHANGE_COLUMNS)];
  const replaced = [
    ...(isOwnOutput && !isQuestionUnknown ? RESULT_COLUMNS : []),
    ...(isOwnOutput && includesAll(columns, CHANGE_COLUMNS) ? CHANGE_COLUMNS : []),
  ];
  const kept = [...columns.entries()].filter(([, name]) => !replaced.includes(normalize(name)));
  const names = kept.map(([, name]) => (added.includes(normalize(name)) ? `original_${name.trim()}` : name));
  return {
    previous,
    isOwnOutput,
    earlierError,
    copied: kept.map(([index]) => index),
    outputColumns: [...names, ...added],
  };
}
