import { UsageError } from "../../../usage-error.ts";
import { readBodies } from "../../bodies.ts";
import { splitObject } from "../json-object.ts";
import { type Cell, type ReadOptions, type Row, rowTooLarge, type Table } from "../table.ts";
import type { ReadText } from "./source.ts";

/**
 * Each distinct key becomes a column, so without a limit a file with new keys in every row could exhaust
 * memory. The value is Excel's column limit.
 */
const MAX_COLUMNS = 16_384;

/** The JSON text of one row, with its line number or its position in the array. */
interface Item {
  readonly number: number;
  readonly json: string;
}

/**
 * Reads JSON objects as rows, with a column for every key that any object has. `shape` is "array" for one
 * JSON array, "lines" for JSON Lines, or "detect" for either JSON Lines or one object on several lines.
 *
 * Error messages call the file "it", because the caller puts the file's name before them.
 */
export async function readJson(
  readText: ReadText,
  shape: "array" | "lines" | "detect",
  options: ReadOptions,
): Promise<Table> {
  const columnIndexes = new Map<string, number>();

  function toRow({ number, json }: Item): Row {
    if (Buffer.byteLength(json) > options.maxRowBytes) throw rowTooLarge(number, options);
    const cells: Cell[] = [];
    try {
      for (const [name, value] of splitObject(json)) {
        const index = columnIndexes.get(name) ?? columnIndexes.size;
        columnIndexes.set(name, index);
        cells[index] = cellFromJson(value);
      }
    } catch (error) {
      return {
        number,
        cells: [],
        problem: `the row is not a JSON object (${(error as Error).message}): ${json}`,
      };
    }
    if (columnIndexes.size > MAX_COLUMNS)
      throw new UsageError(`it has more than ${MAX_COLUMNS} different keys`);
    return { number, cells };
  }

  async function* rows(): AsyncGenerator<Row> {
    const items = shape === "array" ? splitArray(readText, options) : splitLines(readText, shape, options);
    for await (const item of items) if (item.json.trim() !== "") yield toRow(item);
  }

  // This first pass counts the rows, and `toRow` collects the columns. Marking reads the file again.
  let rowCount = 0;
  let firstProblem: string | undefined;
  for await (const row of rows()) {
    rowCount++;
    firstProblem ??= row.problem && `row ${row.number}: ${row.problem.slice(0, 200)}`;
  }
  if (columnIndexes.size === 0) throw new UsageError(firstProblem ?? "it is empty");
  return { format: "json", columns: [...columnIndexes.keys()], rowCount, rows };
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

/** Yields the elements of a JSON array without parsing them, so that `2.0`, for example, stays as written. */
async function* splitArray(readText: ReadText, options: ReadOptions): AsyncGenerator<Item> {
  let number = 1;
  let json = "";
  // The depth is 0 outside the array, 1 directly inside it, and higher inside an element's brackets.
  let depth = 0;
  let isInString = false;
  let isEscaped = false;
  for await (const text of readText()) {
    for (const character of text) {
      if (isEscaped) isEscaped = false;
      else if (isInString && character === "\\") isEscaped = true;
      else if (depth === 0) {
        if (character === "[") depth = 1;
        else if (character.trim())
          throw new UsageError(
            `it has text after the end of its JSON array, which closes at row ${number - 1}`,
          );
        continue;
      } else if (character === '"') isInString = !isInString;
      else if (!isInString && "[{".includes(character)) depth++;
      else if (!isInString && "]}".includes(character)) depth--;

      // An element ends at the array's closing bracket, or at a comma directly inside the array.
      if (depth === 0 || (depth === 1 && !isInString && character === ",")) {
        yield { number: number++, json: json.trim() };
        json = "";
      } else json += character;
    }
    if (json.length > options.maxRowBytes) throw rowTooLarge(number, options);
  }
  if (depth > 0) throw new UsageError(`its JSON array is not closed; look for a mistake in row ${number}`);
}
