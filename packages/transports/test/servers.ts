// The servers that act as an evaluation function in tests. For each call, a server runs
// `onCall(text, controls)`. The controls include `send(reply)`, `disconnect()` and `disconnectMidReply()`.
// The last of these sends the start of a reply and then disconnects.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { WebSocketServer } from "ws";

/** A self-signed certificate for 127.0.0.1, and its key. */
export const TEST_ONLY_PEM = readFileSync(new URL("test-only-loopback.pem", import.meta.url), "utf8");

const socketsByServer = new WeakMap();

/**
 * Listens at a socket path or a loopback port until the test ends. Port 0 means any free port. Returns the
 * path or `host:port`.
 */
export async function listen(server, pathOrPort: string | number = 0) {
  socketsByServer.set(server, []);
  server.on("connection", (socket) => socketsByServer.get(server).push(socket.on("error", () => {})));
  onTestFinished(() => stop(server));
  server.listen(
    typeof pathOrPort === "string" ? { path: pathOrPort } : { host: "127.0.0.1", port: pathOrPort },
  );
  await once(server, "listening");
  return typeof pathOrPort === "string" ? pathOrPort : `127.0.0.1:${server.address().port}`;
}

/** Returns every socket that the server has accepted since `listen`, including closed ones. */
export const connectionsOf = (server) => socketsByServer.get(server);

export function stop(server) {
  for (const socket of socketsByServer.get(server)) socket.destroy();
  return new Promise((resolve) => server.close(resolve));
}

/**
 * Serves calls on a byte stream, as a function on stdio, ipc or tcp does. If `framing` is "header", each
 * message follows a `Content-Length` header. Otherwise each message is one line.
 */
export function serveStream(input, output, framing, onCall) {
  const misbehave = { disconnect: () => output.end(), disconnectMidReply: () => output.end('{"jsonrpc"') };
  if (framing !== "header") {
    const send = (reply) => output.write(`${reply}\n`);
    const lines = createInterface({ input }).on("error", () => {});
    // An in-memory stream can deliver a line during the client's `write`. The microtask makes the reply come
    // after that `write` has returned, as it does with a real process.
    lines.on("line", (line) => queueMicrotask(() => onCall(line, { send, ...misbehave })));
    return;
  }
  // This uses vscode-jsonrpc's framing without its JSON parsing, so that tests see the exact text.
  const name = "application/json";
  const decode = async (bytes) => Buffer.from(bytes).toString();
  const encode = async (reply) => Buffer.from(reply);
  const reader = new StreamMessageReader(input, { contentTypeDecoder: { name, decode } });
  const writer = new StreamMessageWriter(output, { contentTypeEncoder: { name, encode } });
  const send = (reply) => writer.write(reply).catch(() => {});
  // Zero turns off the library's timer for messages that arrive slowly.
  reader.partialMessageTimeout = 0;
  reader.listen((call) => onCall(call, { send, ...misbehave }));
}

/** Creates a server for the scheme `http`, `https`, `ws` or `wss`. */
export function createWebServer(scheme, onCall) {
  const secure = scheme === "https" || scheme === "wss";
  const server = secure ? createHttpsServer({ key: TEST_ONLY_PEM, cert: TEST_ONLY_PEM }) : createHttpServer();
  if (scheme.startsWith("http")) {
    return server.on("request", async (request, response) => {
      // Reading fails if the connection closes while the request is still arriving.
      const call = await text(request).catch(() => undefined);
      if (call === undefined) return;
      onCall(call, {
        request,
        response,
        send: (reply) => response.end(reply),
        disconnect: () => request.socket.end(),
        disconnectMidReply: () => request.socket.end("HTTP/1.1 2"),
      });
    });
  }
  new WebSocketServer({ server }).on("connection", (socket, request) => {
    socket.on("error", () => {});
    socket.on("message", (call, isBinary) => {
      onCall(String(call), {
        request,
        isBinary,
        send: (reply) => socket.send(reply),
        disconnect: () => socket.close(),
        disconnectMidReply: () => socket.send('{"jsonrpc"', { fin: false }, () => request.socket.end()),
      });
    });
  });
  return server;
}
