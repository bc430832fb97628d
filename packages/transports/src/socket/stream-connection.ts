import type { Socket } from "node:net";
import type { Message } from "../framing/collector.ts";
import { HeaderReader } from "../framing/header-reader.ts";
import { ValueReader } from "../framing/value-reader.ts";
import { writeMessage } from "../framing/write.ts";
import type { TransportOptions } from "../transport.ts";
import type { Connection } from "./connection.ts";
import { Inbox } from "./inbox.ts";

/** JSON-RPC on a plain byte stream, as ipc and tcp carry it. */
export function streamConnection(socket: Socket, { framing, maxReplyBytes }: TransportOptions): Connection {
  const close = () => void socket.destroy();
  const inbox = new Inbox(close);
  const receive = (message: Message) => {
    inbox.receive(message);
    return true;
  };
  const reader =
    framing === "header"
      ? new HeaderReader(maxReplyBytes, receive, (bytes) => inbox.receiveStray(bytes))
      : new ValueReader(maxReplyBytes, receive, (garbage) => inbox.receiveGarbage(garbage));

  socket.on("data", (chunk: Buffer) => reader.push(chunk));
  socket.once("end", close);
  socket.once("close", () => inbox.closed(reader.midMessage));
  return {
    get open() {
      // What trails a reply and never ends would swallow the next one.
      return socket.writable && !reader.midMessage;
    },
    async exchange(id, message) {
      const sent = writeMessage(socket, framing === "header" ? "header" : "line", message);
      return sent ? inbox.expect(id) : { kind: "not-sent" };
    },
    close,
  };
}
