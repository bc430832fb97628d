import { isOneValue, NEWLINE } from "../framing/brackets.ts";
import { type EnvelopeKey, hasKey, isNotification } from "../framing/classify.ts";
import { HeaderReader } from "../framing/header-reader.ts";
import { containsId } from "../framing/id-search.ts";
import { LineReader } from "../framing/line-reader.ts";
import type { Message } from "../framing/message-buffer.ts";
import type { Framing } from "../transport.ts";

/** A line that looks like a function's first reply may be debug output, so a better candidate gets this long. */
const GRACE_MS = 100;

export interface ReplyFinder {
  push(chunk: Buffer): void;
  /** Stops searching, and passes on any output that is still buffered. */
  flush(): void;
}

interface SearchOptions {
  readonly id: number;
  readonly framing: Framing | "either";
  readonly envelopeKey: EnvelopeKey;
  /** Whether this function's replies have `envelopeKey`. Undefined until it has replied. */
  readonly usesEnvelopeKey: boolean | undefined;
  readonly maxBytes: number;
  readonly onReply: (reply: Message, framing: Framing) => void;
  readonly onStray: (bytes: Buffer) => void;
}

/** Splits a worker's stdout into the reply to one call and the function's log. */
export function findReply(search: SearchOptions): ReplyFinder {
  const { id, framing, envelopeKey, usesEnvelopeKey, maxBytes, onReply, onStray } = search;
  if (framing === "header") {
    const offer = (frame: Message) => {
      if (!isReplyFrame(id, frame)) return false;
      onReply(frame, "header");
      return true;
    };
    return new HeaderReader(maxBytes, offer, onStray);
  }
  if (framing === "either" || usesEnvelopeKey === undefined) return findFirstReply(search);

  const offer = (line: Message) => {
    if (usesEnvelopeKey && !hasKey(line, envelopeKey)) return false;
    onReply(line, "line");
    return true;
  };
  return new LineReader(id, maxBytes, offer, onStray);
}

function isReplyFrame(id: number, frame: Message): boolean {
  return containsId(id, frame.bytes) && !isNotification(frame);
}

/** The candidates for a function's first reply, from the least to the most convincing. */
const RANKS = { brokenFrame: 0, line: 1, lineWithEnvelopeKey: 2, frame: 3 };

interface Candidate {
  readonly reply: Message;
  readonly framing: Framing;
  readonly rank: number;
}

/**
 * Finds a reply whose form is not known yet. It reads the stream as frames and as lines, since a function
 * that reads lines may print the header that it was sent, which looks like the start of a frame.
 */
function findFirstReply({
  id,
  framing,
  envelopeKey,
  maxBytes,
  onReply,
  onStray,
}: SearchOptions): ReplyFinder {
  const topRank = framing === "line" ? RANKS.lineWithEnvelopeKey : RANKS.frame;
  let best: Candidate | undefined;
  let isDecided = false;
  let grace: NodeJS.Timeout | undefined;
  /** Lines that look like the reply, and so are logged only after it has been chosen. */
  const withheld: Buffer[] = [];

  function decide({ reply, framing }: Candidate): void {
    clearTimeout(grace);
    isDecided = true;
    onReply(reply, framing);
  }
  function consider(candidate: Candidate): void {
    if (isDecided || (best && best.rank >= candidate.rank)) return;
    best = candidate;
    if (best.rank === topRank) decide(best);
    else grace ??= setTimeout(flush, GRACE_MS);
  }
  function offerFrame(frame: Message): boolean {
    if (isDecided || !isReplyFrame(id, frame)) return false;
    const isWhole = frame.tooLarge || isOneValue(frame.bytes);
    consider({ reply: frame, framing: "header", rank: isWhole ? RANKS.frame : RANKS.brokenFrame });
    return isWhole;
  }
  function offerLine(line: Message): boolean {
    const rank = hasKey(line, envelopeKey) ? RANKS.lineWithEnvelopeKey : RANKS.line;
    consider({ reply: line, framing: "line", rank });
    return true;
  }

  const log = new LineReader(id, maxBytes, ({ bytes }) => withheld.push(bytes) > 0, onStray);
  const frames = framing === "line" ? log : new HeaderReader(maxBytes, offerFrame, (text) => log.push(text));
  const lines = new LineReader(id, maxBytes, offerLine, () => {});

  function flush(): void {
    frames.flush();
    log.flush();
    if (!best) lines.flush();
    if (best && !isDecided) decide(best);
    const replyLine = best?.framing === "line" ? best.reply.bytes : undefined;
    const replyIndex = replyLine ? withheld.findIndex((line) => line.equals(replyLine)) : -1;
    for (const [index, line] of withheld.splice(0).entries()) {
      if (index !== replyIndex) onStray(Buffer.concat([line, Buffer.of(NEWLINE)]));
    }
  }
  return {
    push(chunk) {
      frames.push(chunk);
      if (!isDecided) lines.push(chunk);
    },
    flush,
  };
}
