import { readBodies } from "../../../input/bodies.ts";
import { UsageError } from "../../../usage-error.ts";
import { splitObject } from "../json-object.ts";
import { type Cell, MAX_COLUMNS, type ReadOptions, type Row, rowTooLarge, type Table } from "../table.ts";
import type { ReadText } from "./source.ts";

/** The JSON text of one row, with its line number or its position in the array. */
interface Item {
  readonly number: number;
  readonly json: string;
}

/**
 * Reads JSON objects as rows, with a column for every key that any object has. `shape` is "array" for one
 * JSON array, "sheets" for Moodle's array of such arrays, "lines" for JSON Lines, or "detect" for either JSON
 * Lines or one object on several lines.
 *
 * Error messages call the file "it", because the caller puts the file's name before them.
 */
export async function readJson(
  readText: ReadText,
  shape: "array" | "sheets" | "lines" | "detect",
  options: ReadOptions,
): Promise<Table> {
  const columnIndexes = new Map<string, number>();
  let hasArrayRows = false;

  function toRow({ number, json }: Item): Row {
    if (Buffer.byteLength(json) > options.maxRowBytes) throw rowTooLarge(number, options);
    const cells: Cell[] = [];
    try {
      for (const [name, value] of splitObject(json, MAX_COLUMNS + 1)) {
        const index = columnIndexes.get(name) ?? columnIndexes.size;
        columnIndexes.set(name, index);
        cells[index] = cellFromJson(value);
      }
    } catch (error) {
      return {
        number,
        cells: [],
        problem: `the row is not a JSON object (${(error as Error).message}): ${json}`,
        isCutOff: !closesEveryBrace(json),
      };
    }
    if (columnIndexes.size > MAX_COLUMNS)
      throw new UsageError(`it has more than ${MAX_COLUMNS} different keys`);
    return { number, cells };
  }

  async function* rows(): AsyncGenerator<Row> {
    const items =
      shape === "array" || shape === "sheets"
        ? splitArray(readText, shape === "sheets" ? 2 : 1, options)
        : splitLines(readText, shape, options);
    for await (const item of items) {
      if (item.json.trim() === "") continue;
      hasArrayRows ||= item.json.startsWith("[");
      yield toRow(item);
    }
  }

  // This first pass counts the rows, and `toRow` collects the columns. Marking reads the file again.
  let rowCount = 0;
  let firstProblem: string | undefined;
  for await (const row of rows()) {
    rowCount++;
    firstProblem ??= row.problem && `row ${row.number}: ${row.problem.slice(0, 200)}`;
  }
  if (columnIndexes.size === 0 && hasArrayRows)
    throw new UsageError(
      "its rows are arrays with no column names, as in an older Moodle's JSON; export it as CSV instead",
    );
  if (columnIndexes.size === 0) throw new UsageError(firstProblem ?? "it is empty");
  return {
    format: shape === "sheets" ? "moodle-json" : "json",
    columns: [...columnIndexes.keys()],
    rowCount,
    rows,
  };
}

function closesEveryBrace(json: string): boolean {
  const outsideStrings = json
    .replace(/\\./gs, "")
    .replace(/"[^"]*"?/g, "")
    .trimEnd();
  return outsideStrings.endsWith("}") && outsideStrings.split("{").length <= outsideStrings.split("}").length;
}

/** Converts one JSON value to a cell. The cell's text is empty for null, and has no quotes for a string. */
export function cellFromJson(json: string): Cell {
  if (json === "null") return { text: "", json };
  return { text: json.startsWith('"') ? JSON.parse(json) : json, json };
}

/** Yields each line of JSON Lines. With "detect", a file that is one JSON document is yielded as row 1. */
async function* splitLines(
  readText: ReadText,
  shape: "lines" | "detect",
  options: ReadOptions,
): AsyncGenerator<Item> {
  async function* asUtf8() {
    for await (const text of readText()) yield Buffer.from(text);
  }
  for await (const { line = 1, bytes } of readBodies(asUtf8(), options.maxRowBytes, shape === "lines"))
    yield { number: line, json: bytes.toString() };
}

/**
 * Yields the rows of a JSON array without parsing them, so that `2.0`, for example, stays as written.
 * `rowDepth` is the number of arrays around each row.
 */
async function* splitArray(readText: ReadText, rowDepth: number, options: ReadOptions): AsyncGenerator<Item> {
  let number = 1;
  /** The part of the current row that was in earlier chunks. */
  let json = "";
  let depth = 0;
  let isInString = false;
  let isEscaped = false;
  for await (const text of readText()) {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const character = text.charAt(at);
      if (isEscaped) isEscaped = false;
      else if (isInString) {
        isEscaped = character === "\\";
        isInString = character !== '"';
      } else if (depth < rowDepth) {
        start = at + 1;
        if (character === "[") depth++;
        else if (depth > 0 && character === "]") depth--;
        else if (character.trim() && !(depth > 0 && character === ","))
          throw new UsageError(
            `it has text after the end of its JSON array, which closes at row ${number - 1}`,
          );
      } else if (character === '"') isInString = true;
      else if (character === "[" || character === "{") depth++;
      else if (character === "]" || character === "}" || character === ",") {
        if (character !== ",") depth--;
        // A row ends at its array's closing bracket, or at a comma directly inside that array.
        if (character === "," ? depth > rowDepth : depth >= rowDepth) continue;
        yield { number: number++, json: (json + text.slice(start, at)).trim() };
        json = "";
        start = at + 1;
      }
    }
    json += text.slice(start);
    if (json.length > options.maxRowBytes) throw rowTooLarge(number, options);
  }
  if (depth > 0) throw new UsageError(`its JSON array is not closed; look for a mistake in row ${number}`);
}
