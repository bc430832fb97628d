import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { text } from "node:stream/consumers";
import { type Answer, toAnswer } from "./client.ts";
import { LOOPBACK } from "./ports.ts";
import type { Program } from "./program.ts";
import type { Setup, Trial } from "./trial.ts";

interface Post {
  /** After `/runtime`. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

interface Delivery {
  readonly timeLeftMs?: number;
  /** What the reply is answered with, if not 202. */
  readonly status?: number;
  /** Whether the invocation has a trace id. The default is true. */
  readonly isTraced?: boolean;
  readonly path?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Lambda's side of the Runtime API, for what AWS's emulator cannot be made to do. */
export class RuntimeApi {
  readonly posts: Post[] = [];
  /** Every connection that has polled. */
  readonly pollers = new Set<Socket>();
  /** Every request for a SnapStart snapshot. The scenario answers it. */
  readonly snapshots: ServerResponse[] = [];
  readonly #trial: Trial;
  readonly #polls: ServerResponse[] = [];
  readonly #statuses = new Map<string, number | undefined>();
  #sent = 0;
  readonly #server = createServer({ keepAliveTimeout: 0 }, async (request, response) => {
    const path = request.url?.replace("/2018-06-01/runtime", "") ?? "";
    if (request.method === "GET" && path === "/invocation/next") {
      this.#polls.push(response);
      this.pollers.add(request.socket);
    } else if (request.method === "GET" && path === "/restore/next") {
      this.snapshots.push(response);
    } else {
      this.posts.push({ path, headers: request.headers, body: await text(request).catch(() => "") });
      response.writeHead(this.#statuses.get(path.split("/")[2] ?? "") ?? 202).end("{}");
    }
    this.#trial.changes.notify();
  });

  /** Starts the program as a Lambda runtime. */
  static async launch(trial: Trial, setup: Setup = {}): Promise<{ api: RuntimeApi; program: Program }> {
    const api = new RuntimeApi(trial);
    await once(api.#server.listen(0, LOOPBACK), "listening");
    trial.ending.addEventListener("abort", () => api.close());
    const address = `${LOOPBACK}:${(api.#server.address() as AddressInfo).port}`;
    return {
      api,
      program: trial.launch({ ...setup, env: { ...setup.env, AWS_LAMBDA_RUNTIME_API: address } }),
    };
  }

  private constructor(trial: Trial) {
    this.#trial = trial;
  }

  get waitingPolls(): number {
    return this.#polls.length;
  }

  polled(count = 1): Promise<unknown> {
    return this.#trial.changes.until(`${count} waiting for an event`, () => this.#polls.length >= count);
  }

  /** Resolves when the program asks for a snapshot. Ending the response stands for the restore. */
  snapshotRequested(): Promise<ServerResponse> {
    return this.#trial.changes.until("a request for a snapshot", () => this.snapshots[0]);
  }

  /** Hands an event to the next poll, and resolves to what the program posts for it. */
  async deliver(
    event: unknown,
    { timeLeftMs = 600_000, status, isTraced = true }: Delivery = {},
  ): Promise<Post> {
    const { changes } = this.#trial;
    const id = `request-${this.#statuses.size + 1}`;
    this.#statuses.set(id, status);
    const poll = await changes.until("a poll", () => this.#polls.shift());
    poll.writeHead(200, {
      "Lambda-Runtime-Aws-Request-Id": id,
      "Lambda-Runtime-Invocation-Id": `invocation-of-${id}`,
      ...(isTraced && { "Lambda-Runtime-Trace-Id": `Root=trace-of-${id}` }),
      "Lambda-Runtime-Deadline-Ms": Date.now() + timeLeftMs,
    });
    poll.end(typeof event === "string" ? event : JSON.stringify(event), () => {
      this.#sent++;
      changes.notify();
    });
    return changes.until("the event's reply", () => this.posts.find(({ path }) => path.includes(`/${id}/`)));
  }

  /** Resolves when every event so far has left for the program. */
  delivered(): Promise<unknown> {
    return this.#trial.changes.until("a poll", () => this.#sent === this.#statuses.size);
  }

  /** Sends a body as a Function URL does. */
  async post(body: unknown, delivery: Delivery = {}): Promise<Answer> {
    const { path = "/", headers } = delivery;
    const http = { method: "POST", path };
    const event = {
      version: "2.0",
      rawPath: path,
      headers,
      requestContext: { http },
      body: JSON.stringify(body),
    };
    const reply = JSON.parse((await this.deliver(event, delivery)).body);
    return toAnswer(reply.statusCode, reply.headers, reply.body);
  }

  /** Answers the waiting poll with this status, or with none drops its connection. */
  async breakPoll(status?: number): Promise<void> {
    const poll = await this.#trial.changes.until("a poll", () => this.#polls.shift());
    if (status) poll.writeHead(status).end();
    else poll.destroy();
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }
}
