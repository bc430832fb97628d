import { Agent, type ClientRequest, type IncomingHttpHeaders, request } from "node:http";
import type { CallOptions } from "../test-function/behaviour.ts";
import { LOOPBACK } from "./ports.ts";
import type { Waiter } from "./waiter.ts";

/** A complete HTTP response from the program under test. */
export interface HttpResponse {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
  /** `command`, `result` and `error` are copied from the body, if the body is JSON and has those fields. */
  readonly command?: string;
  readonly result?: Readonly<Record<string, unknown>>;
  readonly error?: {
    readonly message?: string;
    readonly code?: string;
    readonly fields?: Readonly<Record<string, unknown>>;
    readonly error_thrown?: unknown;
  };
}

export interface RequestOptions {
  readonly method?: string;
  readonly path?: string;
  readonly headers?: Readonly<Record<string, string | number>>;
}

/** A request whose HTTP response may not have arrived yet. */
export interface PendingRequest {
  readonly request: ClientRequest;
  readonly httpResponse: Promise<HttpResponse>;
}

/**
 * A request's `params`. The `CallOptions` control the suite's own evaluation function, and the program under
 * test reads the other fields. `cases` lists alternative answers to try if the student's response is
 * incorrect. `override_eval_feedback` appends the function's feedback to that of the matching case.
 */
export type Params = CallOptions & { readonly cases?: unknown; readonly override_eval_feedback?: boolean };

/** An HTTP client for the program under test. It never retries a request. */
export class Client {
  readonly port: number;
  readonly #waiter: Waiter;
  readonly #agent = new Agent({ keepAlive: true });

  constructor(port: number, waiter: Waiter) {
    this.port = port;
    this.#waiter = waiter;
  }

  /** Opens a request. The caller writes and ends its body. */
  open({ method = "POST", path = "/", headers: extraHeaders }: RequestOptions = {}): PendingRequest {
    const headers = { "content-type": "application/json", ...extraHeaders };
    const outgoing = request({ host: LOOPBACK, port: this.port, agent: this.#agent, method, path, headers });
    const httpResponse = new Promise<HttpResponse>((resolve, reject) => {
      const fail = (cause: Error) =>
        reject(new Error(`${method} ${path} got no HTTP response: ${cause.message}`, { cause }));
      outgoing.on("error", fail).once("response", (incoming) => {
        const { statusCode: status = 0, headers } = incoming;
        const chunks: Buffer[] = [];
        incoming.on("data", (chunk) => chunks.push(chunk)).on("error", fail);
        incoming.once("end", () =>
          resolve(toHttpResponse(status, headers, Buffer.concat(chunks).toString())),
        );
      });
    });
    return {
      request: outgoing,
      httpResponse: this.#waiter.track(`an HTTP response to ${method} ${path}`, httpResponse),
    };
  }

  /** Posts a string or bytes unchanged, and any other value as JSON. */
  post(body: unknown, options?: RequestOptions): Promise<HttpResponse> {
    const { request, httpResponse } = this.open(options);
    request.end(typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body));
    return httpResponse;
  }

  get(path: string): Promise<HttpResponse> {
    return this.post("", { method: "GET", path });
  }

  /** Posts `body` with a `command` header, such as `preview`. */
  command(command: string, body: unknown): Promise<HttpResponse> {
    return this.post(body, { headers: { command } });
  }

  /** Asks the program to mark the student's `response` against the teacher's `answer`. */
  evaluate(response: unknown, answer: unknown, params: Params = {}): Promise<HttpResponse> {
    return this.post({ response, answer, params });
  }

  /**
   * Like `evaluate`, but resolves as soon as the program has read the request, so that a scenario can queue
   * requests in a known order. By default `answer` equals `response`, so the response is marked correct.
   */
  async submit(response: string, params: Params = {}, answer = response): Promise<PendingRequest> {
    const pending = this.open();
    await new Promise<void>((sent) =>
      pending.request.end(JSON.stringify({ response, answer, params }), sent),
    );
    // The program does not say when it has read a request, so two round trips serve as the wait. The first
    // gives the program time to accept the connection, and the second gives it time to read the request.
    await this.get("/health");
    await this.get("/health");
    return pending;
  }

  closeConnections(): void {
    this.#agent.destroy();
  }
}

/** Builds an `HttpResponse`, parsing the body if it is JSON. */
export function toHttpResponse(status: number, headers: IncomingHttpHeaders, text: string): HttpResponse {
  try {
    const { command, result, error } = JSON.parse(text);
    return { status, headers, text, command, result, error };
  } catch {
    return { status, headers, text };
  }
}
