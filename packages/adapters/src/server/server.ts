import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, Server as NetServer, type Socket } from "node:net";
import type { Routes } from "../routes/exchange.ts";
import { onClientError } from "./client-errors.ts";
import { MemoryBudget } from "./memory-budget.ts";
import { type Site, serveRequest } from "./serve-request.ts";
import { type NodeRequest, type NodeResponse, PATIENCE, type Patience } from "./types.ts";

export interface ServerOptions {
  readonly routes: Routes;
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  readonly maxBodyBytes: number;
  readonly h2c?: boolean;
  readonly patience?: Patience;
}

export interface HttpServer {
  readonly port: number;
  /** Goes on serving, but asks clients not to use their connections again. */
  discourage(): void;
  /** Closes the port, and resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

/** A whole class connects in the same second, and a connection that finds the backlog full waits a second. */
const BACKLOG = 8192;

/** Resolves once the port is open. Rejects with the system's error if it cannot be. */
export async function startServer(options: ServerOptions): Promise<HttpServer> {
  const { routes, maxBodyBytes, patience = PATIENCE } = options;
  const site: Site = {
    routes,
    maxBodyBytes,
    patience,
    budget: new MemoryBudget(maxBodyBytes),
    phase: "open",
  };
  const underWay = new Set<Promise<void>>();
  /** For each connection, what to call when it closes. */
  const connections = new Map<Socket, Set<() => void>>();
  const newestRequests = new WeakMap<Socket, NodeRequest>();

  function handle(request: NodeRequest, response: NodeResponse, awaitsContinue: boolean): void {
    const { socket } = request;
    const ended = endOf(response, connections.get(socket));
    newestRequests.set(socket, request);
    const isFollowed = () => newestRequests.get(socket) !== request;
    const serving = serveRequest(site, { request, response, awaitsContinue, ended, isFollowed })
      .catch((error) => void response.destroy(error))
      .then(() => void underWay.delete(serving));
    underWay.add(serving);
  }

  const server = createServer({
    keepAliveTimeout: patience.idle,
    requestTimeout: patience.stall + patience.body,
    connectionsCheckingInterval: Math.ceil(patience.stall / 10),
    // Room for a gateway's tokens and cookies.
    maxHeaderSize: 64 * 1024,
  })
    .on("request", (request, response) => handle(request, response, false))
    .on("checkContinue", (request, response) => handle(request, response, true))
    .on("checkExpectation", (request, response) => handle(request, response, false))
    .on("clientError", (error, socket) => onClientError(error, socket as Socket, patience));
  server.headersTimeout = patience.stall;
  const http2 = options.h2c ? (await import("./h2c.ts")).addH2c(server, handle, patience) : undefined;
  server.on("connection", (socket) => {
    const onClose = new Set<() => void>();
    connections.set(socket, onClose);
    socket.once("close", () => {
      connections.delete(socket);
      for (const end of onClose) end();
    });
  });

  await listen(server, options);
  return {
    port: (server.address() as AddressInfo).port,
    discourage() {
      if (site.phase === "open") site.phase = "discouraging";
    },
    async close() {
      site.phase = "closed";
      // Not the HTTP server's own close, which also cuts off responses that are still being flushed.
      NetServer.prototype.close.call(server);
      http2?.close();
      while (underWay.size > 0) await Promise.all(underWay);
      // An HTTP/2 client writes as it reads. A closed socket would reset it, and lose the end of its response.
      await http2?.ended();
      for (const socket of connections.keys()) socket.destroySoon();
      server.close();
    },
  };
}

async function listen(server: NetServer, { host, port }: ServerOptions): Promise<void> {
  // As for Go, 0.0.0.0 is every interface, IPv6 too where there is any: `localhost` may mean ::1.
  server.listen({ host: host === "0.0.0.0" ? undefined : host, port, backlog: BACKLOG });
  await once(server, "listening");
  // Out of descriptors, an accept fails. The clients that are connected are still served.
  server.on("error", () => {});
}

/** A response that waits its turn behind a pipelined one hears nothing when the connection closes. */
function endOf(response: NodeResponse, onConnectionClose: Set<() => void> | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      onConnectionClose?.delete(end);
      resolve();
    };
    onConnectionClose?.add(end);
    response.once("close", end);
  });
}
