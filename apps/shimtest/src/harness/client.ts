import { Agent, type ClientRequest, type IncomingHttpHeaders, request } from "node:http";
import type { Orders } from "../function/orders.ts";
import type { Changes } from "./changes.ts";
import { LOOPBACK } from "./ports.ts";

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
  /** The body's members, where it is JSON that has them. */
  readonly command?: string;
  readonly result?: Readonly<Record<string, unknown>>;
  readonly error?: {
    readonly message?: string;
    readonly code?: string;
    readonly fields?: Readonly<Record<string, unknown>>;
    readonly error_thrown?: unknown;
  };
}

export interface Envelope {
  readonly method?: string;
  readonly path?: string;
  readonly headers?: Readonly<Record<string, string | number>>;
}

export interface Pending {
  readonly request: ClientRequest;
  readonly answer: Promise<Answer>;
}

export type Params = Orders & { readonly cases?: unknown; readonly override_eval_feedback?: boolean };

/** Talks HTTP to the program under test. It never sends a request twice. */
export class Client {
  readonly port: number;
  readonly #changes: Changes;
  readonly #agent = new Agent({ keepAlive: true });

  constructor(port: number, changes: Changes) {
    this.port = port;
    this.#changes = changes;
  }

  /** Begins a request, and leaves its body to the caller. */
  open({ method = "POST", path = "/", headers: own }: Envelope = {}): Pending {
    const headers = { "content-type": "application/json", ...own };
    const sent = request({ host: LOOPBACK, port: this.port, agent: this.#agent, method, path, headers });
    const answer = new Promise<Answer>((resolve, reject) => {
      const fail = ({ message }: Error) => reject(new Error(`${method} ${path} got no answer: ${message}`));
      sent.on("error", fail).once("response", (response) => {
        const { statusCode: status = 0, headers } = response;
        const chunks: Buffer[] = [];
        response.on("data", (chunk) => chunks.push(chunk)).on("error", fail);
        response.once("end", () => resolve(toAnswer(status, headers, Buffer.concat(chunks).toString())));
      });
    });
    return { request: sent, answer: this.#changes.track(`an answer to ${method} ${path}`, answer) };
  }

  /** Text and bytes are sent as they are, and anything else as JSON. */
  post(body: unknown, envelope?: Envelope): Promise<Answer> {
    const { request, answer } = this.open(envelope);
    request.end(typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body));
    return answer;
  }

  get(path: string): Promise<Answer> {
    return this.post("", { method: "GET", path });
  }

  command(command: string, body: unknown): Promise<Answer> {
    return this.post(body, { headers: { command } });
  }

  evaluate(response: unknown, answer: unknown, params: Params = {}): Promise<Answer> {
    return this.post({ response, answer, params });
  }

  /** Sends a correct response, and resolves once the program has read it, without waiting for its answer. */
  async submit(response: string, params: Params = {}, answer = response): Promise<Pending> {
    const pending = this.open();
    await new Promise<void>((sent) =>
      pending.request.end(JSON.stringify({ response, answer, params }), sent),
    );
    // One round trip lets it accept the connection, and another lets it read.
    await this.get("/health");
    await this.get("/health");
    return pending;
  }

  closeConnections(): void {
    this.#agent.destroy();
  }
}

export function toAnswer(status: number, headers: IncomingHttpHeaders, text: string): Answer {
  try {
    const { command, result, error } = JSON.parse(text);
    return { status, headers, text, command, result, error };
  } catch {
    return { status, headers, text };
  }
}
