// Cuts a file into request bodies. It decodes nothing, so that the API alone judges their encoding.

export interface NumberedBody {
  /** Absent if the whole input is one body. */
  readonly line?: number;
  readonly bytes: Buffer;
}

interface Line {
  readonly number: number;
  /** One character for each byte, or for each unit of UTF-16. */
  readonly text: string;
}

const UTF8_MARK = "\xef\xbb\xbf";

/** Reads one JSON document, or JSON Lines. Of a body past `maxBytes`, only enough is kept to show that. */
export async function* readBodies(
  chunks: AsyncIterable<Buffer>,
  maxBytes: number,
  isLines = false,
): AsyncGenerator<NumberedBody> {
  const units = new Units();
  const held: Line[] = [];
  let form: "unknown" | "lines" | "document" = isLines ? "lines" : "unknown";
  let document = "";
  let count = 0;
  for await (const line of linesOf(chunks, units, maxBytes)) {
    // Files that were joined keep their marks.
    const text = line.text.replace(/^(\ufeff|\xef\xbb\xbf)/, "");
    if (form !== "lines" && document.length <= maxBytes) document += `${text}\n`;
    if (form === "document" || text.trim() === "") continue;
    held.push({ ...line, text });
    // A line that is whole JSON, at the margin, is no part of a longer document. The first few may be bad.
    if (form === "unknown" && (held.length === 1 || text.startsWith("{")) && isJson(text)) form = "lines";
    else if (form === "unknown" && (held.length > 2 || /^\s*[{[]\s*$/.test(text))) form = "document";
    if (form !== "lines") continue;
    count += held.length;
    for (const each of held.splice(0)) yield { line: each.number, bytes: units.encode(each.text) };
  }
  if (count === 0) yield { bytes: units.encode(document) };
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function* linesOf(
  chunks: AsyncIterable<Buffer>,
  units: Units,
  maxLength: number,
): AsyncGenerator<Line> {
  let number = 0;
  let unfinished = "";
  let afterReturn = false;
  for await (const chunk of chunks) {
    const decoded = units.decode(chunk);
    const text: string = afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    if (decoded !== "") afterReturn = decoded.endsWith("\r");
    for (const [index, piece] of text.split(/\r\n|\r|\n/).entries()) {
      if (index > 0) {
        yield { number: ++number, text: unfinished };
        unfinished = "";
      }
      if (unfinished.length <= maxLength + UTF8_MARK.length) unfinished += piece;
    }
  }
  yield { number: number + 1, text: unfinished + units.rest() };
}

/** Bytes as characters and back, with no loss. A byte-order mark tells whether they come in pairs. */
class Units {
  #order: "bytes" | "little" | "big" | undefined;
  #odd: Buffer = Buffer.alloc(0);

  decode(chunk: Buffer): string {
    const bytes = Buffer.concat([this.#odd, chunk]);
    if (bytes.length >= 2)
      this.#order ??= ({ fffe: "little", feff: "big" } as const)[bytes.toString("hex", 0, 2)] ?? "bytes";
    const end = this.#order === "bytes" ? bytes.length : bytes.length - (bytes.length % 2);
    this.#odd = bytes.subarray(end);
    if (this.#order === "big") bytes.subarray(0, end).swap16();
    return bytes.toString(this.#order === "bytes" ? "latin1" : "utf16le", 0, end);
  }

  /** Half a unit at the end, which no valid text has. */
  rest(): string {
    return this.#order === undefined ? this.#odd.toString("latin1") : "\ud800".repeat(this.#odd.length);
  }

  encode(text: string): Buffer {
    const inPairs = this.#order === "little" || this.#order === "big";
    return inPairs ? Buffer.from(`\ufeff${text}`, "utf16le") : Buffer.from(text, "latin1");
  }
}
