import { readInput } from "../../input/open-input.ts";
import { UsageError } from "../../usage-error.ts";
import { decodeText } from "./submissions/text.ts";

/** Reads `--answer-file`, which is decoded as a submission is. */
export async function readAnswerFile(
  file: string,
  maxBytes: number,
  warn: (message: string) => void,
): Promise<string> {
  const bytes = await readInput(file, maxBytes);
  if (!bytes) throw new UsageError(`--answer-file is larger than --max-message-size (${maxBytes} bytes)`);
  // `--charset` describes the responses, and is not given again when the output is marked.
  const decoded = await decodeText(bytes, undefined);
  if (!decoded) throw new UsageError("--answer-file is not plain text");
  if (decoded.isGuessed)
    warn(
      "--answer-file is not UTF-8, so it is read as Windows-1252. If accents look wrong, save it as UTF-8",
    );
  return decoded.text;
}
