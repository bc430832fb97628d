import { Agent, type IncomingHttpHeaders, type OutgoingHttpHeaders, request } from "node:http";
import { buffer } from "node:stream/consumers";

export interface Invocation {
  readonly requestId: string;
  /** Tells this delivery of the request from others. Not every Lambda sends it. */
  readonly invocationId: string | undefined;
  readonly traceId: string | undefined;
  /** In milliseconds since the epoch. NaN if none was given. */
  readonly deadline: number;
  readonly event: Buffer;
}

interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

/**
 * One connection to Lambda's Runtime API. It has no timeouts: the next event may be hours away. A rejection
 * means that the API has failed or gone.
 */
export class RuntimeApi {
  readonly #address: string;
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 1 });

  constructor(address: string) {
    this.#address = address;
  }

  async next(signal: AbortSignal): Promise<Invocation> {
    const { status, headers, body } = await this.#send("/invocation/next", {}, undefined, signal);
    const header = (name: string) => headers[`lambda-runtime-${name}`]?.toString();
    const requestId = header("aws-request-id");
    if (status !== 200 || !requestId) throw new Error(`a poll got status ${status} and no event`);
    const deadline = Number(header("deadline-ms") || Number.NaN);
    return {
      requestId,
      invocationId: header("invocation-id"),
      traceId: header("trace-id"),
      deadline,
      event: body,
    };
  }

  /** Asks Lambda to take a snapshot. Resolves to Lambda's status, which is 200 in each restored copy. */
  async waitForRestore(signal: AbortSignal): Promise<number> {
    const { status } = await this.#send("/restore/next", {}, undefined, signal);
    if (status >= 500) throw new Error(`the request for a snapshot got status ${status}`);
    return status;
  }

  /** Resolves to Lambda's status: 202, or a 4xx if it no longer wants the reply. */
  async respond(invocation: Invocation, reply: Buffer): Promise<number> {
    return this.#post(`${pathOf(invocation)}/response`, echoOf(invocation), reply);
  }

  /** Reports an invocation that cannot be understood, or with none, that the runtime cannot start. */
  fail(
    invocation: Invocation | undefined,
    type: string,
    message: string,
    signal?: AbortSignal,
  ): Promise<number> {
    const headers = { "Lambda-Runtime-Function-Error-Type": type, ...(invocation && echoOf(invocation)) };
    const body = Buffer.from(JSON.stringify({ errorMessage: message, errorType: type, stackTrace: [] }));
    return this.#post(`${invocation ? pathOf(invocation) : "/init"}/error`, headers, body, signal);
  }

  close(): void {
    this.#agent.destroy();
  }

  async #post(path: string, given: OutgoingHttpHeaders, body: Buffer, signal?: AbortSignal): Promise<number> {
    const headers = { ...given, "Content-Type": "application/json", "Content-Length": body.length };
    const { status } = await this.#send(path, headers, body, signal);
    if (status >= 500) throw new Error(`a reply got status ${status}`);
    return status;
  }

  #send(path: string, headers: OutgoingHttpHeaders, body?: Buffer, signal?: AbortSignal): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const url = `http://${this.#address}/2018-06-01/runtime${path}`;
      const sent = request(url, { method: body ? "POST" : "GET", headers, agent: this.#agent, signal });
      const giveUp = ({ code, message }: NodeJS.ErrnoException) => reject(new Error(code ?? message));
      let answered = false;
      sent.once("response", (response) => {
        answered = true;
        const { statusCode: status = 0, headers } = response;
        buffer(response).then((body) => resolve({ status, headers, body }), giveUp);
      });
      sent.on("error", (error) => {
        if (answered) return;
        // A kept connection may have been closed meanwhile. Only a new one shows that the API has gone.
        if (sent.reusedSocket && !signal?.aborted) resolve(this.#send(path, headers, body, signal));
        else giveUp(error);
      });
      sent.end(body);
    });
  }
}

function pathOf({ requestId }: Invocation): string {
  return `/invocation/${encodeURIComponent(requestId)}`;
}

function echoOf({ invocationId }: Invocation): OutgoingHttpHeaders {
  return invocationId ? { "Lambda-Runtime-Invocation-Id": invocationId } : {};
}
