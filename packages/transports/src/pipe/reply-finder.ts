import { isOneValue, NEWLINE } from "../framing/brackets.ts";
import { type EnvelopeKey, hasKey, isNotification } from "../framing/classify.ts";
import { HeaderReader } from "../framing/header-reader.ts";
import { containsId } from "../framing/id-search.ts";
import { LineReader } from "../framing/line-reader.ts";
import type { Message } from "../framing/message-buffer.ts";
import type { Framing } from "../transport.ts";

/**
 * Output that looks like a function's first reply might be debug output instead. This is how long to wait for
 * a more convincing candidate before accepting the best one so far.
 */
const GRACE_MS = 100;

/** Searches a worker's stdout, one chunk at a time, for the reply to one call. */
export interface ReplyFinder {
  push(chunk: Buffer): void;
  /** Ends the search, and passes any buffered output to `onReply` or `onStray`. */
  flush(): void;
}

interface SearchOptions {
  /** The call's JSON-RPC id, which its reply repeats. */
  readonly id: number;
  /** `either` means that the function's framing is not known yet. */
  readonly framing: Framing | "either";
  /** The key that a well-formed reply has: `jsonrpc`, or `$id` in the older flat format. */
  readonly envelopeKey: EnvelopeKey;
  /** Whether any earlier reply had `envelopeKey`. Undefined until the function has replied. */
  readonly usesEnvelopeKey: boolean | undefined;
  /** The size limit for a reply. A larger reply is reported with `tooLarge` set. */
  readonly maxBytes: number;
  readonly onReply: (reply: Message, framing: Framing) => void;
  /** Receives all output that is not the reply. */
  readonly onStray: (bytes: Buffer) => void;
}

/** Returns a finder that splits a worker's stdout into the reply to one call and stray output to log. */
export function createReplyFinder(search: SearchOptions): ReplyFinder {
  const { id, framing, envelopeKey, usesEnvelopeKey, maxBytes, onReply, onStray } = search;
  if (framing === "header") {
    const acceptReply = (frame: Message) => {
      if (!isReplyFrame(id, frame)) return false;
      onReply(frame, "header");
      return true;
    };
    return new HeaderReader(maxBytes, acceptReply, onStray);
  }
  if (framing === "either" || usesEnvelopeKey === undefined) return createFirstReplyFinder(search);

  const acceptReply = (line: Message) => {
    // Once a function has used the key in a reply, a line without the key is treated as debug output.
    if (usesEnvelopeKey && !hasKey(line, envelopeKey)) return false;
    onReply(line, "line");
    return true;
  };
  return new LineReader(id, maxBytes, acceptReply, onStray);
}

function isReplyFrame(id: number, frame: Message): boolean {
  return containsId(id, frame.bytes) && !isNotification(frame);
}

/**
 * The kinds of candidate for a function's first reply, from the least to the most convincing. A frame is a
 * message after a `Content-Length` header, and it is broken if its body is not one JSON value.
 */
const RANKS = { brokenFrame: 0, line: 1, lineWithEnvelopeKey: 2, frame: 3 };

interface Candidate {
  readonly reply: Message;
  readonly framing: Framing;
  readonly rank: number;
}

/**
 * Returns a finder for a function whose reply format is not known yet. Unless the framing is `line`, the
 * output is read both as frames and as lines. A header alone does not prove that the function uses headers,
 * because a function that reads lines may echo the header that shimmy sent.
 */
function createFirstReplyFinder({
  id,
  framing,
  envelopeKey,
  maxBytes,
  onReply,
  onStray,
}: SearchOptions): ReplyFinder {
  /** A candidate with this rank cannot be beaten, so it is accepted at once. */
  const topRank = framing === "line" ? RANKS.lineWithEnvelopeKey : RANKS.frame;
  let best: Candidate | undefined;
  let isDecided = false;
  let graceTimer: NodeJS.Timeout | undefined;
  /** Lines that may be the reply. They are kept out of the log until the reply has been chosen. */
  const withheld: Buffer[] = [];

  function decide({ reply, framing }: Candidate): void {
    clearTimeout(graceTimer);
    isDecided = true;
    onReply(reply, framing);
  }
  function consider(candidate: Candidate): void {
    if (isDecided || (best && best.rank >= candidate.rank)) return;
    best = candidate;
    if (best.rank === topRank) decide(best);
    else graceTimer ??= setTimeout(flush, GRACE_MS);
  }
  // Each of the next three callbacks returns true to consume the message, or false to let its reader pass the
  // message on as other output.
  function considerFrame(frame: Message): boolean {
    if (isDecided || !isReplyFrame(id, frame)) return false;
    // Only the two ends of an oversized frame are kept, so its body is assumed to be one JSON value.
    const isWellFormed = frame.tooLarge || isOneValue(frame.bytes);
    consider({ reply: frame, framing: "header", rank: isWellFormed ? RANKS.frame : RANKS.brokenFrame });
    return isWellFormed;
  }
  function withhold(line: Message): boolean {
    withheld.push(line.bytes);
    return true;
  }
  function considerLine(line: Message): boolean {
    const rank = hasKey(line, envelopeKey) ? RANKS.lineWithEnvelopeKey : RANKS.line;
    consider({ reply: line, framing: "line", rank });
    return true;
  }

  // Each chunk is read twice:
  // - `frameReader` looks for a framed reply, and passes all other output to `logReader`. `logReader`
  //   withholds the lines that may be the reply, and logs the rest. With `line` framing, there are no frames,
  //   so `frameReader` is `logReader` itself.
  // - `lineReader` looks for a reply on a line, and logs nothing.
  const logReader = new LineReader(id, maxBytes, withhold, onStray);
  const frameReader =
    framing === "line"
      ? logReader
      : new HeaderReader(maxBytes, considerFrame, (text) => logReader.push(text));
  const lineReader = new LineReader(id, maxBytes, considerLine, () => {});

  function flush(): void {
    frameReader.flush();
    logReader.flush();
    // A last line with no newline is considered only if there is no other candidate.
    if (!best) lineReader.flush();
    if (best && !isDecided) decide(best);
    // Log the withheld lines, except the one that was chosen as the reply.
    const replyLine = best?.framing === "line" ? best.reply.bytes : undefined;
    const replyIndex = replyLine ? withheld.findIndex((line) => line.equals(replyLine)) : -1;
    for (const [index, line] of withheld.splice(0).entries()) {
      if (index !== replyIndex) onStray(Buffer.concat([line, Buffer.of(NEWLINE)]));
    }
  }
  return {
    push(chunk) {
      frameReader.push(chunk);
      if (!isDecided) lineReader.push(chunk);
    },
    flush,
  };
}
