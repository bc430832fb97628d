// The test function's servers for the `ipc`, `tcp`, `http` and `ws` transports. behaviour.ts describes the
// options that make a server misbehave.
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer, type Server, type Socket } from "node:net";
import { text } from "node:stream/consumers";
import { ADDRESS_VARIABLE_SUFFIXES, type SocketTransport } from "../transports.ts";
import type { WorkerBehaviour } from "./behaviour.ts";
import type { MessageHandler } from "./evaluator.ts";
import { headerFraming, lineFraming } from "./framing.ts";

/**
 * `splitsLongMessages` imitates a server that parses each read of this size as a whole message. A longer
 * message, counting its final newline, gets one parse error for each read.
 */
const READ_BYTES = 4096;
const PARSE_ERROR = '{"jsonrpc":"2.0","error":{"code":-32700,"message":"Parse error"},"id":null}\n';

const SERVERS = {
  ipc: createStreamServer,
  tcp: createStreamServer,
  http: createPostServer,
  ws: createWebSocketServer,
};

/** Serves calls on the socket transport that the environment selects, and resolves once it is listening. */
export async function serveSocket(handler: MessageHandler, behaviour: WorkerBehaviour): Promise<void> {
  const transport = process.env.EVAL_RPC_TRANSPORT as SocketTransport;
  const address = behaviour.address ?? process.env[`EVAL_RPC_${ADDRESS_VARIABLE_SUFFIXES[transport]}`];
  if (!address) throw new Error(`no address for the transport "${transport}"`);
  if (behaviour.takesOverPath) rmSync(address, { force: true });
  const server = (await SERVERS[transport](handler, behaviour)).listen(parseAddress(transport, address));
  await once(server, "listening").catch((error) => {
    if (!behaviour.survivesFailedBind) throw error;
    // Never resolve, so that the worker keeps running but never reports that it is listening.
    return new Promise(() => {});
  });
}

/** Converts a transport's address to options for `net.connect` or `server.listen`. */
export function parseAddress(transport: SocketTransport, address: string) {
  if (transport === "ipc") return { path: address };
  const { hostname, port } = new URL(address.includes("//") ? address : `tcp://${address}`);
  return { host: hostname, port: Number(port) };
}

async function createStreamServer(handler: MessageHandler, behaviour: WorkerBehaviour): Promise<Server> {
  const framing = behaviour.framing === "headers" ? headerFraming : lineFraming;
  const frame = (reply: Buffer) =>
    behaviour.indentsReplies ? JSON.stringify(JSON.parse(reply.toString()), null, 2) : framing.frame(reply);

  async function handle(socket: Socket, message: string): Promise<void> {
    if (!socket.writable) return;
    if (behaviour.splitsLongMessages && message.length >= READ_BYTES) {
      for (let offset = 0; offset <= message.length; offset += READ_BYTES) socket.write(PARSE_ERROR);
      return;
    }
    const { reply } = await handler.handle(message);
    if (reply) socket.write(frame(reply));
    if (!reply || behaviour.disconnectsAfterReply) socket.end();
  }
  return createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => {});
    framing.read(socket, (message) => handle(socket, message.toString()));
  });
}

async function createPostServer(handler: MessageHandler, behaviour: WorkerBehaviour): Promise<Server> {
  return createHttpServer({ keepAliveTimeout: 0 }, async (request, serverResponse) => {
    // Like many hand-written servers, this one needs a Content-Length and does not support chunked encoding.
    if (!request.headers["content-length"]) return void serverResponse.writeHead(411).end();
    const { reply } = await handler.handle(await text(request));
    if (!reply) return void serverResponse.destroy();
    serverResponse.writeHead(200, { "Content-Type": "application/json", "Content-Length": reply.length });
    // With `disconnectsAfterReply`, the connection closes without a "Connection: close" header to warn the
    // client.
    serverResponse.end(reply, () => behaviour.disconnectsAfterReply && request.socket.destroySoon());
  });
}

async function createWebSocketServer(handler: MessageHandler, behaviour: WorkerBehaviour): Promise<Server> {
  const webSocketServer = new (await import("ws")).WebSocketServer({ noServer: true });
  return createHttpServer().on("upgrade", (request, stream, head) =>
    webSocketServer.handleUpgrade(request, stream, head, (socket) => {
      socket.on("error", () => {});
      socket.on("message", async (message, isBinary) => {
        if (socket.readyState !== socket.OPEN) return;
        // Calls must be text messages. A binary message gets no reply, which closes the connection.
        const { reply } = isBinary ? {} : await handler.handle(message.toString());
        if (reply) socket.send(reply, { binary: false });
        if (!reply || behaviour.disconnectsAfterReply) socket.close();
      });
    }),
  );
}
