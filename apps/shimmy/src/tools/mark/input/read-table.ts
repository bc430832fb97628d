import type { FileHandle } from "node:fs/promises";
import { extname } from "node:path";
import { UsageError } from "../../../usage-error.ts";
import type { MarkArgs } from "../options.ts";
import type { ReadOptions, Table } from "../table.ts";
import { readDelimited } from "./delimited.ts";
import { readJson } from "./json.ts";
import { openText, readChunk } from "./source.ts";
import { readWorkbook } from "./workbook.ts";

const ZIP_SIGNATURE = "504b0304";
const OLE_SIGNATURE = "d0cf11e0";

/** Recognises the format by the file's content, because exports often have the wrong extension. */
export async function readTable(source: FileHandle, args: MarkArgs, options: ReadOptions): Promise<Table> {
  const signature = (await readChunk(source, 0, 4)).toString("hex");
  if (signature === ZIP_SIGNATURE) return readWorkbook(source, args.sheet, options);
  if (signature === OLE_SIGNATURE)
    throw new UsageError("it is an old .xls workbook, or has a password; save it as a plain .xlsx or as CSV");
  if (args.sheet !== undefined)
    throw new UsageError("it is not an .xlsx workbook, so --sheet does not apply");

  const readText = await openText(source, args.charset, options.onNotice);
  const start: string = (await readText().next()).value.trimStart();
  // One NUL can be something that a student pasted.
  if (/\0.*\0/s.test(start.slice(0, 100))) throw new UsageError("it is not text; save it as CSV or .xlsx");
  const extension = extname(args.file).toLowerCase();
  if ([".jsonl", ".ndjson"].includes(extension) && !/^\[\s*(\{|\]|$)/.test(start))
    return readJson(readText, "lines", options);
  if (/^\[\s*[{\]]/.test(start) || (extension === ".json" && start.startsWith("[")))
    return readJson(readText, "array", options);
  if (/^\{\s*["}]/.test(start) || extension === ".json") return readJson(readText, "objects", options);
  return readDelimited(readText, start, options);
}
