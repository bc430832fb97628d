import { once } from "node:events";
import type { Socket } from "node:net";
import WebSocket from "ws";
import type { Connection } from "./connection.ts";
import { ReplyMatcher } from "./reply-matcher.ts";

/** The close code for a connection that ended without a close frame. */
const ABNORMAL_CLOSURE = 1006;

/** Opens a connection to a worker that receives each call as a WebSocket text message. */
export async function connect(url: string, maxPayload: number, signal: AbortSignal): Promise<Connection> {
  // UTF-8 validation is skipped here, because @shimmy/protocol validates the reply later, and reports where
  // the error is.
  const socket = new WebSocket(url, { maxPayload, perMessageDeflate: false, skipUTF8Validation: true });
  const close = () => socket.terminate();
  const matcher = new ReplyMatcher(close);
  socket.on("message", (bytes: Buffer) => matcher.receive({ bytes, tooLarge: false }));
  socket.on("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH")
      matcher.receive({ bytes: Buffer.alloc(0), tooLarge: true });
    close();
  });
  // The `ws` library does not report a message that was cut off when the connection closed, so the socket's byte
  // count is used to detect that.
  let rawSocket: Socket | undefined;
  let bytesReadBeforeCall: number | undefined;
  socket.once("upgrade", (response) => {
    rawSocket = response.socket;
  });
  socket.once("close", (code) =>
    matcher.connectionClosed(code === ABNORMAL_CLOSURE && rawSocket?.bytesRead !== bytesReadBeforeCall),
  );

  try {
    await once(socket, "open", { signal });
  } catch (error) {
    close();
    throw error;
  }
  return {
    get open() {
      return socket.readyState === WebSocket.OPEN;
    },
    async exchange(id, message) {
      if (socket.readyState !== WebSocket.OPEN) return { kind: "not-sent" };
      bytesReadBeforeCall = rawSocket?.bytesRead;
      socket.send(Buffer.concat(message), { binary: false });
      return matcher.waitForReply(id);
    },
    close,
  };
}
