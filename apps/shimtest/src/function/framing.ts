import { createInterface } from "node:readline";
import type { Readable } from "node:stream";

export interface Framing {
  read(input: Readable, onMessage: (text: string) => void): void;
  frame(message: Buffer): Buffer;
}

export const lines: Framing = {
  read(input, onMessage) {
    createInterface({ input })
      .on("error", () => {})
      .on("line", onMessage);
  },
  frame: (message) => Buffer.concat([message, Buffer.from("\n")]),
};

/** As strict as the SDKs are: anything but this exact header is fatal. */
export const headers: Framing = {
  read(input, onMessage) {
    let length: number | undefined;
    let header = "";
    input.on("readable", () => {
      for (let bytes = input.read(length ?? 1); bytes !== null; bytes = input.read(length ?? 1)) {
        if (length !== undefined) {
          length = undefined;
          onMessage(bytes.toString());
          continue;
        }
        header += bytes;
        if (!header.startsWith("Content-Length: ".slice(0, header.length))) throw new Error("not a header");
        if (!header.endsWith("\r\n\r\n")) continue;
        length = Number(header.split(":")[1]);
        header = "";
      }
    });
  },
  frame: (message) => Buffer.concat([Buffer.from(`Content-Length: ${message.length}\r\n\r\n`), message]),
};
