import { bodyTooLarge, type CommandHandler } from "@shimmy/adapters";
import type { ShimmyError } from "@shimmy/protocol";
import type { Logger, WorkerUsage } from "@shimmy/protocol/internal";
import { FunctionHost } from "../runtime/function-host.ts";
import type { FunctionSpec } from "../runtime/function-spec.ts";
import { createAppRoutes } from "../runtime/routes.ts";
import type { Listeners } from "../runtime/start-function.ts";

/** A request from a subcommand such as `shimmy invoke`. It reaches the HTTP routes without using a socket. */
export interface LocalRequest {
  /** The URL's path. The default is `/`. */
  readonly path?: string;
  /** The value of the `command` header, such as `preview`. */
  readonly command?: string;
  readonly body: Buffer;
  /** The body's encoding, which is sent in the `Content-Type` header. */
  readonly charset?: string | undefined;
}

export interface LocalReply {
  /** The HTTP status. */
  readonly status: number;
  readonly body: Buffer;
  /** The error behind a failed request. It has details that `body` omits. */
  readonly error: ShimmyError | undefined;
  /** The version of the function that handled the request, if that is known. */
  readonly functionVersion?: string | undefined;
  /** With `--repeat`, every reply to the request. They all have the same mark. */
  readonly repeats?: Repeats;
}

export interface Repeats {
  readonly reused: readonly LocalReply[];
  /** The reply of a process that has served nothing else. */
  readonly fresh?: LocalReply | undefined;
}

/** Returns the reply for an error that the client itself has found. */
export function errorReply(error: ShimmyError): LocalReply {
  return { status: 500, body: Buffer.concat(error.toBody()), error };
}

/** All that `mark`, `test` and `invoke` know about a function. Nothing here depends on where it runs. */
export interface FunctionClient {
  /** Waits for the function to start, and resolves to false if it cannot. */
  started(): Promise<boolean>;
  send(request: LocalRequest): Promise<LocalReply>;
  close(): Promise<void>;
}

export interface LocalClient extends FunctionClient {
  readonly host: FunctionHost;
}

/**
 * Starts the function, and returns a client that calls the same routes as `serve` does, but without a server.
 */
export async function startLocalClient(spec: FunctionSpec, listeners: Listeners = {}): Promise<LocalClient> {
  // The only client is the user who ran the subcommand. That user would rather wait for a free worker than
  // have a request rejected.
  const pool = { ...spec.pool, queueTimeout: Number.POSITIVE_INFINITY, maxQueue: Number.POSITIVE_INFINITY };
  const host = await FunctionHost.start({ ...spec, pool }, listeners);
  // Each request has its own signal, which therefore identifies the request's usage.
  const usages = new WeakMap<AbortSignal, WorkerUsage | undefined>();
  const commandHandler: CommandHandler = {
    validate: (kind, body) => host.validate(kind, body),
    execute(request, context) {
      usages.set(context.signal, context.usage);
      return host.execute(request, context);
    },
  };
  const routes = createAppRoutes(host, listeners.log ?? errorsAsWarnings(listeners), { commandHandler });
  return {
    host,
    started: () => host.current.pool.started().then(host.current.pool.isReady),
    close: () => host.close(),
    async send({ path = "/", command, body, charset }) {
      const headers = new Map([
        ["command", command],
        ["content-type", charset && `application/json; charset=${charset}`],
      ]);
      const { signal } = new AbortController();
      const httpResponse = await routes({
        method: "POST",
        path,
        header: (name) => headers.get(name),
        signal,
        async readBody() {
          if (body.length > spec.maxRequestBytes) throw bodyTooLarge(spec.maxRequestBytes);
          // The routes may modify the buffer or transfer it to another thread, so they get a copy.
          return Buffer.from(body);
        },
      });
      return {
        status: httpResponse.status,
        body: Buffer.concat(httpResponse.body),
        error: httpResponse.error,
        functionVersion: usages.get(signal)?.functionVersion,
      };
    },
  };
}

/**
 * Returns a logger for subcommands that write no log. The logger passes error-level messages to `onEvent` as
 * warnings, so that the user still sees them. Messages at other levels are discarded.
 */
function errorsAsWarnings({ onEvent }: Listeners): Logger {
  const ignore = () => {};
  return {
    isLevelEnabled: () => false,
    debug: ignore,
    info: ignore,
    warn: ignore,
    error: (fields, message) =>
      onEvent?.({ type: "warning", message: "err" in fields ? `${message}: ${fields.err}` : message }),
  };
}
