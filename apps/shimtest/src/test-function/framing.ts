import type { Readable } from "node:stream";

/** A way to mark where each message ends in a byte stream. */
export interface Framing {
  /** Calls `onMessage` with each complete message in `input`, without the framing. */
  read(input: Readable, onMessage: (message: Buffer) => void): void;
  /** Returns the message with the framing added, ready to be written. */
  frame(message: Buffer): Buffer;
}

const NEWLINE = Buffer.from("\n");
const HEADER_PREFIX = "Content-Length: ";

/** Ends each message with a newline. */
export const lineFraming: Framing = {
  read(input, onMessage) {
    const partialLine: Buffer[] = [];
    input.on("data", (chunk: Buffer) => {
      let offset = 0;
      for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, offset)) {
        onMessage(Buffer.concat([...partialLine.splice(0), chunk.subarray(offset, end)]));
        offset = end + 1;
      }
      if (offset < chunk.length) partialLine.push(chunk.subarray(offset));
    });
  },
  frame: (message) => Buffer.concat([message, NEWLINE]),
};

/**
 * Precedes each message with a `Content-Length` header. A message that starts with anything else crashes the
 * process, because the SDKs that real evaluation functions use are equally strict.
 */
export const headerFraming: Framing = {
  read(input, onMessage) {
    let header = "";
    let remainingBytes = 0;
    const body: Buffer[] = [];
    input.on("data", (chunk: Buffer) => {
      for (let offset = 0; offset < chunk.length; ) {
        // No body bytes are outstanding, so read the next line of a header.
        if (remainingBytes === 0) {
          const newline = chunk.indexOf(NEWLINE, offset);
          const end = newline === -1 ? chunk.length : newline + 1;
          header += chunk.toString("latin1", offset, end);
          offset = end;
          // The header may still be incomplete, so only the part that has arrived is compared.
          if (!header.startsWith(HEADER_PREFIX.slice(0, header.length))) throw new Error("not a header");
          if (!header.endsWith("\r\n\r\n")) continue;
          remainingBytes = Number(header.slice(HEADER_PREFIX.length));
          if (!Number.isInteger(remainingBytes) || remainingBytes < 0) throw new Error("invalid length");
          header = "";
        }
        const part = chunk.subarray(offset, offset + remainingBytes);
        body.push(part);
        offset += part.length;
        remainingBytes -= part.length;
        if (remainingBytes === 0) onMessage(Buffer.concat(body.splice(0)));
      }
    });
  },
  frame: (message) => Buffer.concat([Buffer.from(`${HEADER_PREFIX}${message.length}\r\n\r\n`), message]),
};
