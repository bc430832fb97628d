import { Agent, type IncomingHttpHeaders, type OutgoingHttpHeaders, request } from "node:http";
import { buffer } from "node:stream/consumers";

/** One event from Lambda, with the metadata from its headers. */
export interface Invocation {
  readonly requestId: string;
  /** Distinguishes retries of the same request. Not every Lambda environment sends it. */
  readonly invocationId: string | undefined;
  readonly traceId: string | undefined;
  /**
   * When the invocation times out, in milliseconds since the epoch. It is NaN if Lambda sent no
   * deadline.
   */
  readonly deadline: number;
  readonly event: Buffer;
}

interface ApiResponse {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

/**
 * A client with one connection to Lambda's Runtime API. It has no timeouts, because the next event may be
 * hours away. A method rejects only if the API has failed or is unreachable, or if the `signal` argument
 * aborts.
 */
export class RuntimeApi {
  readonly #address: string;
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 1 });

  /** `address` is the API's `host:port`, which Lambda provides in AWS_LAMBDA_RUNTIME_API. */
  constructor(address: string) {
    this.#address = address;
  }

  /** Waits for the next event. Lambda may freeze the process until one arrives. */
  async nextInvocation(signal: AbortSignal): Promise<Invocation> {
    const { status, headers, body } = await this.#send("/invocation/next", {}, undefined, signal);
    const header = (name: string) => headers[`lambda-runtime-${name}`]?.toString();
    const requestId = header("aws-request-id");
    if (status !== 200 || !requestId)
      throw new Error(`polling for the next event returned status ${status} and no event`);
    const deadline = Number(header("deadline-ms") || Number.NaN);
    return {
      requestId,
      invocationId: header("invocation-id"),
      traceId: header("trace-id"),
      deadline,
      event: body,
    };
  }

  /**
   * Asks Lambda to take a snapshot of this instance (SnapStart). Resolves to 200 in an instance that has been
   * restored from the snapshot, or to another HTTP status if Lambda refuses.
   */
  async waitForRestore(signal: AbortSignal): Promise<number> {
    const { status } = await this.#send("/restore/next", {}, undefined, signal);
    if (status >= 500) throw new Error(`the request for a snapshot returned status ${status}`);
    return status;
  }

  /** Resolves to the HTTP status: 202, or a 4xx if Lambda no longer accepts a reply to this invocation. */
  async postReply(invocation: Invocation, reply: Buffer): Promise<number> {
    return this.#post(`${invocationPath(invocation)}/response`, invocationIdHeader(invocation), reply);
  }

  /**
   * Reports that `invocation` failed or, if `invocation` is undefined, that shimmy cannot start. Resolves to
   * the HTTP status.
   */
  postError(
    invocation: Invocation | undefined,
    type: string,
    message: string,
    signal?: AbortSignal,
  ): Promise<number> {
    const headers = {
      "Lambda-Runtime-Function-Error-Type": type,
      ...(invocation && invocationIdHeader(invocation)),
    };
    const body = Buffer.from(JSON.stringify({ errorMessage: message, errorType: type, stackTrace: [] }));
    return this.#post(`${invocation ? invocationPath(invocation) : "/init"}/error`, headers, body, signal);
  }

  close(): void {
    this.#agent.destroy();
  }

  async #post(
    path: string,
    extraHeaders: OutgoingHttpHeaders,
    body: Buffer,
    signal?: AbortSignal,
  ): Promise<number> {
    const headers = { ...extraHeaders, "Content-Type": "application/json", "Content-Length": body.length };
    const { status } = await this.#send(path, headers, body, signal);
    if (status >= 500) throw new Error(`posting a reply returned status ${status}`);
    return status;
  }

  #send(
    path: string,
    headers: OutgoingHttpHeaders,
    body?: Buffer,
    signal?: AbortSignal,
  ): Promise<ApiResponse> {
    return new Promise((resolve, reject) => {
      const url = `http://${this.#address}/2018-06-01/runtime${path}`;
      const clientRequest = request(url, {
        method: body ? "POST" : "GET",
        headers,
        agent: this.#agent,
        signal,
      });
      const fail = (cause: NodeJS.ErrnoException) =>
        reject(new Error(cause.code ?? cause.message, { cause }));
      let hasResponse = false;
      clientRequest.once("response", (httpResponse) => {
        hasResponse = true;
        const { statusCode: status = 0, headers } = httpResponse;
        buffer(httpResponse).then((body) => resolve({ status, headers, body }), fail);
      });
      clientRequest.on("error", (error) => {
        // Once the response has begun, reading its body reports any failure, and the request is not retried.
        if (hasResponse) return;
        // A keep-alive connection may have been closed while idle, so retry on a new one before giving up.
        if (clientRequest.reusedSocket && !signal?.aborted) resolve(this.#send(path, headers, body, signal));
        else fail(error);
      });
      clientRequest.end(body);
    });
  }
}

function invocationPath({ requestId }: Invocation): string {
  return `/invocation/${encodeURIComponent(requestId)}`;
}

function invocationIdHeader({ invocationId }: Invocation): OutgoingHttpHeaders {
  return invocationId ? { "Lambda-Runtime-Invocation-Id": invocationId } : {};
}
