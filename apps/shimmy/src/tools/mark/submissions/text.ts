import type { FileHandle } from "node:fs/promises";
import { UsageError } from "../../../usage-error.ts";
import { openText } from "../input/source.ts";

export interface DecodedText {
  readonly text: string;
  /** True if the file is not Unicode and there is no `--charset`, so that it was read as Windows-1252. */
  readonly isGuessed: boolean;
}

/** PDF and RTF documents can be all ASCII, but their bytes are not the text that the student sees. */
const DOCUMENT_START = /^(%PDF-\d|\{\\rtf\d)/;
/** Any bytes decode as Windows-1252, so these characters are the sign of a binary file. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what this looks for.
const BINARY_CHARACTER = /[\x01-\x06\x0e-\x19\x1c-\x1f]/;

/**
 * Decodes a file as a class file is decoded, and converts its line endings to `\n`. Resolves to undefined if
 * it is not text. Each student chooses an encoding, so `charset` applies only to files that are not Unicode.
 */
export async function decodeText(
  bytes: Buffer,
  charset: string | undefined,
): Promise<DecodedText | undefined> {
  const detected = await decode(bytes, undefined);
  const decoded = detected?.isGuessed && charset !== undefined ? await decode(bytes, charset) : detected;
  if (!decoded || decoded.text.includes("\0") || DOCUMENT_START.test(decoded.text)) return undefined;
  if (detected?.isGuessed && BINARY_CHARACTER.test(decoded.text)) return undefined;
  return { ...decoded, text: decoded.text.replace(/\r\n?/g, "\n") };
}

/** Throws a `UsageError` if `charset` is unknown. */
export async function checkCharset(charset: string | undefined): Promise<void> {
  await openText(asFile(Buffer.alloc(0)), charset, () => {});
}

async function decode(bytes: Buffer, charset: string | undefined): Promise<DecodedText | undefined> {
  let isGuessed = false;
  try {
    const readText = await openText(asFile(bytes), charset, () => {
      isGuessed = true;
    });
    let text = "";
    for await (const chunk of readText()) text += chunk;
    return { text, isGuessed };
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** Gives bytes the one method of a file that `openText` uses. */
function asFile(bytes: Buffer): FileHandle {
  const read = async (_target: Buffer, _offset: number, length: number, position: number) => {
    const buffer = bytes.subarray(position, position + length);
    return { buffer, bytesRead: buffer.length };
  };
  return { read } as FileHandle;
}
