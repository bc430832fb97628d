import { isOneValue, NEWLINE } from "../framing/brackets.ts";
import { mentions } from "../framing/call-id.ts";
import type { Message } from "../framing/collector.ts";
import { HeaderReader } from "../framing/header-reader.ts";
import { LineReader } from "../framing/line-reader.ts";
import type { Framing } from "../transport.ts";

/** A function that uses headers may print its reply as a line first, to debug. This is the wait for its frame. */
const FRAME_GRACE_MS = 100;

export interface ReplyFinder {
  push(chunk: Buffer): void;
  /** Stops looking, and hands on what was held back. */
  flush(): void;
}

interface Search {
  readonly id: number;
  readonly framing: Framing | "either";
  readonly maxBytes: number;
  readonly onReply: (reply: Message, framing: Framing) => void;
  readonly onStray: (bytes: Buffer) => void;
}

/** Parts a worker's stdout into the reply to one call and the function's log. */
export function findReply(search: Search): ReplyFinder {
  const { id, framing, maxBytes, onReply, onStray } = search;
  if (framing === "either") return findInEither(search);
  if (framing === "line") return new LineReader(id, maxBytes, (line) => onReply(line, "line"), onStray);

  const offer = (frame: Message) => {
    const isReply = mentions(id, frame.bytes);
    if (isReply) onReply(frame, "header");
    return isReply;
  };
  return new HeaderReader(maxBytes, offer, onStray);
}

/**
 * Reads the stream both ways, since a function that reads lines may print the header that it was sent, and
 * so seem to start a frame. A frame of one whole value beats a line, which beats any other frame.
 */
function findInEither({ id, maxBytes, onReply, onStray }: Search): ReplyFinder {
  let best: { reply: Message; framing: Framing } | undefined;
  let grace: NodeJS.Timeout | undefined;
  let found: Framing | undefined;
  const unlogged: Buffer[] = [];

  const consider = (reply: Message, framing: Framing) => {
    if (found || best?.framing === "line") return;
    best = { reply, framing };
    grace ??= setTimeout(flush, FRAME_GRACE_MS);
  };
  const decide = (reply: Message, framing: Framing) => {
    clearTimeout(grace);
    found = framing;
    onReply(reply, framing);
  };
  const offer = (frame: Message) => {
    if (found || !mentions(id, frame.bytes)) return false;
    if (frame.tooLarge || isOneValue(frame.bytes)) decide(frame, "header");
    else consider(frame, "header");
    return found !== undefined;
  };

  const log = new LineReader(id, maxBytes, ({ bytes }) => unlogged.push(bytes), onStray);
  const frames = new HeaderReader(maxBytes, offer, (text) => log.push(text));
  const lines = new LineReader(id, maxBytes, (line) => consider(line, "line"), ignore);

  function flush() {
    frames.flush();
    log.flush();
    if (!best) lines.flush();
    if (!found && best) decide(best.reply, best.framing);
    // The first line with the id was the reply, unless a frame beat it.
    for (const line of unlogged.splice(0).slice(found === "line" ? 1 : 0)) {
      onStray(Buffer.concat([line, Buffer.of(NEWLINE)]));
    }
  }
  return {
    push(chunk) {
      frames.push(chunk);
      if (!found) lines.push(chunk);
    },
    flush,
  };
}

function ignore(): void {}
