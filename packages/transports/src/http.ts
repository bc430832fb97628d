import { connect, isIP, type Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { connect as connectSecurely } from "node:tls";
import { invalidReply } from "@shimmy/protocol";
import { Client, type Dispatcher, errors } from "undici";
import { Collector } from "./framing/collector.ts";
import type { Connection, Outcome } from "./socket/connection.ts";
import { connected } from "./socket/dial.ts";
import { portAddressing, targetOf } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import type { SocketTransport, TransportOptions } from "./transport.ts";

export function createTransport(options: TransportOptions): SocketTransport {
  const dial = (address: string) => async (signal: AbortSignal) => {
    // First, so that a bad URL leaves no socket open.
    const url = new URL(address);
    return httpConnection(await openSocket(address, signal), url, options.maxReplyBytes);
  };
  return {
    ...portAddressing(options.address ?? "http://127.0.0.1:7321"),
    variable: "EVAL_RPC_HTTP_URL",
    link: (address) => new SocketLink(dial(address), options.maxReplyBytes),
  };
}

async function openSocket(address: string, signal: AbortSignal): Promise<Socket> {
  const { host, port, secure } = targetOf(address);
  const socket = await connected(connect({ host, port, noDelay: true }), signal);
  if (!secure) return socket;
  const secured = connectSecurely({ socket, host, servername: isIP(host) ? undefined : host });
  return connected(secured, signal, "secureConnect");
}

/** The client is bound to one socket, so that the link alone decides when to dial and to send again. */
function httpConnection(socket: Socket, url: URL, maxReplyBytes: number): Connection {
  const close = () => void socket.destroy();
  // Until the client takes the socket, anything readable is the server's goodbye.
  socket.once("readable", close);
  const client = new Client(url.origin, {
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
    async exchange(_id, message): Promise<Outcome> {
      const { bytesRead, bytesWritten } = socket;
      const reply = new Collector(maxReplyBytes);
      let status: number;
      try {
        status = await post(client, { ...request, body: Buffer.concat(message) }, reply);
      } catch (error) {
        close();
        // A reply that stops short upsets the parser too, but is a hang-up.
        if (error instanceof errors.HTTPParserError && !/EOF/.test(error.message)) {
          throw invalidReply("is not valid HTTP");
        }
        if (socket.bytesWritten === bytesWritten) return { kind: "not-sent" };
        return { kind: "closed", heardAnything: socket.bytesRead > bytesRead };
      }
      const body = reply.finish();
      // Some servers give a JSON-RPC error an HTTP error's status.
      const failed = status >= 300 && !body.tooLarge && !body.bytes.includes('"error"');
      if (!failed) return { kind: "reply", message: body };
      // The link does not count this as a reply, so its resend rule would misjudge the connection.
      close();
      throw invalidReply(`has HTTP status ${status}`);
    },
    close,
  };
}

/** Resolves to the status. undici's `request` would make a stream of each reply, which costs more than the call. */
function post(client: Client, request: Dispatcher.DispatchOptions, reply: Collector): Promise<number> {
  return new Promise((resolve, reject) => {
    let status = 0;
    client.dispatch(request, {
      onRequestStart() {},
      onResponseStart(_, statusCode) {
        status = statusCode;
      },
      onResponseData(exchange, chunk) {
        reply.add(chunk);
        if (!reply.tooLarge) return;
        resolve(status);
        exchange.abort(new Error("too large"));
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
