// Reads a class file, which is a table of students' responses. The readers in `input` report what each cell
// holds. This module makes the decisions that depend on what the columns mean, or on the file as a whole.
import { UsageError } from "../../usage-error.ts";
import { isErrorValue } from "./damage.ts";
import type { ClassSource } from "./input/class-source.ts";
import { createHeaderComparer, differentHeader } from "./input/header.ts";
import { withoutRoundingError } from "./input/workbook-numbers.ts";
import { findLayout, type Layout, repeatsHeader, studentCells } from "./layout.ts";
import { hasApostrophe, isMoodleBlank, lacksApostrophe, withoutApostrophe } from "./moodle.ts";
import type { MarkArgs } from "./options.ts";
import type { Paper } from "./paper.ts";
import { wasAcceptedWithErrorText } from "./request.ts";
import { paperResultColumns } from "./results/paper.ts";
import { type EarlierResults, filledCell, type ResultColumns } from "./results/result-columns.ts";
import { singleResultColumns } from "./results/single.ts";
import {
  type Cell,
  MAX_WORKBOOK_CELL_LENGTH,
  quoteStart,
  type ReadOptions,
  type Row,
  type Table,
} from "./table.ts";
import { survivesAsText } from "./values.ts";

export interface ClassFile {
  readonly table: Table;
  readonly layout: Layout;
  readonly results: ResultColumns;
  /** Whether a response or an answer has a JSON type that CSV or a workbook would lose. */
  readonly hasTypedValues: boolean;
  /** Whether a cell is too long for a workbook. */
  readonly hasLongValues: boolean;
}

/** What a pass over the data rows found. Each `Example` is the first of its kind. */
interface Survey {
  readonly repeatedHeaders: Set<number>;
  /** The lines of a record that a crash or a full disk has cut off. */
  readonly cutLines: Set<number>;
  escaped?: Example;
  unescaped?: Example;
  rounded?: Example;
  markedErrorValue?: Example;
  hasTypedValues: boolean;
  hasLongValues: boolean;
}

/** A cell, described as in `"-3" in row 2`. */
type Example = string;

/**
 * Reads the whole file, so that a problem with it is reported before any marking starts. Messages call the
 * file "it", because the caller puts the file's name before them.
 */
export async function readClassFile(
  source: ClassSource,
  paper: Paper,
  args: MarkArgs,
  options: ReadOptions & { readonly allowNullAnswer: boolean },
): Promise<ClassFile> {
  const table = await source.read(options);
  const layout = findLayout(table, paper, options);
  const createResultColumns = paper.file === undefined ? singleResultColumns : paperResultColumns;
  const results = createResultColumns(layout, args, options.onNotice);
  const survey = await surveyRows(table, layout, results, options);
  const { repeatedHeaders, cutLines, hasTypedValues, hasLongValues } = survey;
  const rowCount = table.rowCount - repeatedHeaders.size - cutLines.size;
  if (rowCount === 0) throw new UsageError("it has a header, but no rows to mark");

  // Moodle's JSON has no apostrophes, and in shimmy's own output they have already been dealt with.
  const isMoodle = layout.questions.some((question) => question.isMoodle);
  const mayBeEscaped = isMoodle && !isJson(table) && !layout.isOwnOutput;
  const isEscaped = mayBeEscaped && survey.unescaped === undefined;
  for (const notice of describeSurvey(survey, mayBeEscaped)) options.onNotice(notice);

  function restoreCell(cell: Cell | undefined, index: number): Cell | undefined {
    if (!cell || !layout.questionColumns.has(index)) return cell;
    return withoutRoundingError(isEscaped ? withoutApostrophe(cell) : cell);
  }
  async function* rows(): AsyncGenerator<Row> {
    for await (const row of table.rows())
      if (!repeatedHeaders.has(row.number) && !cutLines.has(row.number))
        yield { ...row, cells: row.cells.map(restoreCell) };
  }
  return { table: { ...table, rowCount, rows }, layout, results, hasTypedValues, hasLongValues };
}

export const isJson = ({ format }: Table) => format === "json" || format === "moodle-json";

async function surveyRows(
  table: Table,
  layout: Layout,
  results: ResultColumns,
  options: ReadOptions,
): Promise<Survey> {
  const survey: Survey = {
    repeatedHeaders: new Set(),
    cutLines: new Set(),
    hasTypedValues: false,
    hasLongValues: false,
  };
  const hasHeaderRow = table.format === "delimited" || table.format === "workbook";
  const compareWithHeader = hasHeaderRow ? createHeaderComparer(table.columns, options) : undefined;
  for await (const row of table.rows()) {
    if (layout.isRecord && row.isCutOff) {
      survey.cutLines.add(row.number);
      continue;
    }
    const header = compareWithHeader?.(row);
    if (header === "same") {
      survey.repeatedHeaders.add(row.number);
      continue;
    }
    // Output can hold the input's repeated header as an unmarked row, without the result columns' names.
    if (header && !(layout.isOwnOutput && repeatsHeader(row, layout))) throw differentHeader(row.number);
    results.checkRow(row);
    rejectMissingStudent(row, layout);
    surveyCells(row, layout, results, survey);
  }
  return survey;
}

/** A row without a student could be anyone's best attempt. */
function rejectMissingStudent(row: Row, layout: Layout): void {
  const missing = layout.paper.student[studentCells(row, layout).indexOf("")];
  if (missing)
    throw new UsageError(
      `row ${row.number} has no ${JSON.stringify(missing.name)}, which identifies its student (${missing.source}); fill it in, or remove the row`,
    );
}

function surveyCells(row: Row, layout: Layout, results: ResultColumns, survey: Survey): void {
  const example = ({ text }: Cell): Example => `${quoteStart(text)} in row ${row.number}`;
  row.cells.forEach((cell, index) => {
    if (!cell) return;
    if (!layout.teachersColumns.has(index) && lacksApostrophe(cell)) survey.unescaped ??= example(cell);
    survey.hasLongValues ||= cell.text.length > MAX_WORKBOOK_CELL_LENGTH;
  });
  for (const [index, question] of layout.questions.entries()) {
    const earlier = results.earlier[index] as EarlierResults;
    for (const cell of [filledCell(row, question.response), filledCell(row, question.answer)]) {
      if (!cell) continue;
      survey.hasTypedValues ||= !survivesAsText(cell, question.question.values);
      if (layout.format === "submissions" || (layout.isRecord && cell.json !== undefined)) continue;
      if (hasApostrophe(cell) && !(question.isMoodle && isMoodleBlank(cell.text)))
        survey.escaped ??= example(cell);
      if (withoutRoundingError(cell) !== cell) survey.rounded ??= example(cell);
      if (isErrorValue(cell.text) && wasAcceptedWithErrorText(row, question, earlier))
        survey.markedErrorValue ??= example(cell);
    }
  }
}

function* describeSurvey(survey: Survey, mayBeEscaped: boolean): Generator<string> {
  const { repeatedHeaders, escaped, unescaped, rounded, markedErrorValue } = survey;
  const [firstRepeat] = repeatedHeaders;
  if (repeatedHeaders.size === 1) yield `row ${firstRepeat} repeats the header, so it is skipped`;
  else if (repeatedHeaders.size > 1)
    yield `row ${firstRepeat} and ${repeatedHeaders.size - 1} more repeat the header, so they are skipped`;

  const [firstCut] = survey.cutLines;
  if (survey.cutLines.size === 1) yield `line ${firstCut} is cut off, so it is skipped`;
  else if (survey.cutLines.size > 1)
    yield `line ${firstCut} and ${survey.cutLines.size - 1} more are cut off, so they are skipped`;

  if (escaped && !mayBeEscaped)
    yield `cells such as ${escaped} are sent with their apostrophe; if an export added it, remove it or mark Moodle's original file`;
  else if (escaped && unescaped)
    yield `cells such as ${escaped} are sent with their apostrophe, because Moodle would also have added one to ${unescaped}; if that cell was edited, give it one too`;

  if (rounded) yield `numbers such as ${rounded} are rounded to the 15 digits that a spreadsheet shows`;
  if (markedErrorValue)
    yield `${markedErrorValue} looks like a spreadsheet error, but is used because the row was marked before`;
}
