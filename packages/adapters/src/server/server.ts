import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, Server as NetServer, type Socket } from "node:net";
import type { Routes } from "../routes/host.ts";
import { onClientError } from "./client-errors.ts";
import { Connection } from "./connection.ts";
import { MemoryBudget } from "./memory-budget.ts";
import { type ServerContext, serveRequest } from "./serve-request.ts";
import { DEFAULT_TIMEOUTS, type NodeRequest, type NodeResponse, type Timeouts } from "./types.ts";

/** The options of {@link startHttpServer}. */
export interface HttpServerOptions {
  /** Handles each request. Create it with `createRouter`. */
  readonly routes: Routes;
  /** The address to listen on. `0.0.0.0` means every interface, including IPv6 ones. */
  readonly host: string;
  /** The port to listen on. Use 0 to pick a free one. */
  readonly port: number;
  /** A request with a larger body gets a 413. */
  readonly maxBodyBytes: number;
  /** Whether to accept cleartext HTTP/2 on the same port. */
  readonly h2c?: boolean;
  /** How long to wait for idle or slow clients. */
  readonly timeouts?: Timeouts;
}

/** The value that {@link startHttpServer} resolves to. */
export interface RunningServer {
  /** The port that the server is listening on. */
  readonly port: number;
  /** Keeps serving, but adds `Connection: close` to HTTP/1.1 responses. Use it to drain before `close`. */
  disableKeepAlive(): void;
  /** Stops listening, and resolves when the requests in progress have finished. */
  close(): Promise<void>;
}

/**
 * How many connections may wait to be accepted. It is high, because a whole class of students may connect at
 * once, and a client that finds the queue full waits a second before it retries.
 */
const LISTEN_BACKLOG = 8192;

/**
 * Starts an HTTP server, with limits on body size, total memory and slow clients. Resolves once it is
 * listening. Otherwise it rejects with the system error, such as `EADDRINUSE`.
 *
 * @example
 * const server = await startHttpServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 2 ** 20 });
 * console.log(`http://127.0.0.1:${server.port}`);
 * await server.close();
 */
export async function startHttpServer(options: HttpServerOptions): Promise<RunningServer> {
  const { routes, maxBodyBytes, timeouts = DEFAULT_TIMEOUTS } = options;
  const context: ServerContext = {
    routes,
    maxBodyBytes,
    timeouts,
    budget: new MemoryBudget(maxBodyBytes),
    state: "open",
  };
  const connections = new Map<Socket, Connection>();
  let activeRequests = 0;
  let drained: Promise<void> | undefined;
  let onDrained = () => {};

  async function handle(
    request: NodeRequest,
    httpResponse: NodeResponse,
    expectsContinue: boolean,
  ): Promise<void> {
    // An HTTP/2 request's `socket` is a proxy that is not in the map, so each stream gets its own Connection.
    const connection = connections.get(request.socket) ?? new Connection(httpResponse);
    connection.latestRequest = request;
    activeRequests++;
    try {
      await serveRequest(context, { request, httpResponse, expectsContinue, connection });
    } catch (error) {
      httpResponse.destroy(error as Error);
    }
    if (--activeRequests === 0) onDrained();
  }

  const server = createServer({
    keepAliveTimeout: timeouts.idle,
    requestTimeout: timeouts.stall + timeouts.body,
    // Node enforces the request and headers timeouts only at this interval.
    connectionsCheckingInterval: Math.ceil(timeouts.stall / 10),
    // Gateways can add large tokens and cookies.
    maxHeaderSize: 64 * 1024,
  })
    .on("request", (request, httpResponse) => handle(request, httpResponse, false))
    .on("checkContinue", (request, httpResponse) => handle(request, httpResponse, true))
    // Any other `Expect` header is ignored. Without this listener, Node would respond with a 417.
    .on("checkExpectation", (request, httpResponse) => handle(request, httpResponse, false))
    .on("clientError", (error, socket) => {
      const hasSentRequest = () => connections.get(socket as Socket)?.latestRequest !== undefined;
      onClientError(error, socket as Socket, timeouts, hasSentRequest);
    });
  server.headersTimeout = timeouts.stall;
  const http2 = options.h2c ? (await import("./h2c.ts")).enableH2c(server, handle, timeouts) : undefined;
  server.on("connection", (socket) => {
    connections.set(socket, new Connection(socket));
    socket.once("close", () => connections.delete(socket));
  });

  await listen(server, options);
  return {
    port: (server.address() as AddressInfo).port,
    disableKeepAlive() {
      if (context.state === "open") context.state = "keep-alive-disabled";
    },
    async close() {
      context.state = "closed";
      // This only stops listening. The HTTP server's own `close` would also cut off unflushed responses.
      NetServer.prototype.close.call(server);
      http2?.close();
      drained ??= new Promise((resolve) => {
        onDrained = resolve;
      });
      if (activeRequests > 0) await drained;
      // An HTTP/2 client sends flow-control frames while it reads. If the socket were closed, they would
      // trigger a reset, and the client would lose the end of its response.
      await http2?.waitForClose();
      for (const socket of connections.keys()) socket.destroySoon();
      // This stops the HTTP server's timer that checks for timeouts.
      server.close();
    },
  };
}

async function listen(server: NetServer, { host, port }: HttpServerOptions): Promise<void> {
  // Without a host, Node listens on IPv6 too where it is available. Clients need that if `localhost` is ::1.
  server.listen({ host: host === "0.0.0.0" ? undefined : host, port, backlog: LISTEN_BACKLOG });
  await once(server, "listening");
  // Accepting a connection fails when file descriptors run out. Keep serving the clients that are connected.
  server.on("error", () => {});
}
