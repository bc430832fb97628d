// Finds the input columns in a table of students' responses, and chooses the output columns of `shimmy mark`.
import { UsageError } from "../../usage-error.ts";
import type { MarkArgs } from "./options.ts";
import { quoteAll } from "./table.ts";

/** The columns that `mark` adds to every output. */
const RESULT_COLUMNS = ["is_correct", "feedback", "matched_case", "error"];
/** The columns that `mark` also adds if the input has earlier marks. */
const CHANGE_COLUMNS = ["previous_is_correct", "changed"];
// The column names that are recognised without a flag, after `normalize`. The quiz export of Moodle, a
// learning platform, names its columns "Response 1", "Right answer 1" and so on.
const RESPONSE_NAME = /^(response|submission|response \d+)$/;
const ANSWER_NAME = /^(answer|right answer( \d+)?)$/;

/** Which input columns are used, by index, and which columns the output has. */
export interface Layout {
  readonly response: number;
  readonly answer: number | undefined;
  readonly params: number | undefined;
  /** The column of earlier marks, with which the new marks are compared. */
  readonly previous: number | undefined;
  /** The `error` column, if the file is the output of an earlier run of `mark`. */
  readonly earlierError: number | undefined;
  /** The name of the response column. A row that holds this name and `answerName` is a repeated header. */
  readonly responseName: string | undefined;
  readonly answerName: string | undefined;
  /** Whether the file looks like Moodle's quiz export, which shows a missing response as a dash. */
  readonly isMoodle: boolean;
  /** The input columns that are copied to the output. */
  readonly copied: readonly number[];
  readonly outputColumns: readonly string[];
}

const normalize = (name: string) => name.normalize().trim().replace(/\s+/g, " ").toLowerCase();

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
export function scoreHeaderCandidate(names: readonly string[], args: MarkArgs): number {
  const has = (wanted: string | RegExp) => Number(indexesOf(names, wanted).length > 0);
  return 2 * has(args["response-column"] ?? RESPONSE_NAME) + has(args["answer-column"] ?? ANSWER_NAME);
}

/**
 * Finds the columns by name. If a column is missing or ambiguous, throws a `UsageError` that lists the file's
 * columns. The messages call the file "it", because the caller puts the file's name before them.
 */
export function findLayout(columns: readonly string[], args: MarkArgs, allowNullAnswer = false): Layout {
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

  const response = find("response", RESPONSE_NAME);
  if (response === undefined)
    throw columnError('it has no "response" column; name one with --response-column');
  // In Moodle's export, "Response 2" belongs with "Right answer 2" and with no other question's answer.
  const questionNumber = /^response (\d+)$/.exec(normalize(columns[response] ?? ""))?.[1];
  const answer = find(
    "answer",
    questionNumber ? new RegExp(`^(answer|right answer( ${questionNumber})?)$`) : ANSWER_NAME,
  );
  if (answer === undefined && args.answer === undefined && !allowNullAnswer)
    throw columnError('it has no "answer" column; name one with --answer-column, or give --answer');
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

  return {
    response,
    answer: answer === response ? undefined : answer,
    params: find("params", "params"),
    previous,
    earlierError: hasResultColumns(columns) ? indexesOf(columns, "error")[0] : undefined,
    responseName: columns[response],
    answerName: answer === undefined || answer === response ? undefined : columns[answer],
    isMoodle: questionNumber !== undefined,
    ...planOutput(columns, previous === undefined ? RESULT_COLUMNS : [...RESULT_COLUMNS, ...CHANGE_COLUMNS]),
  };
}

/**
 * Chooses the output columns. An earlier run's result columns are dropped. Any other input column whose name
 * clashes with an added column gets the prefix `original_`.
 */
function planOutput(columns: readonly string[], added: readonly string[]) {
  const replaced = hasResultColumns(columns)
    ? [...RESULT_COLUMNS, ...(includesAll(columns, CHANGE_COLUMNS) ? CHANGE_COLUMNS : [])]
    : [];
  const kept = [...columns.entries()].filter(([, name]) => !replaced.includes(normalize(name)));
  const names = kept.map(([, name]) => (added.includes(normalize(name)) ? `original_${name.trim()}` : name));
  return { copied: kept.map(([index]) => index), outputColumns: [...names, ...added] };
}
