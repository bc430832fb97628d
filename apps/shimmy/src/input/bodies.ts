// Splits a file into request bodies. Invalid UTF-8 or UTF-16 is not repaired, so that a body with invalid
// encoding gets the same error as it would over HTTP.
import { encodingFromByteOrderMark } from "@shimmy/protocol/internal";

export interface NumberedBody {
  /** The line number, counted from 1. It is undefined if the whole input is one body. */
  readonly line?: number;
  readonly bytes: Buffer;
}

interface Line {
  readonly number: number;
  /** The line as `LosslessCodec` decodes it. */
  readonly text: string;
}

/** The three bytes of UTF-8's byte-order mark, with one character for each byte. */
const UTF8_BOM = "\xef\xbb\xbf";

export const isJsonLinesFile = (name: string) => /\.(jsonl|ndjson)$/i.test(name);

/**
 * Yields one body for a JSON document, or one for each non-blank line of JSON Lines. The format is detected
 * unless `isJsonLines` is true. A body that is larger than `maxBytes` may be truncated to save memory, but
 * stays over the limit so that the caller rejects it.
 */
export async function* readBodies(
  chunks: AsyncIterable<Buffer>,
  maxBytes: number,
  isJsonLines = false,
): AsyncGenerator<NumberedBody> {
  const codec = new LosslessCodec();
  const pendingLines: Line[] = [];
  let format: "unknown" | "lines" | "document" = isJsonLines ? "lines" : "unknown";
  let document = "";
  let bodyCount = 0;
  for await (const line of splitLines(chunks, codec, maxBytes)) {
    // Concatenated files can have a byte-order mark at the start of any line. The codec decodes it as one
    // character in UTF-16, and as three in UTF-8.
    const text = line.text.replace(/^(\ufeff|\xef\xbb\xbf)/, "");
    if (format !== "lines" && document.length <= maxBytes) document += `${text}\n`;
    if (format === "document" || text.trim() === "") continue;
    pendingLines.push({ ...line, text });
    // The first three non-blank lines are checked in order, until one of them fits one of these rules:
    // - A first line that is valid JSON by itself means JSON Lines.
    // - So does an unindented JSON object on the second or third line, in case the first has a mistake.
    // - A line that is only `{` or `[` means one document.
    // If no line matches, the input is one document.
    if (format === "unknown" && (pendingLines.length === 1 || text.startsWith("{")) && isJson(text))
      format = "lines";
    else if (format === "unknown" && (pendingLines.length > 2 || /^\s*[{[]\s*$/.test(text)))
      format = "document";
    if (format !== "lines") continue;
    bodyCount += pendingLines.length;
    for (const { number, text } of pendingLines.splice(0)) yield { line: number, bytes: codec.encode(text) };
  }
  if (bodyCount === 0) yield { bytes: codec.encode(document) };
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Yields each line without its line break. A line that is longer than `maxLength` may be truncated. */
async function* splitLines(
  chunks: AsyncIterable<Buffer>,
  codec: LosslessCodec,
  maxLength: number,
): AsyncGenerator<Line> {
  let number = 0;
  let partialLine = "";
  let endedWithCarriageReturn = false;
  for await (const chunk of chunks) {
    const decoded = codec.decode(chunk);
    // A CRLF that is split between two chunks counts as one line break.
    const text: string = endedWithCarriageReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    if (decoded !== "") endedWithCarriageReturn = decoded.endsWith("\r");
    for (const [index, piece] of text.split(/\r\n|\r|\n/).entries()) {
      if (index > 0) {
        yield { number: ++number, text: partialLine };
        partialLine = "";
      }
      // A truncated line must still be over the limit after `readBodies` has removed its byte-order mark.
      if (partialLine.length <= maxLength + UTF8_BOM.length) partialLine += piece;
    }
  }
  yield { number: number + 1, text: partialLine + codec.finish() };
}

/**
 * Converts bytes to a string and back without loss, so that the input can be split into lines. Each byte
 * becomes one character, unless a byte-order mark shows that the input is UTF-16.
 */
class LosslessCodec {
  #encoding: string | undefined;
  /** The last byte of the previous chunk, if it may be the first half of a UTF-16 code unit. */
  #undecodedBytes: Buffer = Buffer.alloc(0);

  decode(chunk: Buffer): string {
    const bytes = Buffer.concat([this.#undecodedBytes, chunk]);
    if (bytes.length >= 2) this.#encoding ??= encodingFromByteOrderMark(bytes.subarray(0, 2)) ?? "latin1";
    const end = this.#encoding === "latin1" ? bytes.length : bytes.length - (bytes.length % 2);
    this.#undecodedBytes = bytes.subarray(end);
    if (this.#encoding === "utf-16be") bytes.subarray(0, end).swap16();
    return bytes.toString(this.#encoding === "latin1" ? "latin1" : "utf16le", 0, end);
  }

  /**
   * Decodes any byte that is left over at the end of the input. If the whole input is one byte, that byte is
   * kept. In UTF-16 a leftover byte is an error, so it becomes a lone surrogate to make the body invalid.
   */
  finish(): string {
    return this.#encoding === undefined
      ? this.#undecodedBytes.toString("latin1")
      : "\ud800".repeat(this.#undecodedBytes.length);
  }

  /** Converts text back to bytes. UTF-16 is always written as little-endian, with a byte-order mark. */
  encode(text: string): Buffer {
    const isUtf16 = this.#encoding === "utf-16le" || this.#encoding === "utf-16be";
    return isUtf16 ? Buffer.from(`\ufeff${text}`, "utf16le") : Buffer.from(text, "latin1");
  }
}
