// Opens the input file of `shimmy mark`, and decodes its text. Messages call the file "it", because the
// caller puts the file's name before them.
import { randomUUID } from "node:crypto";
import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { encodingFromByteOrderMark } from "@shimmy/protocol/internal";
import { guessUtf16 } from "../../../input/guess-utf16.ts";
import { openInput } from "../../../input/open-input.ts";
import { UsageError } from "../../../usage-error.ts";
import { startsLikeRecord } from "../record.ts";

const CHUNK_BYTES = 16 * 1024;

/**
 * Opens the input so that it can be read more than once. Input from a pipe is first copied to a temporary
 * file.
 */
export async function openSource(file: string): Promise<FileHandle> {
  if (file === "-" && process.stdin.isTTY)
    throw new UsageError("nothing to mark: give a file, or pipe one in");
  const { stream, size } = await openInput(file);
  // Only a regular file has a size, and a regular file can be read again without a copy.
  if (size !== undefined) {
    stream.destroy();
    return open(file);
  }
  const problem = "the input cannot be copied to";
  let copy: FileHandle | undefined;
  try {
    copy = await openTemporaryFile(problem);
    for await (const chunk of stream) await copy.appendFile(chunk);
    return copy;
  } catch (cause) {
    stream.destroy();
    await copy?.close();
    throw cause instanceof UsageError ? cause : temporaryFolderError(problem, cause);
  }
}

/** Opens an empty private file. `problem` starts the error message, and is followed by the folder's name. */
export async function openTemporaryFile(problem: string): Promise<FileHandle> {
  const path = join(tmpdir(), `shimmy-${randomUUID()}`);
  try {
    const file = await open(path, "wx+", 0o600);
    // The open handle keeps the data readable, and removing the name now means that a crash leaves no file
    // behind.
    await rm(path);
    return file;
  } catch (cause) {
    throw temporaryFolderError(problem, cause);
  }
}

function temporaryFolderError(problem: string, cause: unknown): UsageError {
  const { code, message } = cause as NodeJS.ErrnoException;
  const reason = code === "ENOENT" ? "there is no such folder" : message;
  return new UsageError(
    `${problem} the temporary folder ${JSON.stringify(tmpdir())}: ${reason}; set TMPDIR to a writable folder`,
    { cause },
  );
}

export async function readChunk(source: FileHandle, position: number, size = CHUNK_BYTES): Promise<Buffer> {
  const { buffer, bytesRead } = await source.read(Buffer.allocUnsafe(size), 0, size, position);
  return buffer.subarray(0, bytesRead);
}

/** Reads the file's text from its start, without the byte-order mark. */
export type ReadText = () => AsyncGenerator<string>;

/**
 * Chooses the file's encoding, checks that the whole file decodes, and returns a reader for the text.
 * A byte-order mark overrides `charset`, which is the value of `--charset`. With neither, the encoding is
 * guessed.
 */
export async function openText(
  source: FileHandle,
  charset: string | undefined,
  onNotice: (message: string) => void,
): Promise<ReadText> {
  const start = await readChunk(source, 0);
  const bomEncoding = encodingFromByteOrderMark(start);
  const knownEncoding = bomEncoding ?? (charset === undefined ? guessUtf16(start) : encodingNamed(charset));
  for (const encoding of knownEncoding ? [knownEncoding] : ["utf-8", "windows-1252"]) {
    if (!(await decodesWithoutError(decode(source, encoding)))) {
      // A crash can cut a record's line in the middle of a character.
      const mayBeCut = encoding === "utf-8" && startsLikeRecord(start.toString("latin1"));
      if (mayBeCut && (await decodesWithoutError(decodeCutLines(source))))
        return () => decodeCutLines(source);
      continue;
    }
    if (!knownEncoding && encoding !== "utf-8")
      onNotice("it is not UTF-8, so it is read as Windows-1252. If accents look wrong, give --charset");
    return () => decode(source, encoding);
  }
  throw new UsageError(
    `it is not valid ${knownEncoding} text; save it again as UTF-8, or give the right --charset`,
  );
}

function encodingNamed(charset: string): string {
  try {
    return new TextDecoder(charset).encoding;
  } catch (cause) {
    const message = `--charset ${JSON.stringify(charset)} is unknown; use a name such as windows-1250 or gbk`;
    throw new UsageError(message, { cause });
  }
}

async function* decode(source: FileHandle, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  for (let position = 0; ; ) {
    const chunk = await readChunk(source, position);
    if (chunk.length === 0) break;
    position += chunk.length;
    yield decoder.decode(chunk, { stream: true });
  }
  yield decoder.decode();
}

/** Decodes UTF-8, and leaves out any incomplete character at the end of a line. */
async function* decodeCutLines(source: FileHandle): AsyncGenerator<string> {
  const createDecoder = () => new TextDecoder("utf-8", { fatal: true });
  let decoder = createDecoder();
  for (let position = 0; ; ) {
    let chunk = await readChunk(source, position);
    if (chunk.length === 0) return;
    position += chunk.length;
    let text = "";
    for (let end = chunk.indexOf("\n"); end >= 0; end = chunk.indexOf("\n")) {
      text += `${decoder.decode(chunk.subarray(0, end), { stream: true })}\n`;
      decoder = createDecoder();
      chunk = chunk.subarray(end + 1);
    }
    yield text + decoder.decode(chunk, { stream: true });
  }
}

async function decodesWithoutError(texts: AsyncIterable<string>): Promise<boolean> {
  try {
    for await (const _ of texts);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_ENCODING_INVALID_ENCODED_DATA") return false;
    throw error;
  }
}
