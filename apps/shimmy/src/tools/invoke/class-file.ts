import { open } from "node:fs/promises";
import { UsageError } from "../../usage-error.ts";

const PEEK_BYTES = 4096;

/**
 * Throws a `UsageError` that suggests `shimmy mark` if `file` looks like a class file: the responses of a
 * class of students, as a spreadsheet or a JSON array. `file` must be a regular file, because bytes read from
 * a pipe would be lost to the caller.
 */
export async function rejectClassFile(file: string): Promise<void> {
  const handle = await open(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(PEEK_BYTES)).finally(() => handle.close());
  // The checks only look for ASCII, so the zero bytes of UTF-16, a byte-order mark and leading whitespace can
  // all be removed.
  const start = buffer
    .toString("latin1", 0, bytesRead)
    .replaceAll("\0", "")
    .replace(/^[\s\x80-\xff]+/, "");
  const kind = describeClassFile(file, start);
  if (kind === undefined) return;
  throw new UsageError(
    `${JSON.stringify(file)} is ${kind}, but invoke reads one JSON request or JSON Lines; use "shimmy mark" for it`,
  );
}

/**
 * Returns a description such as "a workbook", or undefined if `file` is not a class file. `start` is the text
 * at the start of the file.
 */
function describeClassFile(file: string, start: string): string | undefined {
  // An .xlsx workbook is a ZIP archive, and this is the ZIP signature.
  if (start.startsWith("PK\x03\x04")) return "a workbook";
  // Moodle's export has a second array around its rows.
  const startsWithArrayOfObjects = /^(\[\s*){1,2}\{/.test(start);
  // If the first line ends in `]` and more JSON follows, the file is JSON Lines, and the array is just one
  // invalid request.
  const isJsonLines = /^.*\][ \t]*[\r\n]\s*[[{]/.test(start);
  if (startsWithArrayOfObjects && !isJsonLines) return "a JSON array";
  // A file with a line that starts with `{` is treated as JSON, whatever its extension.
  return /\.(csv|tsv|xls)$/i.test(file) && !/^\s*\{/m.test(start) ? "a spreadsheet" : undefined;
}
