// Runs the functions that mark a paper's questions.
import pLimit, { type LimitFunction } from "p-limit";
import type { Settings } from "../../settings/settings.ts";
import { openClient } from "../clients/open-client.ts";
import type { ClientArgs } from "../clients/options.ts";
import type { FunctionClient } from "../local-client.ts";
import type { Terminal } from "../terminal.ts";

export interface Functions {
  /** The client for each question. */
  readonly clients: readonly FunctionClient[];
  close(): Promise<void>;
}

/** Starts each different function once. `settingsByQuestion` has the same object for the same function. */
export async function startFunctions(
  settingsByQuestion: readonly Settings[],
  args: ClientArgs,
  terminal: Terminal,
): Promise<Functions> {
  const distinct = new Set(settingsByQuestion);
  const clients = new Map<Settings, FunctionClient>();
  const close = async () => void (await Promise.all([...clients.values()].map((client) => client.close())));
  let limit: LimitFunction | undefined;
  try {
    for (const settings of distinct) {
      const listeners = { onEvent: terminal.createEventPrinter() };
      if (distinct.size === 1) {
        clients.set(settings, await openClient(settings, args, listeners));
        continue;
      }
      // Each pool keeps to `--max-workers` by itself, so several need a shared limit. That limit counts
      // requests, so a request must not run several cases at once.
      limit ??= pLimit(settings["max-workers"]);
      const client = await openClient({ ...settings, "cases-concurrency": 1 }, args, listeners);
      clients.set(settings, withLimit(client, limit));
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { clients: settingsByQuestion.map((settings) => clients.get(settings) as FunctionClient), close };
}

function withLimit(client: FunctionClient, limit: LimitFunction): FunctionClient {
  return { ...client, send: (request) => limit(() => client.send(request)) };
}
