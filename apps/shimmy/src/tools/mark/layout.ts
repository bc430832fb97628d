// Finds each question's columns in a table of students' responses. Messages call the file "it", because the
// caller puts the file's name before them.
import { UsageError } from "../../usage-error.ts";
import {
  ANSWER_NAME,
  COMPACT_RESPONSE_NAME,
  columnsLike,
  hasResultColumns,
  indexesOf,
  normalize,
  RESPONSE_NAME,
  usualResponseName,
} from "./columns.ts";
import { questionNumberOf, recogniseMoodle } from "./moodle.ts";
import type { NamedColumn, Paper, Question } from "./paper.ts";
import { SeveralQuestionsError } from "./questions/starter.ts";
import { hasRecordColumns } from "./record.ts";
import { quoteAll, type Row, type Table } from "./table.ts";

/** A question, with the indexes of its columns. */
export interface QuestionLayout {
  readonly question: Question;
  readonly name: string;
  readonly response: number;
  /** The column from which the answers are read. */
  readonly answer: number | undefined;
  /** The file's column of answers for the question, even if the questions file overrides it. */
  readonly listedAnswer: number | undefined;
  /** Whether the columns look like those of Moodle's quiz export. */
  readonly isMoodle: boolean;
}

/** Which input columns are used, by index. */
export interface Layout {
  readonly paper: Paper;
  readonly columns: readonly string[];
  readonly format: Table["format"];
  readonly questions: readonly QuestionLayout[];
  readonly student: readonly number[];
  readonly params: number | undefined;
  readonly cases: number | undefined;
  /** The responses to all the file's questions, including those that are not being marked. */
  readonly responseColumns: readonly number[];
  /** The same columns, and those of their answers. */
  readonly questionColumns: ReadonlySet<number>;
  /** The columns in use that no export has, so a teacher must have added them. */
  readonly teachersColumns: ReadonlySet<number>;
  /** Whether the file is the output of an earlier run of `mark`. */
  readonly isOwnOutput: boolean;
  /** Whether the file is a record of a server's requests. */
  readonly isRecord: boolean;
}

export interface LayoutOptions {
  readonly allowNullAnswer?: boolean | undefined;
  onNotice?(message: string): void;
}

export const columnError = (columns: readonly string[], problem: string) =>
  new UsageError(`${problem}. Its columns are ${quoteAll(columns.filter((name) => name.trim()))}`);

/**
 * Returns the index of the column that the user has named, or that has a usual name. Throws if a named column
 * is missing, or if there are several. `choice` is the flag or key that can choose among them.
 */
export function findColumn(
  columns: readonly string[],
  role: string,
  wanted: NamedColumn | string | RegExp,
  choice = `--${role}-column`,
): number | undefined {
  const named = typeof wanted === "object" && !(wanted instanceof RegExp) ? wanted : undefined;
  const indexes = indexesOf(columns, named?.name ?? (wanted as string | RegExp));
  if (named && indexes.length === 0)
    throw columnError(columns, `it has no column ${JSON.stringify(named.name)} for ${named.source}`);
  if (indexes.length <= 1) return indexes[0];
  const names = indexes.map((index) => columns[index] ?? "");
  const problem = `it has several ${role} columns (${quoteAll(names)})`;
  if (new Set(names.map(normalize)).size === 1) throw columnError(columns, `${problem}; rename all but one`);
  if (role !== "response") throw columnError(columns, `${problem}; choose one with ${choice}`);
  throw new SeveralQuestionsError(
    `${problem}; choose one with ${choice}, or mark them all with --questions paper.yaml`,
    names.map((name) => ({
      name,
      hasAnswers: indexesOf(columns, pairedAnswerName(name) ?? /$./).length > 0,
    })),
  );
}

/** In Moodle's export, "Response 2" belongs with "Right answer 2" and with no other question's answer. */
function pairedAnswerName(responseName: string): string | undefined {
  const [, space, number] = /^response( ?)(\d+)$/.exec(normalize(responseName)) ?? [];
  return number === undefined ? undefined : `right${space}answer${space}${number}`;
}

function usualAnswerName(columns: readonly string[], responseName: string, paper: Paper): string | RegExp {
  const paired = pairedAnswerName(responseName);
  // A column called "answer" cannot be meant for each of several questions.
  if (paper.questions.length > 1) return paired ?? /$./;
  if (paired === undefined) return ANSWER_NAME;
  if (paired.includes(" ")) return new RegExp(`^(answer|right answer|${paired})$`);
  return indexesOf(columns, ANSWER_NAME).length === 0 ? paired : ANSWER_NAME;
}

function findQuestion(
  { columns, format }: Pick<Table, "columns" | "format">,
  paper: Paper,
  question: Question,
  { allowNullAnswer, onNotice }: LayoutOptions,
): QuestionLayout & { readonly isTranslated: boolean } {
  const isPaper = paper.file !== undefined;
  const response = findColumn(columns, "response", question.column ?? usualResponseName(columns));
  if (response === undefined)
    throw columnError(columns, 'it has no "response" column; name one with --response-column');
  const responseName = columns[response] ?? "";
  const name = question.name ?? responseName.trim();
  // `--answer` only fills in for empty cells, but the answer in a questions file applies to every row.
  const overridesAnswers = isPaper && question.answer !== undefined;
  const found = findColumn(
    columns,
    "answer",
    question.answerColumn ?? usualAnswerName(columns, responseName, paper),
    isPaper ? "answer_column" : undefined,
  );
  if (found === undefined && question.answer === undefined) {
    const [problem, fix] = isPaper
      ? [
          `it has no answers for ${name} (${question.column?.source})`,
          'give the question an "answer" or an "answer_column"',
        ]
      : ['it has no "answer" column', "name one with --answer-column, or give --answer"];
    if (!allowNullAnswer) throw columnError(columns, `${problem}; ${fix}`);
    onNotice?.(`${problem}, so every answer is null`);
  }
  // Comparing a column with itself would mark every row correct. But the response column may just happen to
  // be called "answer". If the real answer is given, that column is used only for the response.
  if (found === response && (question.answer === undefined || question.answerColumn !== undefined))
    throw columnError(
      columns,
      `${JSON.stringify(responseName)} cannot be both the response and the answer${isPaper ? ` (${question.column?.source})` : "; use --answer-column or --answer"}`,
    );

  const listedAnswer = found === response ? undefined : found;
  const answerName = listedAnswer === undefined ? undefined : normalize(columns[listedAnswer] ?? "");
  // The output for Moodle's JSON may be in another format, in which only the names show its origin.
  const isFromJson = format === "moodle-json" || (isPaper && COMPACT_RESPONSE_NAME.test(responseName));
  const moodle = isFromJson ? "english" : recogniseMoodle(normalize(responseName), answerName);
  return {
    question,
    name,
    response,
    answer: overridesAnswers ? undefined : listedAnswer,
    listedAnswer,
    isMoodle: moodle !== undefined,
    isTranslated: moodle === "translated",
  };
}

/** Finds the columns by name. If one is missing or ambiguous, throws a `UsageError` that lists the columns. */
export function findLayout(
  table: Pick<Table, "columns" | "format">,
  paper: Paper,
  options: LayoutOptions = {},
): Layout {
  const { columns, format } = table;
  const nameAt = (index: number | undefined) => (index === undefined ? undefined : columns[index]);
  const found = paper.questions.map((question) => findQuestion(table, paper, question, options));
  const translated = found.find(({ isTranslated }) => isTranslated);
  if (translated)
    options.onNotice?.(
      `${JSON.stringify(nameAt(translated.response))} and ${JSON.stringify(nameAt(translated.listedAnswer))} end in the same number, so it is read as a Moodle export, in which "-" is an empty cell`,
    );
  // One question can show that a file is a translated export, and then the others are part of it too.
  const moodleColumns = new Set(columnsLike(columns, nameAt(translated?.response)));
  const questions = found.map((each) =>
    moodleColumns.has(each.response) ? { ...each, isMoodle: true } : each,
  );

  const answers = questions.flatMap(({ listedAnswer }) => listedAnswer ?? []);
  const responses = questions.map(({ response }) => response);
  const alike = (indexes: number[]) => indexes.flatMap((index) => columnsLike(columns, nameAt(index)));
  const responseColumns = [...new Set([...indexesOf(columns, RESPONSE_NAME), ...alike(responses)])].filter(
    (index) => !answers.includes(index),
  );
  const params = findColumn(columns, "params", "params");
  const [cases] = indexesOf(columns, "cases").filter((index) => ![...responses, ...answers].includes(index));
  if (questions.length > 1 && (params ?? cases) !== undefined)
    options.onNotice?.(`its column ${JSON.stringify(nameAt(params ?? cases))} applies to every question`);
  const addedAnswers = answers.filter((index) => questionNumberOf(nameAt(index)?.trim()) === undefined);
  return {
    paper,
    columns,
    format,
    questions,
    student: paper.student.flatMap((named) => findColumn(columns, "student", named) ?? []),
    params,
    cases,
    responseColumns,
    questionColumns: new Set([...responseColumns, ...alike(answers)]),
    teachersColumns: new Set([...addedAnswers, params, cases].filter((index) => index !== undefined)),
    isOwnOutput: hasResultColumns(columns),
    isRecord: paper.file === undefined && hasRecordColumns(columns),
  };
}

/** Whether the row has the header's text in each question's response and answer. */
export function repeatsHeader({ cells }: Row, { columns, questions }: Layout): boolean {
  // `trim` also removes a byte-order mark.
  const holdsName = (index: number) => cells[index]?.text.trim() === columns[index]?.trim();
  return questions.every(
    ({ response, answer }) => holdsName(response) && (answer === undefined || holdsName(answer)),
  );
}

/** Returns the text of the cells that identify the row's student. */
export const studentCells = ({ cells }: Row, { student }: Layout) =>
  student.map((index) => cells[index]?.text.trim().normalize() ?? "");

/** Returns the student's name for a message, or an empty string if it is unknown. */
export function studentLabel(row: Row, layout: Layout): string {
  // Submissions, and the output for them, name their students in the first column.
  const isUnnamed = layout.student.length === 0 && layout.columns[0] === "student";
  return studentCells(row, isUnnamed ? { ...layout, student: [0] } : layout).join(" ");
}
