import { bodyTooLarge } from "@shimmy/adapters";
import type { ShimmyError } from "@shimmy/protocol";
import type { Logger } from "@shimmy/protocol/internal";
import { createAppRoutes } from "../runtime/routes.ts";
import { type Listeners, type RunningFunction, startFunction } from "../runtime/start-function.ts";
import type { Settings } from "../settings/settings.ts";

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
}

export interface LocalClient extends RunningFunction {
  send(request: LocalRequest): Promise<LocalReply>;
}

/**
 * Starts the function, and returns a client that calls the same routes as `serve` does, but without a server.
 */
export async function startLocalClient(userSettings: Settings, listeners: Listeners): Promise<LocalClient> {
  // The only client is the user who ran the subcommand. That user needs no API key, and would rather wait for
  // a free worker than have a request rejected.
  const settings = {
    ...userSettings,
    "auth-key": undefined,
    "queue-timeout": Number.POSITIVE_INFINITY,
    "max-queue": Number.POSITIVE_INFINITY,
  };
  const running = await startFunction(settings, listeners);
  const routes = createAppRoutes(
    settings,
    running,
    running.pool.isReady,
    listeners.log ?? errorsAsWarnings(listeners),
  );
  return {
    ...running,
    async send({ path = "/", command, body, charset }) {
      const headers = new Map([
        ["command", command],
        ["content-type", charset && `application/json; charset=${charset}`],
      ]);
      const httpResponse = await routes({
        method: "POST",
        path,
        header: (name) => headers.get(name),
        signal: new AbortController().signal,
        async readBody() {
          if (body.length > settings["max-message-size"]) throw bodyTooLarge(settings["max-message-size"]);
          // The routes may modify the buffer or transfer it to another thread, so they get a copy.
          return Buffer.from(body);
        },
      });
      return {
        status: httpResponse.status,
        body: Buffer.concat(httpResponse.body),
        error: httpResponse.error,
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
