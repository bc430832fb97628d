// Recognises columns by their names.
import type { Paper } from "./paper.ts";

/** The columns that `mark` adds for a single question. */
export const RESULT_COLUMNS = ["is_correct", "feedback", "matched_case", "error"];
/** The columns that `mark` adds for a paper. Each question's columns start with its name. */
export const TOTAL_COLUMNS = ["total", "max_total"];
export const questionColumnNames = (name: string) => [`${name} points`, `${name} feedback`, `${name} error`];

// The column names that are recognised without a flag, after `normalize`. The quiz export of Moodle, a
// learning platform, names its columns "Response 1", "Right answer 1" and so on.
export const RESPONSE_NAME = /^(response|submission|response \d+)$/;
export const ANSWER_NAME = /^(answer|right answer( \d+)?)$/;
// Moodle's JSON leaves out the spaces. These names count only if no column has one of the names above.
export const COMPACT_RESPONSE_NAME = /^response\d+$/;

export const normalize = (name: string) => name.normalize().trim().replace(/\s+/g, " ").toLowerCase();

export function indexesOf(columns: readonly string[], wanted: string | RegExp): number[] {
  const pattern = typeof wanted === "string" ? normalize(wanted) : wanted;
  const matches = (name: string) => (typeof pattern === "string" ? name === pattern : pattern.test(name));
  return columns.flatMap((name, index) => (matches(normalize(name)) ? [index] : []));
}

export const includesAll = (columns: readonly string[], names: readonly string[]) =>
  names.every((name) => indexesOf(columns, name).length > 0);

/** If the columns are those of a paper's output, returns the names of its questions. */
export function markedQuestions(columns: readonly string[]): string[] {
  if (!includesAll(columns, TOTAL_COLUMNS)) return [];
  const names = new Set(columns.map(normalize));
  return columns
    .flatMap((column) => /^(?!original_)(.*\S)\s+points$/is.exec(column.trim())?.[1] ?? [])
    .filter((question) => questionColumnNames(normalize(question)).every((name) => names.has(name)));
}

/** Whether the file is the output of an earlier run of `mark`, for a single question or for a paper. */
export const hasResultColumns = (columns: readonly string[]) =>
  includesAll(columns, RESULT_COLUMNS) || markedQuestions(columns).length > 0;

/** Returns the columns in which earlier runs have recorded errors. */
export function errorColumns(columns: readonly string[]): number[] {
  const names = markedQuestions(columns).map((question) => `${question} error`);
  if (includesAll(columns, RESULT_COLUMNS)) names.push("error");
  return names.flatMap((name) => indexesOf(columns, name));
}

export const usualResponseName = (columns: readonly string[]) =>
  indexesOf(columns, RESPONSE_NAME).length > 0 ? RESPONSE_NAME : COMPACT_RESPONSE_NAME;

/**
 * Scores how likely a row is to be the header. A response column counts for more than an answer column.
 * Without a paper, only the usual names count.
 */
export function scoreHeaderCandidate(names: readonly string[], paper?: Paper): number {
  const questions = paper?.questions ?? [undefined];
  const normalized = names.map(normalize);
  const present = new Set(normalized);
  const has = (wanted: string | RegExp) =>
    typeof wanted === "string"
      ? present.has(normalize(wanted))
      : normalized.some((name) => wanted.test(name));
  const found = questions.filter((question) => has(question?.column?.name ?? usualResponseName(names)));
  const hasAnswer = questions.some((question) => has(question?.answerColumn?.name ?? ANSWER_NAME));
  return (found.length > 0 ? 1 + found.length : 0) + Number(hasAnswer);
}

/** Finds the columns whose names differ from `name` only in a question's label, such as `2`, `2a` or `b`. */
export function columnsLike(columns: readonly string[], name: string | undefined): number[] {
  const stem = (text: string) => normalize(text).replace(/\d+[a-z]?\b|(?<=[ _(-])[a-z]\)?$/g, "#");
  const wanted = name === undefined ? undefined : stem(name);
  return columns.flatMap((column, index) => (stem(column) === wanted ? [index] : []));
}
