// Where functions post their progress: one loopback port, with a secret path for each worker.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type ProgressEvent,
  type ProgressListener,
  type ProgressOutlet,
  parseMembers,
} from "@shimmy/protocol";

interface Sidecar {
  openOutlet(): ProgressOutlet;
  close(): void;
}

interface Binding {
  readonly listener: ProgressListener;
  /** How many connections had been accepted when the call began. Only later ones can be about it. */
  readonly after: number;
}

type Answer = readonly [status: number, message: string];

const ANSWERS = {
  accepted: [202, "accepted"],
  "too-many": [429, "too many events for this request, or too soon after the last"],
  ended: [503, "no request is listening"],
} satisfies Record<string, Answer>;
const MOST_CONNECTIONS = 256;
const PATIENCE_MS = 5000;
/** An event that was sent just as a call ended arrives within this, and must not be taken for the next call's. */
const QUIET_MS = 20;
const [QUOTE, NULL_START] = [0x22, 0x6e];

export async function startSidecar(maxBodyBytes: number): Promise<Sidecar> {
  const outlets = new Map<string, { binding?: Binding }>();
  const numbers = new WeakMap<Socket, number>();
  let accepted = 0;

  async function answer(request: IncomingMessage): Promise<Answer> {
    const outlet = outlets.get(request.url ?? "");
    if (!outlet) return [404, "post to the URL in EVAL_PROGRESS_URL"];
    if (request.method !== "POST") return [405, "use POST"];
    const body = await readUpTo(request, maxBodyBytes);
    if (!body) return [413, `an event may have ${maxBodyBytes} bytes`];
    const event = eventIn(body);
    if (!event) return [400, 'send JSON such as {"message": "Simplifying", "data": {}}'];
    const { binding } = outlet;
    const isCurrent = binding && (numbers.get(request.socket) ?? 0) > binding.after;
    return ANSWERS[isCurrent ? binding.listener.report(event) : "ended"];
  }

  const timeouts = {
    requestTimeout: PATIENCE_MS,
    headersTimeout: PATIENCE_MS,
    connectionsCheckingInterval: PATIENCE_MS,
  };
  const server = createServer(timeouts, async (request, response) => {
    const [status, message] = await answer(request);
    // A connection for each event, so that its age tells which call the event is about.
    response.writeHead(status, { "Content-Type": "application/json", Connection: "close" });
    response.end(JSON.stringify({ message }));
  }).on("connection", (socket) => numbers.set(socket, ++accepted));
  server.maxConnections = MOST_CONNECTIONS;
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  server.on("error", () => {});
  const { port } = server.address() as AddressInfo;

  return {
    openOutlet() {
      const path = `/${randomBytes(16).toString("hex")}`;
      const outlet: { binding?: Binding } = {};
      let last = {
        listener: undefined as WeakRef<ProgressListener> | undefined,
        endedAt: Number.NEGATIVE_INFINITY,
      };
      outlets.set(path, outlet);
      return {
        url: `http://127.0.0.1:${port}${path}`,
        async begin(listener) {
          const quietLeft = last.endedAt + QUIET_MS - performance.now();
          if (quietLeft > 0 && last.listener?.deref() !== listener) await sleep(quietLeft);
          outlet.binding = { listener, after: accepted };
        },
        end() {
          // Weakly, so that an idle worker does not keep a request's steps in memory.
          last = {
            listener: outlet.binding && new WeakRef(outlet.binding.listener),
            endedAt: performance.now(),
          };
          outlet.binding = undefined;
        },
        close: () => void outlets.delete(path),
      };
    },
    close: () => server.close().closeAllConnections(),
  };
}

/** Undefined if the body is larger. The rest is still read, so that the sender can read its answer. */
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

function eventIn(body: Buffer): ProgressEvent | undefined {
  try {
    const { members } = parseMembers(body, "message", "data");
    const [message, data] = [members.get("message"), members.get("data")];
    if (message?.[0] !== QUOTE || message.length === 2) return undefined;
    return { message: [message], data: data && data[0] !== NULL_START ? [data] : undefined };
  } catch {
    return undefined;
  }
}
