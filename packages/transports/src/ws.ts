import { once } from "node:events";
import type { Socket } from "node:net";
import WebSocket from "ws";
import type { Connection } from "./socket/connection.ts";
import { Inbox } from "./socket/inbox.ts";
import { portAddressing } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import type { SocketTransport, TransportOptions } from "./transport.ts";

/** The close code for a connection that ended without a close frame. */
const CUT_OFF = 1006;

export function createTransport(options: TransportOptions): SocketTransport {
  const { maxReplyBytes } = options;
  return {
    ...portAddressing(options.address ?? "ws://127.0.0.1:7321"),
    variable: "EVAL_RPC_WS_URL",
    link: (url) => new SocketLink((signal) => dial(url, maxReplyBytes, signal), maxReplyBytes),
  };
}

async function dial(url: string, maxPayload: number, signal: AbortSignal): Promise<Connection> {
  // The reply's own check covers its encoding, and says where it is wrong.
  const socket = new WebSocket(url, { maxPayload, perMessageDeflate: false, skipUTF8Validation: true });
  const close = () => socket.terminate();
  const inbox = new Inbox(close);
  socket.on("message", (bytes: Buffer) => inbox.receive({ bytes, tooLarge: false }));
  socket.on("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH")
      inbox.receive({ bytes: Buffer.alloc(0), tooLarge: true });
    close();
  });
  // Only the count of bytes shows that a message had begun.
  let wire: Socket | undefined;
  let readBeforeCall: number | undefined;
  socket.once("upgrade", (response) => {
    wire = response.socket;
  });
  socket.once("close", (code) => inbox.closed(code === CUT_OFF && wire?.bytesRead !== readBeforeCall));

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
      readBeforeCall = wire?.bytesRead;
      socket.send(Buffer.concat(message), { binary: false });
      return inbox.expect(id);
    },
    close,
  };
}
