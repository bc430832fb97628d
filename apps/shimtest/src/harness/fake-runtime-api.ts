import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { text } from "node:stream/consumers";
import { type HttpResponse, toHttpResponse } from "./client.ts";
import type { Fixture, LaunchOptions } from "./fixture.ts";
import { LOOPBACK } from "./ports.ts";
import type { Program } from "./program.ts";

/** A reply or an error that the program posted to the Runtime API. */
interface RuntimePost {
  /** The part of the path after `/runtime`, such as `/init/error`. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

interface InvocationOptions {
  /** The time until the invocation's deadline. The default is ten minutes. */
  readonly timeLeftMs?: number;
  /** The status that the API returns when the program posts its reply. The default is 202. */
  readonly status?: number;
  /** Whether the invocation has a trace id. The default is true. */
  readonly isTraced?: boolean;
  /** The path and headers of the HTTP request. Only `post` uses them. */
  readonly path?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/**
 * A fake AWS Lambda Runtime API, the HTTP server from which a program on Lambda gets its events and to which
 * it posts its replies. Unlike AWS's emulator, it lets a scenario control deadlines and failures. A poll is a
 * request from the program under test for the next event, and stays open until there is one.
 *
 * @example
 * const { api } = await FakeRuntimeApi.launch(fixture);
 * expectResult(await api.post({ response: 1, answer: 1 }), { is_correct: true });
 */
export class FakeRuntimeApi {
  readonly posts: RuntimePost[] = [];
  /** Every connection on which the program has polled. */
  readonly pollConnections = new Set<Socket>();
  /**
   * Every request for a snapshot. With SnapStart, Lambda saves an initialised instance and restores it later.
   * The scenario decides how to respond.
   */
  readonly snapshotRequests: ServerResponse[] = [];
  readonly #fixture: Fixture;
  readonly #openPolls: ServerResponse[] = [];
  /**
   * The HTTP status to return when the program posts its reply to each event. Every call of `deliver` adds an
   * entry, so the size of the map is the number of events so far.
   */
  readonly #replyStatusByRequestId = new Map<string, number | undefined>();
  #deliveredCount = 0;
  readonly #server = createServer({ keepAliveTimeout: 0 }, async (request, serverResponse) => {
    const path = request.url?.replace("/2018-06-01/runtime", "") ?? "";
    if (request.method === "GET" && path === "/invocation/next") {
      this.#openPolls.push(serverResponse);
      this.pollConnections.add(request.socket);
    } else if (request.method === "GET" && path === "/restore/next") {
      this.snapshotRequests.push(serverResponse);
    } else {
      this.posts.push({ path, headers: request.headers, body: await text(request).catch(() => "") });
      // The path of a reply is `/invocation/<request id>/response`.
      const requestId = path.split("/")[2] ?? "";
      serverResponse.writeHead(this.#replyStatusByRequestId.get(requestId) ?? 202).end("{}");
    }
    this.#fixture.waiter.notify();
  });

  /** Starts a fake API, and launches the program as a Lambda runtime that connects to it. */
  static async launch(
    fixture: Fixture,
    options: LaunchOptions = {},
  ): Promise<{ api: FakeRuntimeApi; program: Program }> {
    const api = new FakeRuntimeApi(fixture);
    await once(api.#server.listen(0, LOOPBACK), "listening");
    fixture.signal.addEventListener("abort", () => api.close());
    const hostAndPort = `${LOOPBACK}:${(api.#server.address() as AddressInfo).port}`;
    return {
      api,
      program: fixture.launch({ ...options, env: { ...options.env, AWS_LAMBDA_RUNTIME_API: hostAndPort } }),
    };
  }

  private constructor(fixture: Fixture) {
    this.#fixture = fixture;
  }

  /** The number of polls that are waiting for an event. */
  get waitingPollCount(): number {
    return this.#openPolls.length;
  }

  /** Resolves once at least `count` polls are waiting for an event. */
  waitForPolls(count = 1): Promise<unknown> {
    return this.#fixture.waiter.until(
      `${count} poll(s) for the next event`,
      () => this.#openPolls.length >= count,
    );
  }

  /** Resolves when the program asks for a snapshot. End the returned response to simulate the restore. */
  waitForSnapshotRequest(): Promise<ServerResponse> {
    return this.#fixture.waiter.until("a request for a snapshot", () => this.snapshotRequests[0]);
  }

  /** Sends an event to the next poll, and resolves to the reply or error that the program posts for it. */
  async deliver(
    event: unknown,
    { timeLeftMs = 600_000, status, isTraced = true }: InvocationOptions = {},
  ): Promise<RuntimePost> {
    const { waiter } = this.#fixture;
    const requestId = `request-${this.#replyStatusByRequestId.size + 1}`;
    this.#replyStatusByRequestId.set(requestId, status);
    const poll = await waiter.until("a poll", () => this.#openPolls.shift());
    poll.writeHead(200, {
      "Lambda-Runtime-Aws-Request-Id": requestId,
      "Lambda-Runtime-Invocation-Id": `invocation-of-${requestId}`,
      ...(isTraced && { "Lambda-Runtime-Trace-Id": `Root=trace-of-${requestId}` }),
      "Lambda-Runtime-Deadline-Ms": Date.now() + timeLeftMs,
    });
    poll.end(typeof event === "string" ? event : JSON.stringify(event), () => {
      this.#deliveredCount++;
      waiter.notify();
    });
    return waiter.until("the event's reply", () =>
      this.posts.find(({ path }) => path.includes(`/${requestId}/`)),
    );
  }

  /** Resolves once every event so far has been written to the program's connection. */
  waitForDelivery(): Promise<unknown> {
    return this.#fixture.waiter.until(
      "the delivery of every event",
      () => this.#deliveredCount === this.#replyStatusByRequestId.size,
    );
  }

  /**
   * Delivers `body` in the event that Lambda creates for an HTTP POST to a Function URL. Resolves to the HTTP
   * response in the program's reply.
   */
  async post(body: unknown, invocation: InvocationOptions = {}): Promise<HttpResponse> {
    const { path = "/", headers } = invocation;
    const http = { method: "POST", path };
    const event = {
      version: "2.0",
      rawPath: path,
      headers,
      requestContext: { http },
      body: JSON.stringify(body),
    };
    const reply = JSON.parse((await this.deliver(event, invocation)).body);
    return toHttpResponse(reply.statusCode, reply.headers, reply.body);
  }

  /** Fails the next poll with `status`, or drops its connection if no status is given. */
  async failPoll(status?: number): Promise<void> {
    const poll = await this.#fixture.waiter.until("a poll", () => this.#openPolls.shift());
    if (status) poll.writeHead(status).end();
    else poll.destroy();
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }
}
