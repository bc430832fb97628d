// The function's end of each transport. `onCall` gets a call's text, and functions to answer or misbehave.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { WebSocketServer } from "ws";

export const TEST_ONLY_PEM = readFileSync(new URL("test-only-loopback.pem", import.meta.url), "utf8");

const sockets = new WeakMap();

/** Listens at a path or a loopback port until the test ends. Returns the path or `host:port`. */
export async function listen(server, where: string | number = 0) {
  sockets.set(server, []);
  server.on("connection", (socket) => sockets.get(server).push(socket.on("error", () => {})));
  onTestFinished(() => stop(server));
  server.listen(typeof where === "string" ? { path: where } : { host: "127.0.0.1", port: where });
  await once(server, "listening");
  return typeof where === "string" ? where : `127.0.0.1:${server.address().port}`;
}

export const connectionsOf = (server) => sockets.get(server);

export function stop(server) {
  for (const socket of sockets.get(server)) socket.destroy();
  return new Promise((resolve) => server.close(resolve));
}

export function serveStream(input, output, framing, onCall) {
  const misbehave = { hangUp: () => output.end(), breakOff: () => output.end('{"jsonrpc"') };
  if (framing !== "header") {
    const send = (reply) => output.write(`${reply}\n`);
    const lines = createInterface({ input }).on("error", () => {});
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
  reader.partialMessageTimeout = 0;
  reader.listen((call) => onCall(call, { send, ...misbehave }));
}

export function webServer(scheme, onCall) {
  const secure = scheme === "https" || scheme === "wss";
  const server = secure ? createHttpsServer({ key: TEST_ONLY_PEM, cert: TEST_ONLY_PEM }) : createHttpServer();
  if (scheme.startsWith("http")) {
    return server.on("request", async (request, response) => {
      // A call is cut short when it crosses the server's close.
      const call = await text(request).catch(() => undefined);
      if (call === undefined) return;
      onCall(call, {
        request,
        response,
        send: (reply) => response.end(reply),
        hangUp: () => request.socket.end(),
        breakOff: () => request.socket.end("HTTP/1.1 2"),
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
        hangUp: () => socket.close(),
        breakOff: () => socket.send('{"jsonrpc"', { fin: false }, () => request.socket.end()),
      });
    });
  });
  return server;
}
