import { connect as connectTcp, isIP, type Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { connect as connectTls } from "node:tls";
import { invalidReplyError } from "@shimmy/protocol/internal";
import { Client, type Dispatcher, errors } from "undici";
import { MessageBuffer } from "../framing/message-buffer.ts";
import type { Connection, ExchangeResult } from "./connection.ts";
import { waitForConnection } from "./dial.ts";
import { parseAddress } from "./ports.ts";

/** Opens a connection to a worker that receives each call as an HTTP POST request. */
export async function connect(
  address: string,
  maxReplyBytes: number,
  signal: AbortSignal,
): Promise<Connection> {
  // The URL is parsed first, so that an invalid one leaves no socket open.
  const url = new URL(address);
  return httpConnection(await openSocket(address, signal), url, maxReplyBytes);
}

async function openSocket(address: string, signal: AbortSignal): Promise<Socket> {
  const { host, port, secure } = parseAddress(address);
  const socket = await waitForConnection(connectTcp({ host, port, noDelay: true }), signal);
  if (!secure) return socket;
  const tlsSocket = connectTls({ socket, host, servername: isIP(host) ? undefined : host });
  return waitForConnection(tlsSocket, signal, "secureConnect");
}

/**
 * Binds an HTTP client to one socket, so that only `SocketLink` decides when to reconnect or resend a call.
 */
function httpConnection(socket: Socket, url: URL, maxReplyBytes: number): Connection {
  const close = () => void socket.destroy();
  // Before the first request, a server sends data only when it is closing the connection, as with 408 Request
  // Timeout. Such data must not be read as the reply to the first call.
  socket.once("readable", close);
  const client = new Client(url.origin, {
    // Zero disables undici's timeouts. The worker pool applies its own.
    headersTimeout: 0,
    bodyTimeout: 0,
    connect(_, done) {
      socket.off("readable", close);
      queueMicrotask(() => (socket.destroyed ? done(new Error("closed"), null) : done(null, socket)));
    },
  });
  const request = { method: "POST", path: url.pathname + url.search, headers: headersFor(url) };

  return {
    get open() {
      return socket.writable;
    },
    async exchange(_id, message): Promise<ExchangeResult> {
      const { bytesRead, bytesWritten } = socket;
      const reply = new MessageBuffer(maxReplyBytes);
      let status: number;
      try {
        status = await post(client, { ...request, body: Buffer.concat(message) }, reply);
      } catch (error) {
        close();
        // A truncated response also causes a parser error, but only after the server has ended the stream.
        if (error instanceof errors.HTTPParserError && !socket.readableEnded) {
          throw invalidReplyError("is not valid HTTP");
        }
        if (socket.bytesWritten === bytesWritten) return { kind: "not-sent" };
        return { kind: "closed", receivedData: socket.bytesRead > bytesRead };
      }
      const body = reply.finish();
      // Some servers send a JSON-RPC error with an HTTP error status. That is still a reply.
      const failed = status >= 300 && !body.tooLarge && !body.bytes.includes('"error"');
      if (!failed) return { kind: "reply", message: body };
      // `SocketLink` counts the replies on each connection, and resends a call if the connection closes after
      // exactly one. It does not count this error response. Closing the connection restarts the count, which
      // would otherwise be too low, and could cause a resend of a call that the function had already received.
      close();
      throw invalidReplyError(`has HTTP status ${status}`);
    },
    close,
  };
}

/** Collects the response body in `reply`, and resolves to the status. It stops reading at the size limit. */
function post(client: Client, request: Dispatcher.DispatchOptions, reply: MessageBuffer): Promise<number> {
  return new Promise((resolve, reject) => {
    let status = 0;
    client.dispatch(request, {
      // undici selects its current handler API by the presence of this method.
      onRequestStart() {},
      onResponseStart(_, statusCode) {
        status = statusCode;
      },
      onResponseData(controller, chunk) {
        reply.add(chunk);
        if (!reply.tooLarge) return;
        resolve(status);
        controller.abort(new Error("too large"));
      },
      onResponseEnd: () => resolve(status),
      onResponseError: (_, error) => reject(error),
    });
  });
}

function headersFor({ username, password }: URL): Record<string, string> {
  const headers = { "Content-Type": "application/json", Accept: "application/json" };
  if (!username && !password) return headers;
  const credentials = Buffer.from(percentDecode(`${username}:${password}`)).toString("base64");
  return { ...headers, Authorization: `Basic ${credentials}` };
}
