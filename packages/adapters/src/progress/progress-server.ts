// The server that evaluation functions post their progress to. shimmy's settings call it the sidecar.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type ProgressEndpoint,
  type ProgressEvent,
  type ProgressListener,
  parseFields,
} from "@shimmy/protocol/internal";

/** The value that {@link startProgressServer} resolves to. */
export interface ProgressServer {
  /**
   * Creates a secret URL for one worker (a process that runs the evaluation function). The worker
   * pool calls the endpoint's `begin` and `end` around each call to the function. Events that are posted in
   * between go to the listener of the request that made the call.
   */
  openEndpoint(): ProgressEndpoint;
  /** Stops listening, and closes every connection. */
  close(): void;
}

/** The call that a worker is running now. */
interface ActiveCall {
  readonly listener: ProgressListener;
  /**
   * How many connections had been accepted when the call began. Only later connections can belong to this
   * call.
   */
  readonly connectionsBefore: number;
}

interface EndpointState {
  activeCall?: ActiveCall;
}

type StatusAndMessage = readonly [status: number, message: string];

/** The HTTP response for each value that `ProgressListener.report` returns. */
const RESPONSE_BY_REPORT_RESULT = {
  accepted: [202, "accepted"],
  "too-many": [429, "too many events for this request, or too soon after the last"],
  ended: [503, "no request is listening"],
} satisfies Record<string, StatusAndMessage>;
const MAX_CONNECTIONS = 256;
const REQUEST_TIMEOUT_MS = 5000;
/**
 * How long a worker waits after one call to the function before it starts a call for a different request. An
 * event that is sent at the very end of a call can arrive during this gap, and so is not attributed to the
 * next request.
 */
const LATE_EVENT_WINDOW_MS = 20;
/** The byte `"`, with which a JSON string starts. */
const QUOTE = 0x22;
/** The byte `n`. The only JSON value that starts with it is `null`. */
const NULL_FIRST_BYTE = 0x6e;

/**
 * Starts a server that receives progress events from evaluation functions. The server listens on a free
 * loopback port, and does not keep the process alive. An event larger than `maxBodyBytes` gets status 413.
 *
 * @example
 * const progressServer = await startProgressServer(16 * 1024);
 * const endpoint = progressServer.openEndpoint();
 * const env = { EVAL_PROGRESS_URL: endpoint.url }; // The environment for one worker.
 */
export async function startProgressServer(maxBodyBytes: number): Promise<ProgressServer> {
  const endpointsByPath = new Map<string, EndpointState>();
  // Connections are numbered in the order in which they are accepted.
  const connectionNumbers = new WeakMap<Socket, number>();
  let connectionCount = 0;

  async function handle(request: IncomingMessage): Promise<StatusAndMessage> {
    const endpoint = endpointsByPath.get(request.url ?? "");
    if (!endpoint) return [404, "post to the URL in EVAL_PROGRESS_URL"];
    if (request.method !== "POST") return [405, "use POST"];
    const body = await readUpTo(request, maxBodyBytes);
    if (!body) return [413, `an event must not be larger than ${maxBodyBytes} bytes`];
    const event = parseEvent(body);
    if (!event) return [400, 'send JSON such as {"message": "Simplifying", "data": {}}'];
    const { activeCall } = endpoint;
    const belongsToCall =
      activeCall && (connectionNumbers.get(request.socket) ?? 0) > activeCall.connectionsBefore;
    return RESPONSE_BY_REPORT_RESULT[belongsToCall ? activeCall.listener.report(event) : "ended"];
  }

  const timeouts = {
    requestTimeout: REQUEST_TIMEOUT_MS,
    headersTimeout: REQUEST_TIMEOUT_MS,
    connectionsCheckingInterval: REQUEST_TIMEOUT_MS,
  };
  const server = createServer(timeouts, async (request, httpResponse) => {
    const [status, message] = await handle(request);
    // Each event must use a new connection, because the connection's number identifies the event's call.
    httpResponse.writeHead(status, { "Content-Type": "application/json", Connection: "close" });
    httpResponse.end(JSON.stringify({ message }));
  }).on("connection", (socket) => connectionNumbers.set(socket, ++connectionCount));
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  // Failing to accept a connection only loses a progress event, so it must not crash the process.
  server.on("error", () => {});
  const { port } = server.address() as AddressInfo;

  return {
    openEndpoint() {
      const path = `/${randomBytes(16).toString("hex")}`;
      const endpoint: EndpointState = {};
      // The reference is weak so that an idle worker does not keep a finished request's progress in memory.
      let previousListener: WeakRef<ProgressListener> | undefined;
      let previousEndedAt = Number.NEGATIVE_INFINITY;
      endpointsByPath.set(path, endpoint);
      return {
        url: `http://127.0.0.1:${port}${path}`,
        async begin(listener) {
          const waitMs = previousEndedAt + LATE_EVENT_WINDOW_MS - performance.now();
          if (waitMs > 0 && previousListener?.deref() !== listener) await sleep(waitMs);
          endpoint.activeCall = { listener, connectionsBefore: connectionCount };
        },
        end() {
          previousListener = endpoint.activeCall && new WeakRef(endpoint.activeCall.listener);
          previousEndedAt = performance.now();
          endpoint.activeCall = undefined;
        },
        close: () => void endpointsByPath.delete(path),
      };
    },
    close: () => server.close().closeAllConnections(),
  };
}

/**
 * Resolves to undefined if the body is too large. Such a body is still read to the end, so that the client
 * gets the 413.
 */
function readUpTo(request: IncomingMessage, maxBytes: number): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let length = 0;
    request.on("data", (chunk: Buffer) => {
      length += chunk.length;
      if (length <= maxBytes) chunks.push(chunk);
    });
    request.once("end", () => resolve(length <= maxBytes ? Buffer.concat(chunks) : undefined));
  });
}

/** Returns undefined unless the body is a JSON object whose `message` is a non-empty string. */
function parseEvent(body: Buffer): ProgressEvent | undefined {
  try {
    const { fields } = parseFields(body, "message", "data");
    // Each field is raw JSON text, as bytes.
    const [message, data] = [fields.get("message"), fields.get("data")];
    if (message?.[0] !== QUOTE || message.length === '""'.length) return undefined;
    return { message: [message], data: data && data[0] !== NULL_FIRST_BYTE ? [data] : undefined };
  } catch {
    return undefined;
  }
}
