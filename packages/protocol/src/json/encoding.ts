import { ShimmyError } from "../errors.ts";
import { encode, OPEN_BRACE } from "./text.ts";

type ByteOrderMark = readonly [encoding: string, mark: readonly number[]];

const BYTE_ORDER_MARKS: readonly ByteOrderMark[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
/** UTF-32 is listed only so that it can be reported as unsupported. */
const UTF32_MARKS: readonly ByteOrderMark[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
];

const findMark = (marks: readonly ByteOrderMark[], bytes: Uint8Array) =>
  marks.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));

/** Returns "utf-8", "utf-16le" or "utf-16be" if the bytes start with that encoding's byte-order mark. */
export const encodingFromByteOrderMark = (bytes: Uint8Array) => findMark(BYTE_ORDER_MARKS, bytes)?.[0];

/**
 * Converts a JSON document to UTF-8. A byte-order mark takes precedence over the declared charset. UTF-8
 * input is not validated here, because `parseJson` validates it afterwards with `checkSyntax`.
 */
export function toUtf8(bytes: Uint8Array, charset = "utf-8"): Uint8Array {
  // This is the usual input: a JSON object in UTF-8, with no byte-order mark.
  if (charset === "utf-8" && bytes[0] === OPEN_BRACE) return bytes;
  // UTF-32 is tried first, because the UTF-32LE mark starts with the UTF-16LE mark.
  const bom = findMark(UTF32_MARKS, bytes) ?? findMark(BYTE_ORDER_MARKS, bytes);
  const content = bom ? bytes.subarray(bom[1].length) : bytes;
  const label = bom?.[0] ?? charset.toLowerCase();
  if (label === "utf-8") return content;

  // The label "utf-16" does not give the byte order, and TextDecoder assumes little-endian. JSON starts with
  // an ASCII character, so a leading zero byte means big-endian.
  const decoder = decoderFor(label === "utf-16" && content[0] === 0 ? "utf-16be" : label);
  // TextDecoder treats ASCII as windows-1252, so it would accept bytes above 0x7f.
  if (/^(us-)?ascii$/.test(label) && content.some((byte) => byte > 0x7f)) throw invalidBytesError(label);
  try {
    // Without `stream`, some Node versions read windows-1252 as Latin-1 and lose "€" and curly quotes. The
    // second call ends the stream, and throws if the last character is incomplete.
    return encode(decoder.decode(content, { stream: true }) + decoder.decode());
  } catch (cause) {
    throw invalidBytesError(label, { cause });
  }
}

function decoderFor(label: string): TextDecoder {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch (cause) {
    // The label comes from the client, so the message quotes only its beginning.
    const name = JSON.stringify(label.slice(0, 40));
    throw new ShimmyError(
      "UNSUPPORTED_ENCODING",
      `the charset ${name} is not supported; use UTF-8`,
      {},
      { cause },
    );
  }
}

function invalidBytesError(label: string, options?: ErrorOptions): SyntaxError {
  return new SyntaxError(`bytes that are not valid ${label.toUpperCase()}`, options);
}
