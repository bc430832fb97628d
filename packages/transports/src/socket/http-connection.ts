import type { Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { invalidReplyError } from "@shimmy/protocol/internal";
import { Client, type Dispatcher, errors } from "undici";
import { MessageBuffer } from "../framing/message-buffer.ts";
import type { PeerCheck } from "../transport.ts";
import type { Connection, ExchangeResult } from "./connection.ts";
import { connectToUrl } from "./dial-url.ts";

/** Opens a connection to a worker that receives each call as an HTTP POST request. */
export async function connect(
  address: string,
  maxReplyBytes: number,
  signal: AbortSignal,
  checkPeer: PeerCheck | undefined,
): Promise<Connection> {
  // The URL is parsed first, so that an invalid one leaves no socket open.
  const url = new URL(address);
  return httpConnection(await connectToUrl(address, signal, checkPeer), url, maxReplyBytes);
}

/**
 * Creates an undici HTTP client that can use only this socket. The client therefore cannot reconnect by
 * itself, and `SocketLink` alone decides when to reconnect or resend a call.
 */
function httpConnection(socket: Socket, url: URL, maxReplyBytes: number): Connection {
  const close = () => void socket.destroy();
  // Before the first request, a server sends data only to end the connection, as with 408 Request Timeout.
  // Such data must not be read as the reply to the first call, so the socket is closed if any arrives.
  socket.once("readable", close);
  const client = new Client(url.origin, {
    // Zero disables undici's timeouts. The worker pool applies its own.
    headersTimeout: 0,
    bodyTimeout: 0,
    // undici calls this method when a request needs a connection. From then on, undici reads the socket.
    connect(_, done) {
      socket.off("readable", close);
      // undici would leave the request waiting if `done` were called synchronously.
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
        // A parser error means invalid HTTP, unless the server has already ended the stream. In that case the
        // response was cut short, which is reported below as a closed connection.
        if (error instanceof errors.HTTPParserError && !socket.readableEnded) {
          throw invalidReplyError("is not valid HTTP");
        }
        if (socket.bytesWritten === bytesWritten) return { kind: "not-sent" };
        return { kind: "closed", receivedData: socket.bytesRead > bytesRead };
      }
      const body = reply.finish();
      // Some servers send a JSON-RPC error with an HTTP error status. That is still a reply.
      // An oversized body is returned too, so that `SocketLink` reports it as too large.
      const failed = status >= 300 && !body.tooLarge && !body.bytes.includes('"error"');
      if (!failed) return { kind: "reply", message: body };
      // Keeping this connection could make a later call run twice. If a connection closes after exactly one
      // reply, `SocketLink` assumes that the worker serves one call per connection, and resends the current
      // call. An error response is not counted as a reply, so it could cause that assumption to be wrong.
      close();
      throw invalidReplyError(`has HTTP status ${status}`);
    },
    close,
  };
}

/**
 * Sends the request, collects the response body in `reply`, and resolves to the HTTP status. Reading stops
 * once the body exceeds the size limit of `reply`.
 */
function post(client: Client, request: Dispatcher.DispatchOptions, reply: MessageBuffer): Promise<number> {
  return new Promise((resolve, reject) => {
    let status = 0;
    client.dispatch(request, {
      // This empty method tells undici that the handler uses the current callback API, not the legacy one.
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
