import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer, type Server, type Socket } from "node:net";
import { text } from "node:stream/consumers";
import { ADDRESS_NAMES, type SocketWire } from "../features.ts";
import type { Answerer } from "./evaluator.ts";
import { headers, lines } from "./framing.ts";
import type { Traits } from "./orders.ts";

const READ_BYTES = 4096;
const PARSE_ERROR = '{"jsonrpc":"2.0","error":{"code":-32700,"message":"Parse error"},"id":null}\n';

const SERVERS = { ipc: streamServer, tcp: streamServer, http: httpServer, ws: webSocketServer };

export async function serveSocket(answerer: Answerer, traits: Traits): Promise<void> {
  const transport = process.env.EVAL_RPC_TRANSPORT as SocketWire;
  const address = traits.address ?? process.env[`EVAL_RPC_${ADDRESS_NAMES[transport]}`];
  if (!address) throw new Error(`no address for the transport "${transport}"`);
  if (traits.takesOverPath) rmSync(address, { force: true });
  const server = (await SERVERS[transport](answerer, traits)).listen(endpointOf(transport, address));
  await once(server, "listening").catch((error) => {
    if (!traits.survivesFailedBind) throw error;
    return new Promise(() => {});
  });
}

export function endpointOf(wire: SocketWire, address: string) {
  if (wire === "ipc") return { path: address };
  const { hostname, port } = new URL(address.includes("//") ? address : `tcp://${address}`);
  return { host: hostname, port: Number(port) };
}

async function streamServer(answerer: Answerer, traits: Traits): Promise<Server> {
  const framing = traits.framing === "headers" ? headers : lines;
  const frame = (reply: Buffer) =>
    traits.indentsReplies ? JSON.stringify(JSON.parse(reply.toString()), null, 2) : framing.frame(reply);

  async function answer(socket: Socket, message: string): Promise<void> {
    if (!socket.writable) return;
    if (traits.smallReads && message.length >= READ_BYTES) {
      for (let at = 0; at <= message.length; at += READ_BYTES) socket.write(PARSE_ERROR);
      return;
    }
    const { reply } = await answerer.answer(message);
    if (reply) socket.write(frame(reply));
    if (!reply || traits.hangsUpAfterReply) socket.end();
  }
  return createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => {});
    framing.read(socket, (message) => answer(socket, message.toString()));
  });
}

async function httpServer(answerer: Answerer, traits: Traits): Promise<Server> {
  return createHttpServer({ keepAliveTimeout: 0 }, async (request, response) => {
    // Hand-written servers read so many bytes, and know nothing of chunks.
    if (!request.headers["content-length"]) return void response.writeHead(411).end();
    const { reply } = await answerer.answer(await text(request));
    if (!reply) return void response.destroy();
    response.writeHead(200, { "Content-Type": "application/json", "Content-Length": reply.length });
    // With no "Connection: close" to announce it.
    response.end(reply, () => traits.hangsUpAfterReply && request.socket.destroySoon());
  });
}

async function webSocketServer(answerer: Answerer, traits: Traits): Promise<Server> {
  const sockets = new (await import("ws")).WebSocketServer({ noServer: true });
  return createHttpServer().on("upgrade", (request, stream, head) =>
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on("error", () => {});
      socket.on("message", async (message, isBinary) => {
        if (socket.readyState !== socket.OPEN) return;
        const { reply } = isBinary ? {} : await answerer.answer(message.toString());
        if (reply) socket.send(reply, { binary: false });
        if (!reply || traits.hangsUpAfterReply) socket.close();
      });
    }),
  );
}
