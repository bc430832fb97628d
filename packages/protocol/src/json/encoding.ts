import { ShimmyError } from "../errors.ts";
import { encode, OPEN_BRACE } from "./text.ts";

const MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** A byte-order mark beats the declared charset. UTF-8 is returned unread: the syntax check covers it. */
export function toUtf8(bytes: Uint8Array, charset = "utf-8"): Uint8Array {
  if (charset === "utf-8" && bytes[0] === OPEN_BRACE) return bytes;
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  const content = marked ? bytes.subarray(marked[1].length) : bytes;
  const label = marked?.[0] ?? charset.toLowerCase();
  if (label === "utf-8") return content;

  // JSON starts with an ASCII character, which gives the byte order away.
  const decoder = decoderFor(label === "utf-16" && content[0] === 0 ? "utf-16be" : label);
  // TextDecoder takes ASCII to mean windows-1252, and would guess at the other bytes.
  if (/^(us-)?ascii$/.test(label) && content.some((byte) => byte > 0x7f)) throw notValidIn(label);
  try {
    // Without `stream`, some Node versions read windows-1252 as Latin-1 and lose "€" and curly quotes.
    return encode(decoder.decode(content, { stream: true }) + decoder.decode());
  } catch {
    throw notValidIn(label);
  }
}

function decoderFor(label: string): TextDecoder {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    const name = JSON.stringify(label.slice(0, 40));
    throw new ShimmyError("UNSUPPORTED_ENCODING", `the charset ${name} is not supported; use UTF-8`);
  }
}

function notValidIn(label: string): SyntaxError {
  return new SyntaxError(`bytes that are not valid ${label.toUpperCase()}`);
}
