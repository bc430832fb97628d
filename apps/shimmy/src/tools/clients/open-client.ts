import { functionSpec } from "../../runtime/function-spec.ts";
import type { Listeners } from "../../runtime/start-function.ts";
import type { Settings } from "../../settings/settings.ts";
import { type FunctionClient, startLocalClient } from "../local-client.ts";
import type { ClientArgs } from "./options.ts";
import { repeating } from "./repeat.ts";

/** Starts the function or prepares to call its URL, and repeats each evaluation if `--repeat` asks for that. */
export async function openClient(
  settings: Settings,
  { url, repeat: times }: ClientArgs,
  listeners: Listeners,
): Promise<FunctionClient> {
  const spec = url === undefined ? functionSpec(settings) : undefined;
  const client = spec
    ? await startLocalClient(spec, listeners)
    : (await import("./remote-client.ts")).createRemoteClient(url ?? "", settings);
  if (times === 1) return client;

  const workers = settings["max-workers"];
  if (!spec || spec.pool.interface === "file" || spec.pool.maxRequests === 1)
    return repeating({ client, times, workers });
  // The first copy of the function has already reported any warning about the settings.
  const freshSpec = { ...spec, warnings: [], notices: [], pool: { ...spec.pool, maxRequests: 1 } };
  const fresh = await startLocalClient(freshSpec, listeners).catch(async (error) => {
    await client.close();
    throw error;
  });
  return repeating({ client, fresh, times, workers });
}
