import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, Server as NetServer, type Socket } from "node:net";
import type { Routes } from "../routes/exchange.ts";
import { onClientError } from "./client-errors.ts";
import { Line } from "./line.ts";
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
  const connections = new Map<Socket, Line>();
  let underWay = 0;
  let idle: Promise<void> | undefined;
  let onIdle = () => {};

  async function handle(
    request: NodeRequest,
    response: NodeResponse,
    awaitsContinue: boolean,
  ): Promise<void> {
    const line = connections.get(request.socket) ?? new Line(response);
    line.newest = request;
    underWay++;
    try {
      await serveRequest(site, { request, response, awaitsContinue, line });
    } catch (error) {
      response.destroy(error as Error);
    }
    if (--underWay === 0) onIdle();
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
    connections.set(socket, new Line(socket));
    socket.once("close", () => connections.delete(socket));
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
      idle ??= new Promise((resolve) => {
        onIdle = resolve;
      });
      if (underWay > 0) await idle;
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
