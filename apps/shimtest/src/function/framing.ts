import type { Readable } from "node:stream";

export interface Framing {
  read(input: Readable, onMessage: (message: Buffer) => void): void;
  frame(message: Buffer): Buffer;
}

const NEWLINE = Buffer.from("\n");
const KEYWORD = "Content-Length: ";

export const lines: Framing = {
  read(input, onMessage) {
    const unfinished: Buffer[] = [];
    input.on("data", (chunk: Buffer) => {
      let at = 0;
      for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, at)) {
        onMessage(Buffer.concat([...unfinished.splice(0), chunk.subarray(at, end)]));
        at = end + 1;
      }
      if (at < chunk.length) unfinished.push(chunk.subarray(at));
    });
  },
  frame: (message) => Buffer.concat([message, NEWLINE]),
};

/** As strict as the SDKs are: anything but this exact header is fatal. */
export const headers: Framing = {
  read(input, onMessage) {
    let header = "";
    let missing = 0;
    const body: Buffer[] = [];
    input.on("data", (chunk: Buffer) => {
      for (let at = 0; at < chunk.length; ) {
        if (missing === 0) {
          const end = chunk.indexOf(NEWLINE, at) + 1 || chunk.length;
          header += chunk.toString("latin1", at, end);
          at = end;
          if (!header.startsWith(KEYWORD.slice(0, header.length))) throw new Error("not a header");
          if (!header.endsWith("\r\n\r\n")) continue;
          missing = Number(header.slice(KEYWORD.length));
          header = "";
        }
        const part = chunk.subarray(at, at + missing);
        body.push(part);
        at += part.length;
        missing -= part.length;
        if (missing === 0) onMessage(Buffer.concat(body.splice(0)));
      }
    });
  },
  frame: (message) => Buffer.concat([Buffer.from(`${KEYWORD}${message.length}\r\n\r\n`), message]),
};
