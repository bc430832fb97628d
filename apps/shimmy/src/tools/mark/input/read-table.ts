import type { FileHandle } from "node:fs/promises";
import { extname } from "node:path";
import { UsageError } from "../../../usage-error.ts";
import type { MarkArgs } from "../options.ts";
import type { ReadOptions, Table } from "../table.ts";
import { readDelimited } from "./delimited.ts";
import { readJson } from "./json.ts";
import { openText, readChunk } from "./source.ts";
import { readWorkbook } from "./workbook.ts";

/** The first four bytes of a ZIP archive, in hex. An .xlsx workbook is a ZIP archive. */
const ZIP_SIGNATURE = "504b0304";
/** OLE is the container format of .xls workbooks and of password-protected .xlsx workbooks. */
const OLE_SIGNATURE = "d0cf11e0";

/** Any ZIP archive starts with these letters, even an empty one. */
export const startsLikeZip = async (source: FileHandle) =>
  (await readChunk(source, 0, 2)).toString() === "PK";

/**
 * Reads a table in any supported format. The format is detected mainly from the file's content, because
 * exports often have the wrong extension. Error messages call the file "it", because the caller puts the
 * file's name before them.
 */
export async function readTable(source: FileHandle, args: MarkArgs, options: ReadOptions): Promise<Table> {
  const signature = (await readChunk(source, 0, 4)).toString("hex");
  if (signature === ZIP_SIGNATURE) return readWorkbook(source, args.sheet, options);
  if (signature === OLE_SIGNATURE)
    throw new UsageError("it is an old .xls workbook, or has a password; save it as a plain .xlsx or as CSV");
  if (args.sheet !== undefined)
    throw new UsageError("it is not an .xlsx workbook, so --sheet does not apply");

  const readText = await openText(source, args.charset, options.onNotice);
  const start: string = (await readText().next()).value.trimStart();
  // Two NUL characters near the start mean a binary file. One is not enough, because a student may have
  // pasted it into a response.
  if (/\0.*\0/s.test(start.slice(0, 100))) throw new UsageError("it is not text; save it as CSV or .xlsx");
  const extension = extname(args.file).toLowerCase();
  // Moodle's export is an array of sheets, each of which is an array of rows.
  const isJsonLines = [".jsonl", ".ndjson"].includes(extension);
  if (/^\[\s*\[\s*(\{|\[|\]\s*\])/.test(start) && !(isJsonLines && /\]\s*[\r\n]\s*\{/.test(start)))
    return readJson(readText, "sheets", options);
  // A JSON Lines extension is trusted unless the content starts like an array of objects.
  if (isJsonLines && !/^\[\s*(\{|\]|$)/.test(start)) return readJson(readText, "lines", options);
  // A CSV header may also start with a bracket or a brace. So without a .json extension, the content must
  // start with `[{` or `[]` to be an array, and with `{"` or `{}` to be one or more objects.
  if (/^\[\s*[{\]]/.test(start) || (extension === ".json" && start.startsWith("[")))
    return readJson(readText, "array", options);
  if (/^\{\s*["}]/.test(start) || extension === ".json") return readJson(readText, "detect", options);
  return readDelimited(readText, start, args["ignore-quotes"], options);
}
