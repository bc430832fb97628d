import { open } from "node:fs/promises";
import { UsageError } from "../../usage-error.ts";

const PEEK_BYTES = 4096;

/** Throws a `UsageError` that points to `shimmy mark` if a regular file is a spreadsheet or a JSON array. */
export async function rejectClassFile(file: string): Promise<void> {
  const handle = await open(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(PEEK_BYTES)).finally(() => handle.close());
  // Only ASCII matters here, so this removes a byte-order mark and the zero bytes of UTF-16.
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

function describeClassFile(file: string, start: string): string | undefined {
  if (start.startsWith("PK\x03\x04")) return "a workbook";
  // An array on the first of several lines is only a bad line of JSON Lines.
  if (/^\[\s*\{/.test(start) && !/^.*\][ \t]*[\r\n]\s*[[{]/.test(start)) return "a JSON array";
  return /\.(csv|tsv|xls)$/i.test(file) && !/^\s*\{/m.test(start) ? "a spreadsheet" : undefined;
}
