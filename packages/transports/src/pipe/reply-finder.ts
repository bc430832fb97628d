import { mentionsOf } from "../framing/call-id.ts";
import type { Message } from "../framing/collector.ts";
import { HeaderReader } from "../framing/header-reader.ts";
import { LineReader } from "../framing/line-reader.ts";
import type { Framing } from "../transport.ts";

export interface ReplyFinder {
  push(chunk: Buffer): void;
  /** Stops looking, and hands on what was held back. */
  flush(): void;
}

export interface Search {
  readonly id: number;
  /** With `either`, the text between frames is searched for a line. */
  readonly framing: Framing | "either";
  readonly maxBytes: number;
  readonly onReply: (reply: Message, framing: Framing) => void;
  readonly onStray: (bytes: Buffer) => void;
}

/** Parts a worker's stdout into the reply to one call and the function's log. */
export function findReply({ id, framing, maxBytes, onReply, onStray }: Search): ReplyFinder {
  const lines = new LineReader(id, maxBytes, (line) => onReply(line, "line"), onStray);
  if (framing === "line") return lines;

  const offer = (frame: Message) => {
    const isReply = mentionsOf(id, frame.bytes).length > 0;
    if (isReply) onReply(frame, "header");
    return isReply;
  };
  const frames = new HeaderReader(
    maxBytes,
    offer,
    framing === "header" ? onStray : (text) => lines.push(text),
  );
  return {
    push: (chunk) => frames.push(chunk),
    flush() {
      frames.flush();
      lines.flush();
    },
  };
}
