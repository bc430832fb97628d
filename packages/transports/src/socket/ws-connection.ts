import { once } from "node:events";
import type { Socket } from "node:net";
import WebSocket from "ws";
import type { PeerCheck } from "../transport.ts";
import type { Connection } from "./connection.ts";
import { connectToUrl } from "./dial-url.ts";
import { ReplyMatcher } from "./reply-matcher.ts";

/** The close code for a connection that ended without a close frame. */
const ABNORMAL_CLOSURE = 1006;

/**
 * Opens a WebSocket connection to a worker. Each call is sent as one text message. `signal` cancels only the
 * attempt to connect.
 */
export async function connect(
  url: string,
  maxReplyBytes: number,
  signal: AbortSignal,
  checkPeer: PeerCheck | undefined,
): Promise<Connection> {
  const rawSocket = await connectToUrl(url, signal, checkPeer);
  const socket = upgrade(rawSocket, url, maxReplyBytes);
  const close = () => socket.terminate();
  const matcher = new ReplyMatcher(close);
  socket.on("message", (bytes: Buffer) => matcher.receive({ bytes, tooLarge: false }));
  socket.on("error", ({ code }: NodeJS.ErrnoException) => {
    // The `ws` library uses this code for a message that exceeds `maxPayload`.
    if (code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH")
      matcher.receive({ bytes: Buffer.alloc(0), tooLarge: true });
    close();
  });
  // The `ws` library does not report a partial message when the connection closes. A reply is assumed to be
  // cut off if bytes arrived after the call was sent, and the connection then ended without a close frame.
  let bytesReadBeforeCall: number | undefined;
  socket.once("close", (code) => {
    const isMidMessage = code === ABNORMAL_CLOSURE && rawSocket.bytesRead !== bytesReadBeforeCall;
    matcher.connectionClosed(isMidMessage);
  });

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
      bytesReadBeforeCall = rawSocket.bytesRead;
      socket.send(Buffer.concat(message), { binary: false });
      return matcher.waitForReply(id);
    },
    close,
  };
}

/** Starts the WebSocket handshake on `rawSocket`. Destroys that socket if the URL is invalid. */
function upgrade(rawSocket: Socket, url: string, maxReplyBytes: number): WebSocket {
  try {
    // UTF-8 validation is skipped here. @shimmy/protocol validates the reply later, and its error says where
    // the invalid bytes are.
    return new WebSocket(url, {
      createConnection: () => rawSocket,
      maxPayload: maxReplyBytes,
      perMessageDeflate: false,
      skipUTF8Validation: true,
    });
  } catch (error) {
    rawSocket.destroy();
    throw error;
  }
}
