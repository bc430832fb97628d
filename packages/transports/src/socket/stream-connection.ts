import type { Socket } from "node:net";
import { HeaderReader } from "../framing/header-reader.ts";
import type { Message } from "../framing/message-buffer.ts";
import { ValueReader } from "../framing/value-reader.ts";
import { writeMessage } from "../framing/write.ts";
import type { TransportOptions } from "../transport.ts";
import type { Connection } from "./connection.ts";
import { ReplyMatcher } from "./reply-matcher.ts";

/** Wraps a socket as a connection that carries JSON-RPC, for the ipc and tcp transports. */
export function streamConnection(socket: Socket, { framing, maxReplyBytes }: TransportOptions): Connection {
  const close = () => void socket.destroy();
  const matcher = new ReplyMatcher(close);
  const receive = (message: Message) => {
    matcher.receive(message);
    // True tells `HeaderReader` that the message is accepted, and is not stray output.
    return true;
  };
  const reader =
    framing === "header"
      ? new HeaderReader(maxReplyBytes, receive, (bytes) => matcher.receiveStray(bytes))
      : new ValueReader(maxReplyBytes, receive, (garbage) => matcher.receiveGarbage(garbage));

  socket.on("data", (chunk: Buffer) => reader.push(chunk));
  socket.once("end", close);
  socket.once("close", () => matcher.connectionClosed(reader.isMidMessage));
  return {
    get open() {
      // The connection cannot be reused while the reader holds part of a message, because those bytes would
      // be read as the start of the next reply.
      return socket.writable && !reader.isMidMessage;
    },
    async exchange(id, message) {
      const sent = writeMessage(socket, framing === "header" ? "header" : "line", message);
      return sent ? matcher.waitForReply(id) : { kind: "not-sent" };
    },
    close,
  };
}
