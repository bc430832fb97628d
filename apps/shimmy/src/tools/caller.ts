// The function behind the very routes that `serve` has, with no server between.
import { bodyTooLarge } from "@shimmy/adapters";
import type { Logger, ShimmyError } from "@shimmy/protocol";
import { type RunningFunction, startFunction } from "../commands/function.ts";
import { routesFor } from "../commands/routes.ts";
import type { Settings } from "../settings/settings.ts";

export interface Request {
  readonly path?: string;
  readonly command?: string;
  readonly body: Buffer;
  readonly charset?: string | undefined;
}

export interface Answer {
  readonly status: number;
  readonly body: Buffer;
  readonly error: ShimmyError | undefined;
}

export interface Caller extends RunningFunction {
  ask(request: Request): Promise<Answer>;
}

export async function startCaller(given: Settings, log: Logger): Promise<Caller> {
  // The author is the only caller, and would rather wait than be refused.
  const settings = {
    ...given,
    "auth-key": undefined,
    "queue-timeout": Number.POSITIVE_INFINITY,
    "max-queue": Number.POSITIVE_INFINITY,
  };
  const running = await startFunction(settings, log);
  const routes = routesFor(settings, running, running.pool.isReady, log);
  return {
    ...running,
    async ask({ path = "/", command, body, charset }) {
      const headers = new Map([
        ["command", command],
        ["content-type", charset && `application/json; charset=${charset}`],
      ]);
      const response = await routes({
        method: "POST",
        path,
        header: (name) => headers.get(name),
        signal: new AbortController().signal,
        async readBody() {
          if (body.length > settings["max-message-size"]) throw bodyTooLarge(settings["max-message-size"]);
          // A copy, since the routes take the bytes for their own.
          return Buffer.from(body);
        },
      });
      return { status: response.status, body: Buffer.concat(response.body), error: response.error };
    },
  };
}
